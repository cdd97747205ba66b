"""`mhdref compare`, for arrays and files."""

from __future__ import annotations

import ctypes
import json
import os
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Union

from ._arrays import Doubles, doubles
from ._library import (
    BadInput,
    CColumn,
    CheckFailed,
    COptions,
    CSamples,
    CVerdict,
    Name,
    encode,
    encode_all,
)
from ._run import Run, Settings, pairs

Samples = Union[Name, Mapping[str, Any]]

COMPONENTS = {"x0": "x0 y0 z0", "x": "x y z", "u": "ux uy uz", "j": "jx jy jz"}


@dataclass(frozen=True, repr=False)
class Verdict:
    """True for a match. `text` is what the command prints, and `json` what its --json writes."""

    text: str
    json: dict[str, Any]

    @property
    def match(self) -> bool:
        return bool(self.json["verdict"] == "match")

    def __bool__(self) -> bool:
        return self.match

    def __repr__(self) -> str:
        return self.text


def _describe(arrays: Mapping[str, Any], keep: list[Doubles]) -> CSamples:
    """The columns point into arrays that `keep` holds."""
    columns, lengths = [], {}
    for name in arrays:
        data = doubles(arrays[name], name)
        keep.append(data)
        is_vector = len(data.shape) == 2 and data.shape[1] == 3 and name in COMPONENTS
        if not is_vector and (data.shape[1:] not in ((), (1,)) or name in ("u", "j")):
            wanted = "(n, 3)" if name in COMPONENTS else "(n,)"
            raise BadInput(f"{name} needs the shape {wanted}, not {data.shape}")
        names = COMPONENTS[name].split() if is_vector else [name]
        stride = len(names) if data.shape else 0
        for i, each in enumerate(names):
            columns.append(CColumn(encode(each), data.address(i), stride, data.digits))
        if data.shape:
            lengths[name] = data.shape[0]
    if len(set(lengths.values())) > 1:
        raise BadInput(f"the arrays differ in length: {lengths}")
    rows = max(lengths.values(), default=1)
    return CSamples(None, (CColumn * len(columns))(*columns), len(columns), rows)


def compare(
    case: Name | Run,
    *samples: Samples,
    tolerance: float = 1e-6,
    settings: Settings = (),
    columns: Settings = (),
    diagnose: bool = True,
    **arrays: Any,
) -> Verdict:
    """Judges another code's values against our run of the case, from its start.

    Each of `samples` is a file or a mapping of arrays, and the further keywords are one more
    mapping. Arrays bear the names of the samples' columns; x0, x, u and j may have the shape
    (n, 3), and one number, such as step=2, stands for all rows. `columns` maps those of files, as
    {"ux": "Velocity_X"}. Samples that test nothing raise BadInput.
    """
    if not tolerance > 0:
        raise BadInput("the tolerance must be positive")
    if isinstance(case, Run) and pairs(settings):
        raise BadInput("a Run has its settings already")
    keep: list[Doubles] = []
    sources = [
        CSamples(encode(each)) if isinstance(each, (str, os.PathLike)) else _describe(each, keep)
        for each in (*samples, *([arrays] if arrays else []))
    ]
    words = encode_all(pairs(columns))
    options = COptions(tolerance, not diagnose, ctypes.addressof(words), len(words))
    verdict = CVerdict()
    with ExitStack() as stack:
        run = case if isinstance(case, Run) else stack.enter_context(Run(case, settings))
        try:
            run._call(
                "compare",
                (CSamples * len(sources))(*sources),
                len(sources),
                ctypes.byref(options),
                ctypes.byref(verdict),
            )
        except CheckFailed:
            if not verdict.json:
                raise
        text = verdict.text.decode(errors="replace")
        return Verdict(text, json.loads(verdict.json.decode(errors="replace")))


def assert_match(case: Name | Run, *samples: Samples, **keywords: Any) -> Verdict:
    """As `compare`, but a mismatch raises an AssertionError with the whole diagnosis."""
    __tracebackhide__ = True
    verdict = compare(case, *samples, **keywords)
    if not verdict:
        raise AssertionError(verdict.text)
    return verdict
