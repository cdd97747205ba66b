"""The columns of history.csv that `mhdref audit` reads, by quadrature of the fields."""

import math

import ufl
from dolfinx import fem
from domain import U
from jit import assembled, compiled
from simulation import Simulation
from ufl import div, grad, inner, sym


class Ledger:
    """One form integrates all terms, each against its own component of a cellwise constant."""

    def __init__(self, run: Simulation) -> None:
        self._run, c = run, run.data
        u, j, _, _ = ufl.split(run.solution)
        self._ahead, self._change = (fem.Function(run.domain.spaces[U]) for _ in range(2))
        strain = sym(grad(u))
        terms = {
            "kinetic": c.rho * inner(u, u) / 2,
            "energy": c.rho * (inner(u, u) + inner(self._ahead, self._ahead)) / 4,
            "viscous": 2 * c.nu / c.reynolds * inner(strain, strain) + c.beta * div(u) ** 2,
            "ohmic": c.alpha * inner(j, j) / c.sigma,
            "numerical": c.rho * inner(self._change, self._change),
            "power": c.rho * inner(c.force, u),
            "mass": c.rho,
            "volume": 1,
            "div_j": div(j) ** 2,
            "div_u": div(u) ** 2,
        }
        self._names = list(terms)
        test = ufl.TestFunction(fem.functionspace(run.domain.mesh, ("DG", 0, (len(terms),))))
        self._form = compiled(inner(ufl.as_vector(list(terms.values())), test) * c.dx)

    def row(self) -> dict[str, float]:
        """The row of the step just taken, or of the start."""
        run = self._run
        u, last, before = (velocity.ravel() for velocity in run.velocities)
        self._ahead.x.array[:] = 2 * u - last
        self._change.x.array[:] = u - last if run.step == 1 else u - 2 * last + before
        sums = assembled(self._form).reshape(-1, len(self._names)).sum(axis=0)
        row = dict(zip(self._names, sums.tolist(), strict=True))
        row["numerical"] /= (2 if run.step == 1 else 4) * run.case.dt
        # Basix's rule of degree 7 has a negative weight, so squared round-off can sum below 0.
        for name in ("div_j", "div_u"):
            row[name] = math.sqrt(abs(row[name]))
        if run.step == 0:
            row["viscous"] = row["power"] = 0.0
        return {"step": run.step, "time": run.time, **row, "supplied": float(run.supplied)}
