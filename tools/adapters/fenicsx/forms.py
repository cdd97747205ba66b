"""The fully discrete equations of Li, Song, Su and Zhang, on the mesh of the new time."""

from collections.abc import Sequence
from typing import Any

from coefficients import Coefficients
from ufl import cross, div, grad, inner, sym


def left_side(c: Coefficients, unknowns: Sequence[Any], tests: Sequence[Any]) -> Any:
    """All terms with an unknown. The unknowns may be trial functions or known functions."""
    u, j, p, phi = unknowns
    v, w, q, r = tests
    momentum = (
        c.newest_weight * c.rho * inner(u, v)
        + 2 * c.nu / c.reynolds * inner(sym(grad(u)), sym(grad(v)))
        + c.beta * div(u) * div(v)
        - p * div(v)
        - c.alpha * inner(cross(j, c.field), v)
    )
    ohm = inner(j, w) / c.sigma - phi * div(w) - inner(cross(u, c.field), w)
    charge = -div(j) * r
    volume = -div(u) * q
    return (momentum + volume + c.ohm_factor * (ohm + charge)) * c.dx


def right_side(c: Coefficients, past: Any, tests: Sequence[Any]) -> Any:
    """The sources but those on walls. `past` is the known part of the time derivative."""
    v, w, _, _ = tests
    return (c.rho * inner(c.force - past, v) + c.ohm_factor * inner(c.ohm_source, w)) * c.dx
