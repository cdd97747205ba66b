"""Steps a case through ctypes: python3 step_case.py PREFIX/lib/libmhdref.so CASE"""

import ctypes
import sys
from collections.abc import Sequence

Vector = ctypes.c_double * 3


class Point(ctypes.Structure):
    """mhdref_point"""

    _fields_ = (
        ("x0", Vector),
        ("x", Vector),
        ("u", Vector),
        ("grad_u", Vector * 3),
        ("p", ctypes.c_double),
        ("j", Vector),
        ("phi", ctypes.c_double),
        ("rho", ctypes.c_double),
        ("sigma", ctypes.c_double),
        ("nu", ctypes.c_double),
        ("jacobian", ctypes.c_double),
    )


class Run:
    """A case, at step 0 when it is made."""

    def __init__(self, library: str, case: str, settings: Sequence[str] = ()) -> None:
        self._library = ctypes.CDLL(library)
        self._library.mhdref_ledger.restype = ctypes.c_double
        self._run = ctypes.c_void_p()
        words = (ctypes.c_char_p * len(settings))(*(setting.encode() for setting in settings))
        self._call("open", ctypes.byref(self._run), case.encode(), words, len(settings))

    def _call(self, name: str, *arguments: object) -> None:
        error = ctypes.create_string_buffer(1024)
        if getattr(self._library, f"mhdref_{name}")(*arguments, error):
            raise RuntimeError(error.value.decode(errors="replace"))

    def step(self) -> bool:
        """Takes a step. False if none was left."""
        if self._library.mhdref_step_index(self._run) == self._library.mhdref_step_count(self._run):
            return False
        self._call("step", self._run)
        return True

    def ledger(self, column: str) -> float:
        """A column of history.csv at the present step."""
        return float(self._library.mhdref_ledger(self._run, column.encode()))

    def evaluate(self, start: Sequence[float]) -> Point:
        """The fields at the material point that started here."""
        point = Point()
        self._call("evaluate", self._run, Vector(*start), ctypes.byref(point))
        return point

    def close(self) -> None:
        """Frees the run."""
        self._library.mhdref_close(self._run)
        self._run = ctypes.c_void_p()


if __name__ == "__main__":
    run = Run(sys.argv[1], sys.argv[2])
    while run.step():
        print(f"{run.ledger('time'):g} {run.ledger('kinetic'):.6f}")
    run.close()
