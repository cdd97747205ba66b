"""mhdref.h, as ctypes sees it."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Iterable
from ctypes import c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Union

Name = Union[str, "os.PathLike[str]"]


class Error(Exception):
    """A call of the library failed. The message names the cause."""


class CheckFailed(Error):
    """A step was taken, and broke an invariant."""


class BadInput(Error, ValueError):
    """Bad input, or a case past a limit."""


class Stopped(Error):
    """The run could not go on: a folded cell, or a failed allocation."""


class MhdrefWarning(UserWarning):
    """What the command would print as a warning."""


class CMatrix(ctypes.Structure):
    _fields_ = (
        ("rows", c_int),
        ("columns", c_int),
        ("row_start", c_void_p),
        ("column", c_void_p),
        ("value", c_void_p),
    )


class CColumn(ctypes.Structure):
    _fields_ = (
        ("name", c_char_p),
        ("value", c_void_p),
        ("stride", c_size_t),
        ("digits", c_int),
    )


class CSamples(ctypes.Structure):
    _fields_ = (
        ("path", c_char_p),
        ("columns", ctypes.POINTER(CColumn)),
        ("column_count", c_int),
        ("row_count", c_int),
    )


class COptions(ctypes.Structure):
    _fields_ = (
        ("tolerance", c_double),
        ("skip_diagnosis", c_int),
        ("column_pairs", c_void_p),
        ("pair_count", c_int),
    )


class CVerdict(ctypes.Structure):
    _fields_ = (("text", c_char_p), ("json", c_char_p))


class CReferenceOptions(ctypes.Structure):
    _fields_ = (
        ("accuracy", c_double),
        ("minutes", c_double),
        ("wanted", c_void_p),
        ("wanted_count", c_int),
        ("resume", c_int),
        ("overwrite", c_int),
        ("stop", c_void_p),
    )


class CReferenceValues(ctypes.Structure):
    _fields_ = (
        ("rows", c_void_p),
        ("row_count", c_int),
        ("text", c_char_p),
        ("json", c_char_p),
        ("warnings", c_char_p),
    )


def _load() -> ctypes.CDLL:
    path = os.environ.get("MHDREF_LIBRARY") or str(Path(__file__).with_name("libmhdref.so"))
    try:
        found = ctypes.CDLL(path)
    except OSError as cause:
        raise ImportError(
            f"mhdref cannot load its C library: {cause}. It needs the GSL and OpenBLAS that it was "
            "built with. Without `pip install`, set MHDREF_LIBRARY to the path of libmhdref.so"
        ) from cause
    for name in ("version", "warnings", "ledger_column"):
        getattr(found, f"mhdref_{name}").restype = c_char_p
    found.mhdref_time.restype = found.mhdref_ledger.restype = c_double
    found.mhdref_coefficients.restype = c_void_p
    found.mhdref_close.restype = found.mhdref_clear_warnings.restype = None
    found.mhdref_reference_free.restype = None
    return found


library = _load()


def call(name: str, *arguments: object) -> None:
    """Calls a function that takes an error last, and raises what its status says."""
    error = ctypes.create_string_buffer(1024)
    status = getattr(library, f"mhdref_{name}")(*arguments, error)
    if status:
        raise (CheckFailed, BadInput, Stopped)[status - 1](error.value.decode(errors="replace"))


def encode(text: Name) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise BadInput(f"{text!r} holds a null character")
    return encoded


def encode_all(texts: Iterable[Name]) -> ctypes.Array[c_char_p]:
    encoded = [encode(text) for text in texts]
    return (c_char_p * len(encoded))(*encoded)
