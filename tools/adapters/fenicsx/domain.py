"""The moving mesh of curved cells, and the four spaces on it."""

import basix
import basix.ufl
import numpy as np
from case import Case, Indices, Reals
from dolfinx import fem, mesh
from mpi4py import MPI
from msh_file import MshFile, gmsh_lattice, read_msh

U, J, P, PHI = range(4)
CELL = basix.CellType.tetrahedron


class Domain:
    """A node is a node of the velocity space, which is also the space of the geometry."""

    def __init__(self, case: Case) -> None:
        k = case.order
        nodal = basix.LagrangeVariant.equispaced
        velocity = basix.ufl.element("P", CELL, k + 1, lagrange_variant=nodal, shape=(3,))
        self.shape = basix.create_element(basix.ElementFamily.P, CELL, k + 1, nodal)

        source = read_msh(case.mesh_file)
        place = {tuple(node[1:]): i for i, node in enumerate(gmsh_lattice(4, k + 1))}
        order = [place[tuple(np.rint((k + 1) * point))] for point in self.shape.points]
        cells = np.ascontiguousarray(source.cells[:, order])
        self.mesh = mesh.create_mesh(MPI.COMM_SELF, cells, velocity, source.nodes)
        self.mesh.topology.create_entity_permutations()

        elements = [
            velocity,
            basix.ufl.element("BDM", CELL, k),
            basix.ufl.element("P", CELL, k),
            basix.ufl.element("DG", CELL, k - 1),
        ]
        self.mixed = fem.functionspace(self.mesh, basix.ufl.mixed_element(elements))
        self.spaces = [fem.functionspace(self.mesh, element) for element in elements]
        self.dofs = [self._dofs_in_mixed(field) for field in (U, J, P, PHI)]

        self.cell_nodes: Indices = self.spaces[U].dofmap.list
        self._node_of_point = np.empty(len(self.mesh.geometry.x), dtype=np.int32)
        self._node_of_point[self.mesh.geometry.dofmap] = self.cell_nodes
        self.start = np.empty_like(self.mesh.geometry.x)
        self.start[self._node_of_point] = self.mesh.geometry.x
        self.position = self.start.copy()

        material = {frozenset(entry.regions): i for i, entry in enumerate(case.materials)}
        in_file = self.mesh.topology.original_cell_index
        named = frozenset(region for entry in case.materials for region in entry.regions)
        self.cell_material = np.array([material[source.cell_groups[c] & named] for c in in_file])
        self.faces = self._boundary_faces(case, source)

    def _dofs_in_mixed(self, field: int) -> Indices:
        """Where each coefficient of a field stands in a mixed vector.

        `collapse` will not do: from degree 3 on, its velocity space has nodes out of order.
        """
        dofmap = self.spaces[field].dofmap
        dofs = np.empty((dofmap.index_map.size_local, dofmap.bs), dtype=np.int32)
        dofs[dofmap.list.ravel()] = self.mixed.sub(field).dofmap.list.reshape(-1, dofmap.bs)
        return dofs.ravel()

    def _boundary_faces(self, case: Case, source: MshFile) -> Indices:
        """Rows of: the cell, its side, and the wall. Side i is opposite vertex i."""
        wall = {frozenset(entry.walls): i for i, entry in enumerate(case.walls)}
        topology = self.mesh.topology
        topology.create_connectivity(2, 3)
        outer = mesh.exterior_facet_indices(topology)
        pairs = fem.compute_integration_domains(fem.IntegralType.exterior_facet, topology, outer)
        corners = source.cells[topology.original_cell_index, :4]
        rows = []
        for cell, side in pairs.reshape(-1, 2):
            groups = source.face_groups.get(frozenset(np.delete(corners[cell], side)), frozenset())
            rows.append((cell, side, wall[groups]))
        return np.array(rows, dtype=np.int32)

    def move(self, displacement: Reals) -> None:
        """Moves the nodes, and with them every space."""
        self.position += displacement
        self.mesh.geometry.x[:] = self.position[self._node_of_point]

    def velocity(self, solution: Reals) -> Reals:
        """The nodal velocities in a mixed vector."""
        return solution[self.dofs[U]].reshape(-1, 3)

    def images(self, nodes: Reals, reference: Reals) -> Reals:
        """[cell, point, axis] of reference points, for `start` or `position`."""
        return np.asarray(self.shape.tabulate(0, reference))[0, :, :, 0] @ nodes[self.cell_nodes]

    def determinants(self, nodes: Reals, reference: Reals) -> Reals:
        """[cell, point] of the determinant of the map from the reference cell."""
        slopes = np.asarray(self.shape.tabulate(1, reference))[1:, :, :, 0]
        a, b, c = (slope @ nodes[self.cell_nodes] for slope in slopes)
        return np.asarray(np.einsum("cqi,cqi->cq", a, np.cross(b, c)))
