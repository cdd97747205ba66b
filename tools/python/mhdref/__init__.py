"""A reference solver for inductionless MHD, and an oracle for other codes.

    def test_my_solver():
        x0, u, p = my_solver("case.ini")
        mhdref.assert_match("case.ini", x0=x0, u=u, p=p)

Arrays come back as NumPy's if it is installed, and as lists otherwise.
"""

from ._compare import Verdict, assert_match, compare
from ._library import BadInput, CheckFailed, Error, MhdrefWarning, Stopped, library
from ._reference import Reference, Value, reference
from ._run import Fields, Matrix, Run

__version__: str = library.mhdref_version().decode()
__all__ = [
    "BadInput",
    "CheckFailed",
    "Error",
    "Fields",
    "Matrix",
    "MhdrefWarning",
    "Reference",
    "Run",
    "Stopped",
    "Value",
    "Verdict",
    "assert_match",
    "compare",
    "reference",
]
