"""Between the caller's arrays and C's. Whatever has a buffer is copied without a loop in Python."""

from __future__ import annotations

import ctypes
import importlib
import sys
from array import array
from typing import Any, NamedTuple

from ._library import BadInput

# A NumPy array, or nested lists where NumPy is not installed.
Array = Any

try:
    numpy: Any = importlib.import_module("numpy")
except ImportError:
    numpy = None

DIGITS = {"f": 7, "e": 3}


class Doubles(NamedTuple):
    """Numbers in C's order."""

    values: array[float]
    shape: tuple[int, ...]
    digits: int  # of the type that they came in; 0 for all

    def address(self, offset: int = 0) -> ctypes.c_void_p:
        return ctypes.c_void_p(self.values.buffer_info()[0] + offset * self.values.itemsize)


def _from_buffer(view: memoryview) -> Doubles | None:
    code = view.format.lstrip("@=<>!")
    if code not in tuple("bBhHiIlLqQfd") or array(code).itemsize != view.itemsize:
        return None
    items = array(code, view.tobytes())
    if view.format[0] in (">!" if sys.byteorder == "little" else "<"):
        items.byteswap()
    return Doubles(array("d", items), view.shape or (), DIGITS.get(code, 0))


def doubles(data: Any, name: str) -> Doubles:
    """From a number, an array of any layout and real type, or nested sequences."""
    if isinstance(data, (str, bytes, complex)) or data is None:
        raise BadInput(f"{name} needs real numbers, not {type(data).__name__}")
    if isinstance(data, (int, float)):
        return Doubles(array("d", [data]), (), 0)
    if numpy and numpy.ma.is_masked(data):
        raise BadInput(f"{name} has masked values: leave those points out")
    if numpy and hasattr(data, "__array__"):
        data = numpy.asarray(data)
    try:
        view = memoryview(data)
    except (TypeError, ValueError):
        view = None
    found = _from_buffer(view) if view is not None else None
    if found:
        return found
    if view is not None and view.format[-1] in "eg" and "Z" not in view.format:
        return doubles(data.astype(float), name)._replace(digits=DIGITS.get(view.format[-1], 0))
    if not hasattr(data, "__len__") or view is not None and view.format != "O":
        raise BadInput(f"{name} needs real numbers, not {getattr(data, 'dtype', type(data))}")
    parts = [doubles(part, name) for part in data]
    if len({part.shape for part in parts}) > 1:
        raise BadInput(f"the rows of {name} differ in length")
    values = array("d", b"".join(part.values.tobytes() for part in parts))
    digits = min((part.digits for part in parts if part.digits), default=0)
    return Doubles(values, (len(parts), *(parts[0].shape if parts else ())), digits)


def _nest(values: list[float], shape: tuple[int, ...]) -> Any:
    if len(shape) < 2:
        return values if shape else values[0]
    size = len(values) // max(shape[0], 1)
    return [_nest(values[i * size : (i + 1) * size], shape[1:]) for i in range(shape[0])]


def member(records: array[float], width: int, part: slice, shape: tuple[int, ...]) -> Array:
    """A part of each record of `width` numbers."""
    if numpy and shape:
        return numpy.asarray(records).reshape(-1, width)[:, part].reshape(shape).copy()
    rows = range(0, len(records), width)
    return _nest([x for row in rows for x in records[row + part.start : row + part.stop]], shape)


def copied(address: int | None, code: str, count: int) -> Array:
    """Of memory that the library will use again."""
    values = array(code)
    if address:
        values.frombytes(ctypes.string_at(address, count * values.itemsize))
    return numpy.array(values) if numpy else values.tolist()
