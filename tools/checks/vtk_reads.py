"""Lets VTK read our field files and evaluate them inside curved cells: vtk_reads.py BUILD"""

import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from mhdref import Run

CASE = "tests/data/cases/blob.ini"
TOLERANCE = 1e-9
LAGRANGE_TETRAHEDRON = 71
# These are polynomials in a cell. The others are not, so only cells of a high degree hold them.
POLYNOMIAL = ("x", "u", "p", "phi")
OTHERS = ("J", "rho", "sigma", "nu", "jacobian")
GENTLE = ["mesh.cells=2 2 2", "mesh.warp=x + 0.02*y*z, y + 0.02*x^2, z", "define.speed=0.3"]


def worst_gap(build: Path, settings: list[str], names: tuple[str, ...]) -> float:
    """Between VTK's values and the library's, relative to each field's size."""
    with tempfile.TemporaryDirectory() as out:
        command = [str(build / "mhdref"), "run", CASE, "--out", out]
        subprocess.run(command + [f"--set={s}" for s in settings], check=True, capture_output=True)
        last = ElementTree.parse(Path(out, "fields.pvd")).findall(".//DataSet")[-1]
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(Path(out, last.attrib["file"])))
        reader.Update()
    grid = reader.GetOutput()
    run = Run(CASE, settings)
    while run.step():
        pass
    gaps: dict[str, list[tuple[float, float]]] = {name: [] for name in names}
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        if cell.GetCellType() != LAGRANGE_TETRAHEDRON:
            return math.inf
        shares = [random.uniform(0.5, 1.5) for _ in range(4)]
        weights, position = [0.0] * cell.GetNumberOfPoints(), [0.0] * 3
        cell.EvaluateLocation(
            reference(0), [s / sum(shares) for s in shares[:3]], position, weights
        )
        theirs = {"x": position}
        for name in ("x0", *names[1:]):
            array = grid.GetPointData().GetArray(name)
            nodal = [array.GetTuple(cell.GetPointId(i)) for i in range(len(weights))]
            theirs[name] = [
                sum(w * v for w, v in zip(weights, part, strict=True))
                for part in zip(*nodal, strict=True)
            ]
        ours = run.evaluate(theirs["x0"])
        for name in names:
            value = getattr(ours, name.lower())
            for a, b in zip(
                [value] if isinstance(value, float) else value, theirs[name], strict=True
            ):
                gaps[name].append((math.inf if math.isnan(a - b) else abs(a - b), abs(a)))
    run.close()
    return max(
        max(gap for gap, _ in pairs) / max(size for _, size in pairs) for pairs in gaps.values()
    )


def main() -> int:
    """One line for each order and each degree of the files."""
    random.seed(1)
    failed = False
    for order in range(1, 5):
        base = [f"scheme.order={order}"]
        for settings, names in (
            (base, POLYNOMIAL),
            ([*base, *GENTLE, "output.degree=12"], POLYNOMIAL + OTHERS),
        ):
            gap = worst_gap(Path(sys.argv[1]), settings, names)
            failed |= not gap <= TOLERANCE
            print(f"k = {order}: VTK is within {gap:.1e} of ours in {', '.join(names)}")
    return failed


if __name__ == "__main__":
    sys.exit(main())
