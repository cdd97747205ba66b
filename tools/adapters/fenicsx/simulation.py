"""The time loop: move the mesh, then solve one coupled system on it."""

import numpy as np
import ufl
from case import Case, Reals, evaluate
from coefficients import Coefficients
from constraints import Constraints
from dolfinx import fem
from domain import Domain, J, U
from forms import right_side
from jit import assembled, compiled
from scipy.sparse.linalg import spsolve
from solver import Solver
from system import System
from wall_loads import WallLoads

# The weights of the last two velocities in the motion of the mesh.
FORWARD_EULER, ADAMS_BASHFORTH = (1.0, 0.0), (1.5, -0.5)
# The weights of the new velocity and the last two in dt du/dt.
BACKWARD_EULER, BDF2 = (1.0, -1.0, 0.0), (1.5, -2.0, 0.5)


class Simulation:
    """`solution` holds u, J, p and phi; `velocities` the nodal u of the last three steps."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.domain = domain = Domain(case)
        self.data = Coefficients(case, domain)
        self.constraints = Constraints(case, domain)
        self._walls = WallLoads(case, domain)
        self._system = System(domain, self.data, self.constraints)
        self.solver = Solver(self._system)
        self._past = fem.Function(domain.spaces[U])
        self._sources = compiled(right_side(self.data, self._past, ufl.TestFunctions(domain.mixed)))

        self.step, self.time, self.supplied = 0, 0.0, 0.0
        self.data.update(self.time)
        self.solution = fem.Function(domain.mixed)
        self.solution.x.array[domain.dofs[U]] = self._initial_velocity()
        self.velocities = [domain.velocity(self.solution.x.array)] * 3

        # Factors for BDF2 also serve the first step, so one factorisation starts the run.
        self.data.newest_weight.value = BDF2[0] / case.dt
        self._system.update()
        self.solver.factor()

    def _initial_velocity(self) -> Reals:
        basis, start = self.constraints.bases[U], self.domain.start
        fixed = self.constraints.fixed_part(0)[self.domain.dofs[U]]
        if not self.case.project_start:
            nodal = evaluate(self.case.initial_velocity, start, 0, start).ravel()
            return np.asarray(fixed + basis @ (nodal @ basis))
        u, v = ufl.TrialFunction(self.domain.spaces[U]), ufl.TestFunction(self.domain.spaces[U])
        given = self.data.at_start(self.case.initial_velocity)
        mass = fem.assemble_matrix(
            compiled(self.data.rho * ufl.inner(u, v) * self.data.dx)
        ).to_scipy()
        load = (
            assembled(compiled(self.data.rho * ufl.inner(given, v) * self.data.dx)) - mass @ fixed
        )
        return np.asarray(fixed + basis @ spsolve((basis.T @ mass @ basis).tocsc(), load @ basis))

    def advance(self) -> None:
        """Takes one step."""
        self.step += 1
        dt = self.case.dt
        self.time = self.step * dt
        last, before, _ = self.velocities
        motion = FORWARD_EULER if self.step == 1 else ADAMS_BASHFORTH
        derivative = BACKWARD_EULER if self.step == 1 else BDF2
        if not self.case.frozen:
            self.domain.move(dt * (motion[0] * last + motion[1] * before))
        self.data.newest_weight.value = derivative[0] / dt
        self._past.x.array[:] = (derivative[1] * last + derivative[2] * before).ravel() / dt
        self.data.update(self.time)
        self._solve()
        self.velocities = [self.domain.velocity(self.solution.x.array), last, before]

    def _solve(self) -> None:
        system, dofs = self._system, self.domain.dofs
        system.update()
        on_walls = self._walls.vector(self.time, float(self.data.ohm_factor))
        load = assembled(self._sources) + on_walls
        fixed = self.constraints.fixed_part(self.time)
        lifted = system.left_side(fixed) if fixed.any() else 0.0
        free = self.solver.solve(system.restrict(load - lifted), self.case.steps - self.step)
        x = fixed + system.expand(free)
        self.solution.x.array[:] = x

        # The power of loaded walls, of Ohm's right side, and of driven walls by their reaction.
        ohm_to_power = self.case.stuart / float(self.data.ohm_factor)
        self.supplied = float(
            on_walls[dofs[U]] @ x[dofs[U]] + ohm_to_power * load[dofs[J]] @ x[dofs[J]]
        )
        if fixed.any():
            self.supplied += float(fixed @ (system.left_side(x) - load))
