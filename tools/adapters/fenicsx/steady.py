"""A steady flow with inertia and thin walls, by Newton's method with MUMPS's LU at each iteration.

It is the peer of `make bench-steady`, and solves only what that needs: one fluid, whose walls are
insulating or thin and have no slip, a given velocity or no traction. It writes samples.csv, and
prints the first columns of tools/bench/measure.c.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import ufl
from case import Case, Formula, Indices, Reals, evaluate
from coefficients import Coefficients
from constraints import Constraints
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from domain import PHI, Domain, J, P, U
from forms import left_side, right_side
from jit import assembled, compiled
from measure import Stopwatch
from petsc4py import PETSc
from sampling import COLUMNS, Sampler
from solver import METIS

REDUCTION = 1e-9  # of the residual at rest
MAX_ITERATIONS = 20


def is_supported(case: Case) -> bool:
    """But for the outer pressure, which is taken as zero."""
    flows, electrics = ({getattr(w, key) for w in case.walls} for key in ("flow", "electric"))
    return (
        bool(case.steady and case.eulerian and not case.exact)
        and [material.solid for material in case.materials] == [False]
        and {"traction"} <= flows <= {"traction", "no-slip", "velocity"}
        and {"thin-wall"} <= electrics <= {"thin-wall", "insulating"}
        and all(wall.outlet is None and wall.corners != "rest" for wall in case.walls)
    )


def interpolate(function: Any, formula: Formula, cells: Indices | None = None) -> None:
    """Gives a scalar function a formula's values."""
    function.interpolate(lambda x: evaluate(formula, x.T, 0, x.T)[:, 0], cells)


class SteadyFlow:
    """`solution` holds u, J, p and phi. The sheets' potential lives on a mesh of their faces."""

    def __init__(self, case: Case) -> None:
        self.case, self.step = case, 1
        self.domain = domain = Domain(case)
        self._data = Coefficients(case, domain)
        self._data.update(0)
        self._thin = [i for i, wall in enumerate(case.walls) if wall.electric == "thin-wall"]
        cells, sides, self._wall = domain.faces.T
        domain.mesh.topology.create_connectivity(3, 2)
        self._faces = domain.mesh.topology.connectivity(3, 2).array.reshape(-1, 4)[cells, sides]
        sheets, to_faces, _, _ = mesh.create_submesh(domain.mesh, 2, self._faces_of(self._thin))

        self.solution = fem.Function(domain.mixed)
        self._sheet_potential = fem.Function(fem.functionspace(sheets, ("P", case.order + 1)))
        self._unknowns = [self.solution, self._sheet_potential]
        bulk, entering = self._residuals()
        # DOLFINx has the gradient along the sheets only in an integral over their own mesh.
        spreading = -float(self._data.ohm_factor) * self._spreading(to_faces)
        jacobian = [[ufl.derivative(bulk, x) for x in self._unknowns]]
        jacobian.append(list(map(ufl.derivative, (entering, spreading), self._unknowns)))
        self._jacobian = compiled(jacobian, [to_faces])
        self._rows = [compiled(rows, [to_faces]) for rows in (bulk, entering)]
        self._sheet_rows = compiled(spreading)
        self._fixed = self._conditions()

    def _faces_of(self, walls: list[int]) -> Indices:
        return np.sort(self._faces[np.isin(self._wall, walls)])

    def _residuals(self) -> list[Any]:
        case, grid, data = self.case, self.domain.mesh, self._data
        unknowns, tests = ufl.split(self.solution), ufl.TestFunctions(self.domain.mixed)
        u, j, v, w = unknowns[U], unknowns[J], tests[U], tests[J]
        phi_w = self._sheet_potential
        chi = ufl.TestFunction(phi_w.function_space)
        order = np.argsort(self._faces)
        tags = mesh.meshtags(grid, 2, self._faces[order], self._wall[order])
        ds = ufl.ds(grid, subdomain_data=tags, degree=case.quadrature + 1)
        n, thin = ufl.FacetNormal(grid), ds(tuple(self._thin))
        density = fem.Function(self.domain.spaces[P])
        interpolate(density, case.materials[0].density)

        skew = ufl.inner(ufl.grad(u) * u, v) - ufl.inner(ufl.grad(v) * u, u)
        crossing = density * ufl.dot(u, n) * ufl.dot(u, v)
        bulk = (
            left_side(data, unknowns, tests)
            - right_side(data, ufl.zero(3), tests)
            + data.rho * skew / 2 * data.dx
            + crossing / 2 * ds
            + data.ohm_factor * phi_w * ufl.dot(w, n) * thin
        )
        return [bulk, data.ohm_factor * ufl.dot(j, n) * chi * thin]

    def _spreading(self, to_faces: Any) -> Any:
        phi_w, space = self._sheet_potential, self._sheet_potential.function_space
        cells = np.arange(space.mesh.topology.index_map(2).size_local, dtype=np.int32)
        faces = to_faces.sub_topology_to_topology(cells, False)
        conductance = fem.Function(fem.functionspace(space.mesh, ("DG", self.case.order)))
        for index in self._thin:
            formula = self.case.walls[index].conductance
            assert formula
            interpolate(conductance, formula, cells[np.isin(faces, self._faces_of([index]))])
        along = ufl.inner(ufl.grad(phi_w), ufl.grad(ufl.TestFunction(space)))
        return conductance * along * ufl.dx(space.mesh, degree=self.case.quadrature + 1)

    def _conditions(self) -> list[Any]:
        """One value of the sheets' potential is held at 0, since only differences count."""
        domain, walls = self.domain, list(enumerate(self.case.walls))
        held = self._faces_of([i for i, wall in walls if wall.flow != "traction"])
        insulating = self._faces_of([i for i, wall in walls if wall.electric == "insulating"])
        values = fem.Function(domain.mixed)
        values.x.array[:] = Constraints(self.case, domain).fixed_part(0)
        fixed = [
            fem.locate_dofs_topological(domain.mixed.sub(field), 2, faces)
            for field, faces in ((U, held), (J, insulating))
        ]
        first = np.zeros(1, dtype=np.int32)
        return [
            fem.dirichletbc(values, np.sort(np.concatenate(fixed))),
            fem.dirichletbc(0.0, first, self._sheet_potential.function_space),
        ]

    def _residual(self, lift: bool) -> Any:
        """Only the first has to lift the walls' data, which hold from then on."""
        rows = [assembled(form) for form in self._rows]
        rows[1] += assembled(self._sheet_rows)
        for i, part in enumerate(rows):
            if lift:
                fem.apply_lifting(part, self._jacobian[i][:1], [self._fixed[:1]], alpha=-1.0)
            self._fixed[i].set(part, self._unknowns[i].x.array, alpha=-1.0)
        return PETSc.Vec().createWithArray(np.concatenate(rows), comm=PETSc.COMM_SELF)

    def _current_into_sheets(self) -> tuple[Any, Any, Reals]:
        """That block of the matrix, by rows, as the transpose of its opposite.

        DOLFINx 0.10 gives a BDM trial function wrong signs if the test function is on a submesh.
        """
        block = fem.assemble_matrix(self._jacobian[0][1], bcs=self._fixed).to_scipy().T.tocsr()
        starts = np.concatenate([np.zeros(block.shape[1]), block.indptr])
        return starts.astype(PETSc.IntType), block.indices.astype(PETSc.IntType), block.data

    def solve(self) -> int:
        """From rest. Returns the number of iterations, and leaves phi with zero mean."""
        matrix = petsc.create_matrix(self._jacobian, kind="mpi")
        direct = PETSc.KSP().create(PETSc.COMM_SELF)
        direct.setOperators(matrix)
        direct.setType("preonly")
        direct.setErrorIfNotConverged(True)
        direct.getPC().setType("lu")
        direct.getPC().setFactorSolverType("mumps")
        direct.getPC().setFactorSetUpSolverType()
        direct.getPC().getFactorMatrix().setMumpsIcntl(7, METIS)

        mended = self._current_into_sheets()
        iterations, residual, change = 0, self._residual(lift=True), matrix.createVecRight()
        enough = REDUCTION * residual.norm()
        while not residual.norm() < enough:
            if iterations == MAX_ITERATIONS:
                raise ArithmeticError("Newton's method does not converge")
            matrix.zeroEntries()
            petsc.assemble_matrix(matrix, self._jacobian, self._fixed)
            matrix.assemble(PETSc.Mat.AssemblyType.FLUSH)
            matrix.setValuesCSR(*mended)
            matrix.assemble()
            direct.solve(residual, change)
            parts = np.split(change.array_r, [len(self.solution.x.array)])
            for function, part in zip(self._unknowns, parts, strict=True):
                function.x.array[:] -= part
            iterations, residual = iterations + 1, self._residual(lift=False)

        phi, dx = ufl.split(self.solution)[PHI], self._data.dx
        total, volume = (fem.assemble_scalar(compiled(f * dx)) for f in (phi, 1))
        self.solution.x.array[self.domain.dofs[PHI]] -= total / volume
        return iterations

    def size(self) -> int:
        """The number of coefficients."""
        return len(self.solution.x.array) + len(self._sheet_potential.x.array)


def main() -> None:
    """The clock covers the set-up and the solve. Run a small case first, to compile the forms."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("export", type=Path, help="the folder that `mhdref export` wrote")
    parser.add_argument("samples", type=Path, help="the file to write")
    arguments = parser.parse_args()
    case = Case(arguments.export)
    if not is_supported(case):
        parser.error("this is not a steady flow of the kind that --help describes")

    clock = Stopwatch()
    run = SteadyFlow(case)
    iterations = run.solve()
    print(run.size(), 1, *clock.read(), iterations, iterations, sep=",")
    points = np.loadtxt(arguments.export / "points.csv", delimiter=",", skiprows=1, ndmin=2)
    rows = Sampler(run, points).rows()
    np.savetxt(arguments.samples, rows, "%.17g", ",", header=COLUMNS, comments="")


if __name__ == "__main__":
    main()
