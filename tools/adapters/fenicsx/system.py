"""A step's linear system in the free unknowns, and one multiplier for each floating constant."""

import numpy as np
import ufl
from case import Reals
from coefficients import Coefficients
from constraints import Constraints
from dolfinx import fem
from dolfinx.fem import petsc
from domain import PHI, Domain, J, P, U
from forms import left_side
from jit import assembled, compiled
from scipy import sparse

UPPER_BLOCKS = [(U, U), (U, J), (U, P), (J, J), (J, PHI)]
# Below this coupling, flow and current are factored apart: half the factors, as few iterations.
WEAK_COUPLING = 1e-2


class System:
    """Products come from the form's action: a step needs too few to repay an assembly."""

    def __init__(self, domain: Domain, data: Coefficients, constraints: Constraints) -> None:
        self._data, self._constraints = data, constraints
        self._argument = fem.Function(domain.mixed)
        tests = ufl.TestFunctions(domain.mixed)
        self._action = compiled(left_side(data, ufl.split(self._argument), tests))
        self._integrals = compiled((tests[P] + tests[PHI]) * data.dx)
        apart = ufl.MixedFunctionSpace(*domain.spaces)
        whole = left_side(data, ufl.TrialFunctions(apart), ufl.TestFunctions(apart))
        self._blocks = {ij: compiled(ufl.extract_blocks(whole, *ij)) for ij in UPPER_BLOCKS}

        self._free, multipliers = constraints.basis.shape[1], len(constraints.floating)
        self.size = self._free + multipliers
        self.field = np.repeat((U, J, P, PHI), [basis.shape[1] for basis in constraints.bases])
        self._means = np.zeros((multipliers, self._free))

    def update(self) -> None:
        """Follows the mesh: a floating field has zero mean on the current domain."""
        if self._constraints.floating:
            integrals = assembled(self._integrals) @ self._constraints.basis
            self._means = np.array(
                [integrals * (self.field == f) for f in self._constraints.floating]
            )

    def left_side(self, mixed: Reals) -> Reals:
        """The left side of every equation, those of fixed unknowns too, for a mixed vector."""
        self._argument.x.array[:] = mixed
        return assembled(self._action)

    def expand(self, unknowns: Reals) -> Reals:
        """The mixed vector of the system's unknowns."""
        return np.asarray(self._constraints.basis @ unknowns[: self._free])

    def restrict(self, mixed: Reals) -> Reals:
        """The system's rows of a mixed right side."""
        return np.concatenate([mixed @ self._constraints.basis, np.zeros(len(self._means))])

    def multiply(self, unknowns: Reals) -> Reals:
        """The product with the matrix."""
        product = self.restrict(self.left_side(self.expand(unknowns)))
        product[: self._free] += unknowns[self._free :] @ self._means
        product[self._free :] = self._means @ unknowns[: self._free]
        return product

    def upper_triangle(self) -> sparse.csr_array:
        """Assembles the matrix to factor, on and above its diagonal."""
        bases = self._constraints.bases
        grid = [[sparse.csr_array((a.shape[1], b.shape[1])) for b in bases] for a in bases]
        for (i, j), form in self._blocks.items():
            if (i, j) == (U, J) and self._data.coupling() < WEAK_COUPLING:
                continue
            matrix = petsc.assemble_matrix(form)
            matrix.assemble()
            block = sparse.csr_array(matrix.getValuesCSR()[::-1], shape=matrix.getSize())
            matrix.destroy()
            block = bases[i].T.tocsr() @ block @ bases[j]
            grid[i][j] = sparse.triu(block, format="csr") if i == j else block
        upper = sparse.hstack([sparse.block_array(grid), sparse.csr_array(self._means.T)], "csr")
        upper.resize(self.size, self.size)
        return upper
