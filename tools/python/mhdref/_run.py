"""A case, step by step."""

from __future__ import annotations

import ctypes
import itertools
import math
import warnings
import weakref
from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Union, overload

from ._arrays import Array, Doubles, copied, doubles, member
from ._library import BadInput, CMatrix, MhdrefWarning, Name, call, encode, encode_all, library

Settings = Union[Mapping[str, object], Iterable[str]]


@dataclass(frozen=True)
class Fields:
    """The fields at points, with the points' shape in front. At step 0, p, j and phi are NaN."""

    x0: Array
    x: Array
    u: Array
    grad_u: Array  # [..., i, k] is the derivative of u[i] by x[k]
    p: Array
    j: Array
    phi: Array
    rho: Array
    sigma: Array
    nu: Array
    jacobian: Array


# Of each member of Fields, in the order of mhdref_point.
SHAPES: tuple[tuple[int, ...], ...] = ((3,), (3,), (3,), (3, 3), (), (3,), (), (), (), (), ())
STARTS = (0, *itertools.accumulate(math.prod(shape) for shape in SHAPES))

# In the order of mhdref_wall_values.
WALL_COLUMNS = ("flow", "current", "pressure", "potential", "fx", "fy", "fz", "tx", "ty", "tz")


@dataclass(frozen=True)
class Matrix:
    """Compressed rows: scipy.sparse.csr_array((m.value, m.column, m.row_start), m.shape)."""

    shape: tuple[int, int]
    row_start: Array
    column: Array
    value: Array


def pairs(given: Settings) -> list[str]:
    """Each as NAME=VALUE."""
    if isinstance(given, Mapping):
        return [f"{name}={value}" for name, value in given.items()]
    return [given] if isinstance(given, str) else list(given)


def _shape_of(points: Doubles) -> tuple[int, ...]:
    shape = (0, 3) if points.shape == (0,) else points.shape
    if shape[-1:] != (3,):
        raise BadInput(f"points need the shape (..., 3), not {shape}")
    return shape


class Run:
    """A case, at step 0 when it is made. A run belongs to one thread at a time.

    `settings` change the case as `--set` does: {"scheme.dt": 0.1} or ["mesh.cells=8 8 8"].
    """

    def __init__(self, path: Name, settings: Settings = ()) -> None:
        self._open("open", path, settings)

    @classmethod
    def from_text(cls, text: str, settings: Settings = ()) -> Run:
        """From the text of a case. A mesh file is relative to the working folder."""
        run = cls.__new__(cls)
        run._open("open_text", text, settings)
        return run

    def _open(self, function: str, case: Name, settings: Settings) -> None:
        words = encode_all(pairs(settings))
        self._pointer = ctypes.c_void_p()
        call(function, ctypes.byref(self._pointer), encode(case), words, len(words))
        self._release = weakref.finalize(self, library.mhdref_close, self._pointer)
        self._warn()

    def close(self) -> None:
        """Frees the run now. Arrays that it gave stay valid."""
        self._release()

    def __enter__(self) -> Run:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> Any:
        raise TypeError("a Run cannot be copied or pickled: open the case again")

    @property
    def _handle(self) -> ctypes.c_void_p:
        if not self._release.alive:
            raise BadInput("the run is closed")
        return self._pointer

    def _warn(self) -> None:
        lines = library.mhdref_warnings(self._handle).decode(errors="replace").splitlines()
        library.mhdref_clear_warnings(self._handle)
        for line in lines:
            warnings.warn(line, MhdrefWarning, stacklevel=4)

    def _call(self, function: str, *arguments: object) -> None:
        handle = self._handle
        try:
            call(function, handle, *arguments)
        finally:
            self._warn()

    @property
    def step_index(self) -> int:
        return int(library.mhdref_step_index(self._handle))

    @property
    def step_count(self) -> int:
        return int(library.mhdref_step_count(self._handle))

    @property
    def time(self) -> float:
        return float(library.mhdref_time(self._handle))

    def step(self) -> bool:
        """Takes a step. False if none was left."""
        if self.step_index == self.step_count:
            return False
        self._call("step")
        return True

    @overload
    def ledger(self) -> dict[str, float]: ...
    @overload
    def ledger(self, column: str) -> float: ...
    def ledger(self, column: str | None = None) -> dict[str, float] | float:
        """The present row of history.csv, or one column of it."""
        names = itertools.takewhile(bool, map(library.mhdref_ledger_column, itertools.count()))
        row = {name.decode(): float(library.mhdref_ledger(self._handle, name)) for name in names}
        if column is not None and column not in row:
            raise BadInput(f"the ledger has no {column!r}, but {', '.join(row)}")
        return row if column is None else row[column]

    def wall_flux(self, wall: str) -> tuple[float, float]:
        """The flow and the current out through a wall."""
        flow, current = ctypes.c_double(), ctypes.c_double()
        self._call("wall_flux", encode(wall), ctypes.byref(flow), ctypes.byref(current))
        return flow.value, current.value

    def wall(self, name: str) -> dict[str, float]:
        """A wall's present row of walls.csv."""
        values = (ctypes.c_double * len(WALL_COLUMNS))()
        self._call("wall", encode(name), values)
        return dict(zip(WALL_COLUMNS, values))

    def exact_error(self, norm: str) -> float:
        """Against [exact]: u_h1, u_l2, p_l2, j_l2 or phi_l2."""
        value = ctypes.c_double()
        self._call("exact_error", encode(norm), ctypes.byref(value))
        return value.value

    def evaluate(self, x0: Any) -> Fields:
        """At the material points that started at x0, whose shape is (3,) or (..., 3)."""
        return self._evaluate("evaluate_many", doubles(x0, "x0"))

    def evaluate_at(self, x: Any) -> Fields:
        """At the points that are now at x."""
        return self._evaluate("evaluate_many_at", doubles(x, "x"))

    def _evaluate(self, function: str, points: Doubles) -> Fields:
        shape = _shape_of(points)
        count, width = len(points.values) // 3, STARTS[-1]
        found = Doubles(array("d", [0]) * (count * width), (count, width), 0)
        self._call(function, ctypes.c_size_t(count), points.address(), found.address())
        return Fields(
            *(
                member(found.values, width, slice(*STARTS[i : i + 2]), shape[:-1] + inner)
                for i, inner in enumerate(SHAPES)
            )
        )

    def sample(self, column: str, x: Any, are_starts: bool = False) -> Array:
        """A column of samples, such as ux or phi, at the points that are at x, or started there."""
        points = doubles(x, "x")
        shape = _shape_of(points)[:-1]
        found = Doubles(array("d", [0]) * math.prod(shape), shape, 0)
        count = ctypes.c_size_t(len(found.values))
        self._call("sample", encode(column), count, points.address(), are_starts, found.address())
        return member(found.values, 1, slice(0, 1), shape)

    def coefficients(self, name: str) -> Array:
        """Of u, p, j or phi, as the blocks number them, or the nodes' positions x0 and x."""
        count = ctypes.c_int()
        address = library.mhdref_coefficients(self._handle, encode(name), ctypes.byref(count))
        if not address:
            raise BadInput(f"there are coefficients of u, p, j, phi, x0 and x, not of {name!r}")
        return copied(address, "d", count.value)

    def block(self, name: str) -> Matrix:
        """Q_u, L_u, K, B, Q_J or G on the present mesh, as mhdref.h defines them."""
        found = CMatrix()
        self._call("block", encode(name), ctypes.byref(found))
        starts = copied(found.row_start, "l", found.rows + 1)
        count = int(starts[-1])
        return Matrix(
            (found.rows, found.columns),
            starts,
            copied(found.column, "i", count),
            copied(found.value, "d", count),
        )

    def write_block(self, name: str, path: Name) -> None:
        """The same as a Matrix Market file."""
        self._call("write_block", encode(name), encode(path))
