"""Errors against a manufactured solution, on the current mesh."""

import basix
import numpy as np
import ufl
from case import Formula, evaluate
from domain import CELL, PHI, P
from jit import tabulated
from simulation import Simulation

# The components of the exact solution that each norm covers.
PARTS = {
    "u_h1": slice(0, 12),
    "u_l2": slice(0, 3),
    "p_l2": slice(12, 13),
    "j_l2": slice(13, 16),
    "phi_l2": slice(16, 17),
}


def errors(run: Simulation, exact: Formula) -> dict[str, float]:
    """The norms by name. A floating field's error is taken with its mean removed."""
    domain = run.domain
    points, weights = map(np.asarray, basix.make_quadrature(CELL, 2 * run.case.order + 8))
    u, j, p, phi = ufl.split(run.solution)
    gradient = [ufl.grad(u)[row, column] for row in range(3) for column in range(3)]
    fields = tabulated(ufl.as_vector([*u, *gradient, p, *j, phi]), points)
    error = fields.eval(domain.mesh, np.arange(len(domain.cell_nodes)))
    position, start = (domain.images(nodes, points) for nodes in (domain.position, domain.start))
    error -= evaluate(exact, position, run.time, start)
    volume = weights * np.abs(domain.determinants(domain.position, points))
    for field, name in ((P, "p_l2"), (PHI, "phi_l2")):
        if field in run.constraints.floating:
            part = error[..., PARTS[name].start]
            part -= np.average(part, weights=volume)
    squares = np.einsum("cq,cqi,cqi->i", volume, error, error)
    return {name: float(np.sqrt(squares[part].sum())) for name, part in PARTS.items()}
