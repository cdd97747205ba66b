"""The materials and the forcing at the quadrature points, and the scheme's constants.

No number of a case enters the forms' text, so one compilation serves every case of the same order
and quadrature degree.
"""

import basix
import basix.ufl
import numpy as np
import ufl
from case import Case, Formula, Reals, evaluate
from dolfinx import fem
from domain import CELL, Domain


class Coefficients:
    """What the forms read."""

    def __init__(self, case: Case, domain: Domain) -> None:
        self._case, self._domain = case, domain
        self.dx = ufl.dx(domain.mesh, degree=case.quadrature)
        self.reynolds = fem.Constant(domain.mesh, float(case.reynolds))
        self.alpha = fem.Constant(domain.mesh, float(case.stuart))
        self.beta = fem.Constant(domain.mesh, float(case.grad_div))
        # Ohm's law times -alpha makes the matrix symmetric; at alpha = 0 any factor will do.
        self.ohm_factor = fem.Constant(domain.mesh, -float(case.stuart or 1))
        self.newest_weight = fem.Constant(domain.mesh, 0.0)  # of the new u in its time derivative

        self._points = np.asarray(basix.make_quadrature(CELL, case.quadrature)[0])
        self._start = domain.images(domain.start, self._points)
        scalar, vector = self._space(()), self._space((3,))
        self.field, self.force, self.ohm_source = (fem.Function(vector) for _ in range(3))
        mass, self.sigma, self.nu = (fem.Function(scalar) for _ in range(3))
        for index, material in enumerate(case.materials):
            cells = domain.cell_material == index
            start = self._start[cells]
            self._values(mass)[cells] = evaluate(material.density, start, 0, start)
            self._values(self.sigma)[cells] = evaluate(material.conductivity, start, 0, start)
            self._values(self.nu)[cells] = evaluate(material.viscosity, start, 0, start)
        self._sigma_over_rho = (self._values(self.sigma) / self._values(mass))[..., 0]
        self._values(mass)[..., 0] *= domain.determinants(domain.start, self._points)
        self.rho = mass / abs(ufl.JacobianDeterminant(domain.mesh))  # rho_0 / det DM

    def _space(self, shape: tuple[int, ...]) -> fem.FunctionSpace:
        element = basix.ufl.quadrature_element(CELL, shape, degree=self._case.quadrature)
        return fem.functionspace(self._domain.mesh, element)

    def _values(self, function: fem.Function) -> Reals:
        """[cell, point, component], as a view: DOLFINx numbers these points cell by cell."""
        return np.asarray(function.x.array).reshape(*self._start.shape[:2], -1)

    def at_start(self, formula: Formula) -> fem.Function:
        """A vector formula on the initial mesh."""
        function = fem.Function(self.field.function_space)
        self._values(function)[:] = evaluate(formula, self._start, 0, self._start)
        return function

    def update(self, time: float) -> None:
        """Reads B, f and the source in Ohm's law on the mesh as it is now."""
        position = self._domain.images(self._domain.position, self._points)
        for index, material in enumerate(self._case.materials):
            everywhere = len(self._case.materials) == 1
            cells = slice(None) if everywhere else self._domain.cell_material == index
            drive = evaluate(material.drive, position[cells], time, self._start[cells])
            for i, function in enumerate((self.field, self.force, self.ohm_source)):
                self._values(function)[cells] = drive[..., 3 * i : 3 * i + 3]

    def coupling(self) -> float:
        """dt over the shortest magnetic damping time, rho / (alpha sigma B²)."""
        rate = self._sigma_over_rho * np.square(self._values(self.field)).sum(axis=-1)
        return float(self._case.dt * self._case.stuart * rate.max())
