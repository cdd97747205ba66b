"""What the walls fix. A mixed vector is `basis @ free + fixed_part(time)`."""

import numpy as np
from case import Case, Indices, Reals, evaluate
from domain import PHI, Domain, J, P, U
from scipy import sparse

# A direction is free at a node if the walls' projectors add up to less than this along it.
FREE = 1e-10


class Constraints:
    """`bases` has, for each field, orthonormal columns that span its free part."""

    def __init__(self, case: Case, domain: Domain) -> None:
        self._case, self._domain = case, domain
        on_side = np.array(domain.shape.entity_closure_dofs[2])
        cells, sides, self._face_wall = domain.faces.T
        self._face_nodes: Indices = domain.cell_nodes[cells[:, None], on_side[sides]]

        whole = [sparse.eye_array(len(domain.dofs[f]), format="csr") for f in (P, PHI)]
        self.bases = [self._velocity_basis(), self._current_basis(), *whole]
        by_field = sparse.block_diag(self.bases, format="csr")
        self.basis = by_field[np.argsort(np.concatenate(domain.dofs))]

        walls = [case.walls[index] for index in np.unique(self._face_wall)]
        self.floating = []  # the fields whose constant no wall fixes
        if not any(wall.flow in ("traction", "open") for wall in walls):
            self.floating.append(P)
        if not any(wall.electric == "potential" for wall in walls):
            self.floating.append(PHI)

    def _velocity_basis(self) -> sparse.csr_array:
        """Each face adds the projector on what it fixes to its nodes; the null space stays free."""
        start = self._domain.start
        fixed = np.zeros((len(start), 3, 3))
        for nodes, wall in zip(self._face_nodes, self._face_wall, strict=True):
            flow = self._case.walls[wall].flow
            if flow in ("no-slip", "velocity"):
                fixed[nodes] += np.eye(3)
            elif flow in ("slip", "open"):
                a, b, c = start[nodes[:3]]
                normal = np.cross(b - a, c - a)
                across = np.outer(normal, normal) / (normal @ normal)
                fixed[nodes] += across if flow == "slip" else np.eye(3) - across
        strength, directions = np.linalg.eigh(fixed)
        diagonal = np.arange(len(start) + 1)
        frames = sparse.bsr_array((directions, diagonal[:-1], diagonal)).tocsr()
        frames.eliminate_zeros()
        return frames[:, strength.ravel() < FREE]

    def _current_basis(self) -> sparse.csr_array:
        space = self._domain.spaces[J]
        on_side = space.element.basix_element.entity_dofs[2]
        free = np.ones(len(self._domain.dofs[J]), dtype=bool)
        for cell, side, wall in self._domain.faces:
            if self._case.walls[wall].electric == "insulating":
                free[space.dofmap.cell_dofs(cell)[on_side[side]]] = False
        return sparse.eye_array(len(free), format="csr")[:, free]

    def fixed_part(self, time: float) -> Reals:
        """The mixed vector that holds the driven walls' velocity, at the nodes as they are now."""
        domain = self._domain
        velocity = np.zeros_like(domain.start)
        for index, wall in enumerate(self._case.walls):
            if wall.flow == "velocity" and wall.velocity:
                nodes = np.unique(self._face_nodes[self._face_wall == index])
                position, start = domain.position[nodes], domain.start[nodes]
                velocity[nodes] = evaluate(wall.velocity, position, time, start)
        self._refuse_conflicts(velocity, time)
        values = np.zeros(self.basis.shape[0])
        values[domain.dofs[U]] = velocity.ravel()
        return values

    def _refuse_conflicts(self, velocity: Reals, time: float) -> None:
        """The last driven wall has won on each edge. The other rules for `corners` agree with
        that only if each wall has what it asks for."""
        domain, walls = self._domain, self._case.walls
        if all(wall.corners == "move" for wall in walls if wall.flow == "velocity"):
            return
        for nodes, index in zip(self._face_nodes, self._face_wall, strict=True):
            wall, lack = walls[index], velocity[nodes]
            if wall.flow == "velocity" and wall.velocity:
                position, start = domain.position[nodes], domain.start[nodes]
                lack = lack - evaluate(wall.velocity, position, time, start)
            elif wall.flow != "no-slip":
                a, b, c = domain.start[nodes[:3]]
                normal = np.cross(b - a, c - a) if wall.flow == "slip" else np.zeros(3)
                lack = lack @ normal / (np.linalg.norm(normal) or 1)
            if np.abs(lack).max() > FREE * np.abs(velocity).max():
                raise NotImplementedError("walls disagree on an edge: set corners = move")
