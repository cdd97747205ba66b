"""FGMRES to round-off, preconditioned by the MUMPS factors of an earlier step's matrix."""

import time
from typing import Any

import numpy as np
from case import Reals
from domain import PHI, J, P, U
from petsc4py import PETSc
from scipy import sparse
from system import System

TOLERANCE = 1e-14  # of the scaled residual, relative to the scaled right side
MAX_ITERATIONS = 60
# With this on the constraints' diagonal the scaled matrix is quasi-definite and needs no pivoting.
SHIFT = 1e-8
MAX_DIFFERENCES = 9
METIS = 5


class Extrapolation:
    """Newton's backward series through the last solutions, cut where its terms stop falling."""

    def __init__(self) -> None:
        self._differences: list[Reals] = []

    def add(self, solution: Reals) -> None:
        """Takes the newest solution."""
        table = [solution]
        for older in self._differences[:MAX_DIFFERENCES]:
            table.append(table[-1] - older)
        self._differences = table

    def guess(self, scale: Reals) -> Reals:
        """The next solution, divided by `scale`."""
        terms = [difference / scale for difference in self._differences]
        if not terms:
            return np.zeros_like(scale)
        smallest = int(np.argmin([np.linalg.norm(term) for term in terms]))
        return np.asarray(sum(terms[: smallest + 1]))


def _equilibration(upper: sparse.csr_array, field: Any) -> Reals:
    """Brings the diagonal of u and J, and the norm of every other row, to one."""
    primal = np.count_nonzero((field == U) | (field == J))
    scale = np.zeros(upper.shape[0])
    scale[:primal] = np.abs(upper.diagonal()[:primal]) ** -0.5
    for rows in (slice(primal, len(field)), slice(len(field), None)):
        norms = scale**2 @ upper[:, rows].power(2)
        if not norms.all():
            raise ArithmeticError("no free velocity touches one of the pressure's unknowns")
        scale[rows] = norms**-0.5
    return scale


class Solver:
    """Solves one step after another."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._history = Extrapolation()
        self._scale = np.ones(system.size)
        self._krylov: Any = None
        self._costs: list[float] = []  # of the last factorisation, and of each solve since
        self.iterations = self.factorisations = 0

    def mult(self, _: Any, x: Any, y: Any) -> None:
        """PETSc calls this for a product with the scaled matrix."""
        y.array[:] = self._scale * self._system.multiply(self._scale * x.array_r)

    def _scaled_matrix(self) -> Any:
        upper, field = self._system.upper_triangle(), self._system.field
        self._scale = _equilibration(upper, field)
        upper.data *= np.repeat(self._scale, np.diff(upper.indptr)) * self._scale[upper.indices]
        shift = np.full(self._system.size, SHIFT**2)
        shift[: len(field)] = SHIFT * ((field == PHI) * 1.0 - (field == P))
        upper = upper + sparse.diags_array(shift, format="csr")
        upper.sort_indices()
        rows = (upper.indptr.astype(PETSc.IntType), upper.indices.astype(PETSc.IntType), upper.data)
        return PETSc.Mat().createSBAIJ(upper.shape, 1, csr=rows, comm=PETSc.COMM_SELF)

    def factor(self) -> None:
        """Factors the matrix as it is now."""
        started = time.process_time()
        self.release()
        matrix = self._scaled_matrix()
        operator = PETSc.Mat().createPython(matrix.getSizes(), self, comm=PETSc.COMM_SELF)
        self._krylov = krylov = PETSc.KSP().create(PETSc.COMM_SELF)
        krylov.setOperators(operator, matrix)
        krylov.setType("fgmres")
        krylov.setTolerances(rtol=TOLERANCE, atol=0, max_it=MAX_ITERATIONS)
        krylov.setInitialGuessNonzero(True)
        factors = krylov.getPC()
        factors.setType("cholesky")
        factors.setFactorSolverType("mumps")
        factors.setFactorSetUpSolverType()
        factors.getFactorMatrix().setMumpsIcntl(7, METIS)
        factors.getFactorMatrix().setMumpsIcntl(6, 0)  # no matching
        factors.getFactorMatrix().setMumpsIcntl(8, 0)  # no further scaling
        factors.getFactorMatrix().setMumpsCntl(1, 0.0)  # no pivoting
        krylov.setUp()
        self._costs = [time.process_time() - started]
        self.factorisations += 1

    def _iterate(self, right_side: Reals) -> Reals | None:
        started = time.process_time()
        b = PETSc.Vec().createWithArray(self._scale * right_side, comm=PETSc.COMM_SELF)
        x = PETSc.Vec().createWithArray(self._history.guess(self._scale), comm=PETSc.COMM_SELF)
        self._krylov.solve(b, x)
        self.iterations += self._krylov.getIterationNumber()
        self._costs.append(time.process_time() - started)
        return self._scale * x.array if self._krylov.getConvergedReason() > 0 else None

    def _new_factors_pay(self, steps_left: int) -> bool:
        """Whether the mean cost of a step has begun to rise, and the steps left repay them."""
        factoring, *solves = self._costs
        if not solves or solves[-1] * len(solves) <= sum(self._costs):
            return False
        return (solves[-1] - min(solves)) * steps_left > factoring

    def solve(self, right_side: Reals, steps_left: int) -> Reals:
        """The system's unknowns. It needs factors, however old."""
        solution = None if self._new_factors_pay(steps_left) else self._iterate(right_side)
        if solution is None:
            self.factor()
            solution = self._iterate(right_side)
        if solution is None:
            raise ArithmeticError("FGMRES missed its tolerance with fresh factors")
        self._history.add(solution)
        return solution

    def release(self) -> None:
        """Frees the factors."""
        if self._krylov is not None:
            self._krylov.destroy()
        self._krylov, self._costs = None, []
