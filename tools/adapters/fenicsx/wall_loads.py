"""The walls' terms on the right side: (traction, v) and -(potential, w·n).

DOLFINx has no coefficient that lives at the quadrature points of faces, so NumPy sums these.
"""

import basix
import numpy as np
from case import Case, Indices, Reals, evaluate
from domain import CELL, Domain, J, U


class WallLoads:
    """Tables are indexed [side, point, ...]."""

    def __init__(self, case: Case, domain: Domain) -> None:
        self._case, self._domain = case, domain
        points, weights = map(
            np.asarray, basix.make_quadrature(basix.CellType.triangle, case.quadrature)
        )
        corners = np.asarray(basix.geometry(CELL))[basix.topology(CELL)[2]]
        edges = corners[:, 1:] - corners[:, :1]
        area = np.cross(edges[:, 0], edges[:, 1])
        outward = np.sign(np.einsum("si,si->s", area, corners[:, 0] - 0.25))
        self._weights = outward[:, None] * weights

        on_sides = corners[:, :1] + points @ edges
        shape = np.array([domain.shape.tabulate(1, on_side) for on_side in on_sides])[..., 0]
        self._value = shape[:, 0]
        self._along_edge = np.einsum("sei,siqn->esqn", edges, shape[:, 1:])
        # The Piola map keeps w·n dS, so the reference cell's serves.
        bdm = domain.spaces[J].element.basix_element
        current = np.array([bdm.tabulate(0, on_side)[0] for on_side in on_sides])
        self._flux = np.einsum("sq,sqni,si->sqn", self._weights, current, area)

    def vector(self, time: float, ohm_factor: float) -> Reals:
        """The mixed vector of the loads on the mesh as it is now."""
        domain = self._domain
        force = np.zeros_like(domain.start)
        voltage = np.zeros(len(domain.dofs[J]))
        kinds = np.column_stack([domain.faces[:, 2], domain.cell_material[domain.faces[:, 0]]])
        for wall_index, material_index in np.unique(kinds, axis=0):
            wall, material = self._case.walls[wall_index], self._case.materials[material_index]
            cells, sides, _ = domain.faces[(kinds == (wall_index, material_index)).all(axis=1)].T
            nodes = domain.cell_nodes[cells]
            value = self._value[sides]
            where = (value @ domain.position[nodes], time, value @ domain.start[nodes])
            if wall.electric == "potential" and wall.potential:
                self._add_potential(voltage, cells, sides, evaluate(wall.potential, *where)[..., 0])
            if wall.flow in ("no-slip", "velocity"):
                continue
            tangents = self._along_edge[:, sides] @ domain.position[nodes]
            area = self._weights[sides, :, None] * np.cross(*tangents)
            if material.stress:
                stress = evaluate(material.stress, *where).reshape(*area.shape, 3)
                np.add.at(force, nodes, value.mT @ np.einsum("fqij,fqj->fqi", stress, area))
            elif wall.pressure:
                np.add.at(force, nodes, value.mT @ (-evaluate(wall.pressure, *where) * area))
        load = np.zeros(sum(map(len, domain.dofs)))
        load[domain.dofs[U]] = force.ravel()
        load[domain.dofs[J]] = ohm_factor * voltage
        return load

    def _add_potential(self, load: Reals, cells: Indices, sides: Indices, potential: Reals) -> None:
        space = self._domain.spaces[J]
        local = -np.einsum("fq,fqn->fn", potential, self._flux[sides]).ravel()
        orientation = self._domain.mesh.topology.get_cell_permutation_info()[cells]
        space.element.T_apply(local, orientation, 1)
        np.add.at(load, space.dofmap.list[cells].ravel(), local)
