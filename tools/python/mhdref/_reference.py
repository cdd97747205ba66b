"""`mhdref reference`: a problem's numbers, with error bars."""

from __future__ import annotations

import ctypes
import json
import math
import tempfile
import warnings
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from ._library import (
    BadInput,
    CheckFailed,
    CReferenceOptions,
    CReferenceValues,
    MhdrefWarning,
    Name,
    call,
    encode,
    encode_all,
    library,
)
from ._run import Settings, pairs


@dataclass(frozen=True)
class Value:
    """A row of values.csv."""

    kind: str
    name: str
    quantity: str
    time: float
    value: float
    error: float


@dataclass(frozen=True, repr=False)
class Reference:
    """True if the accuracy was reached. `text` and `json` are the command's."""

    text: str
    json: dict[str, Any]
    values: list[Value]

    def series(self, key: str) -> list[Value]:
        """A number such as "zmax.flow", at each time."""
        found = [row for row in self.values if f"{row.name}.{row.quantity}" == key]
        if not found:
            raise KeyError(key)
        if len({row.kind for row in found}) > 1:
            raise BadInput(f"{key} is of more than one kind: pick from `values`")
        return found

    def __getitem__(self, key: str) -> Value:
        """That number at the last time."""
        return self.series(key)[-1]

    def __bool__(self) -> bool:
        return bool(self.json["reached"])

    def __repr__(self) -> str:
        return self.text


def _read(found: CReferenceValues) -> Reference:
    for line in found.warnings.decode(errors="replace").splitlines():
        warnings.warn(line, MhdrefWarning, stacklevel=3)
    document = json.loads(found.json.decode(errors="replace"))
    values = [
        Value(
            row["kind"],
            row["name"],
            row["quantity"],
            row["time"],
            row["value"],
            math.inf if row["error"] is None else row["error"],
        )
        for row in document["values"]
    ]
    return Reference(found.text.decode(errors="replace"), document, values)


def reference(
    case: Name,
    settings: Settings = (),
    *,
    accuracy: float = 1e-4,
    wanted: str | Iterable[str] = (),
    minutes: float = 10,
    out: Name | None = None,
    resume: bool = False,
    overwrite: bool = False,
) -> Reference:
    """Refines the case until the `wanted` numbers, such as "zmax.flow", have the accuracy.

    If the time or the memory does not reach, the result is false, with a warning, and its bars
    still hold. Without `out`, no files are kept.
    """
    if not (accuracy > 0 and minutes > 0):
        raise BadInput("the accuracy and the minutes must be positive")
    words = encode_all(pairs(settings))
    names = encode_all([wanted] if isinstance(wanted, str) else wanted)
    stop = ctypes.c_int()
    options = CReferenceOptions(
        accuracy,
        minutes,
        ctypes.addressof(names),
        len(names),
        resume,
        overwrite,
        ctypes.addressof(stop),
    )
    found = ctypes.POINTER(CReferenceValues)()
    with ExitStack() as stack:
        stack.callback(library.mhdref_reference_free, found)
        folder = stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out
        # Python takes Ctrl-C only in its main thread, and not during a call of C.
        worker = stack.enter_context(ThreadPoolExecutor(1))
        stack.callback(setattr, stop, "value", 1)
        arguments = (encode(case), words, len(words), encode(folder), ctypes.byref(options))
        try:
            worker.submit(call, "reference", ctypes.byref(found), *arguments).result()
        except CheckFailed as cause:
            if not found:
                raise
            warnings.warn(str(cause), MhdrefWarning, stacklevel=2)
        return _read(found.contents)
