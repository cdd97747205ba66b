"""Plants mistakes that are on no list in copies of the FEniCSx adapter, and checks their suspects.

usage: python fenicsx_suspects.py BUILD
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

CASE = ["tests/data/cases/strata.ini", "--set", "scheme.quadrature=9"]
ADAPTER = Path("tools/adapters/fenicsx")


class Plant(NamedTuple):
    """A replacement in one of the adapter's files, and the suspect that it should get."""

    file: str
    old: str
    new: str
    term: str
    factor: float | None = None
    place: str | None = None


def in_material(name: str, index: int, factor: float, term: str, region: str) -> Plant:
    """A factor on the conductivity or the viscosity of one region."""
    old = f"evaluate(material.{name}, start, 0, start)"
    new = f"{old} * ({factor} if material.regions == [{index}] else 1)"
    theirs = 1 / factor if name == "conductivity" else factor
    return Plant("coefficients.py", old, new, term, theirs, region)


DRIVE = "drive = evaluate(material.drive, position[cells], time, self._start[cells])"
OLD_FIELD = (
    "evaluate(material.drive, position[cells], max(0, time - self._case.dt), self._start[cells])"
)
VISCOUS = Plant("coefficients.py", "(case.reynolds)", "(case.reynolds / 1.03)", "viscous", 1.03)
WEIGHTS = Plant("simulation.py", "(1.5, -2.0, 0.5)", "(1.45, -1.9, 0.45)", "time-weights")
RESISTS = in_material("conductivity", 2, 0.8, "resistance", "upper")
SLIPS = Plant(
    "constraints.py",
    "flow = self._case.walls[wall].flow",
    "flow = 'slip' if not start[nodes, 1].any() else self._case.walls[wall].flow",
    "wall-flow",
    place="ymin",
)
CONDUCTS = Plant(
    "constraints.py",
    '[wall].electric == "insulating":',
    '[wall].electric == "insulating" and self._case.walls[wall].flow != "traction":',
    "wall-electric",
    place="zmax",
)
MISTAKES = [
    [VISCOUS],
    [in_material("viscosity", 1, 0.999, "viscous", "lower")],
    [RESISTS],
    [Plant("coefficients.py", "(case.grad_div)", "(case.grad_div * 7)", "grad-div", 7)],
    [Plant("coefficients.py", "(case.stuart))", "(case.stuart * 0.9))", "lorentz", 0.9)],
    [Plant("coefficients.py", DRIVE, f"{DRIVE}; drive[..., 3:6] *= 1.1", "force", 1.1)],
    [Plant("coefficients.py", DRIVE, f"{DRIVE}; drive[..., 2] *= -1", "field")],
    [Plant("coefficients.py", DRIVE, f"{DRIVE}; drive[..., :3] = {OLD_FIELD}[..., :3]", "field")],
    [
        Plant(
            "wall_loads.py", "ohm_factor * voltage", "0.5 * ohm_factor * voltage", "electrode", 0.5
        )
    ],
    [Plant("forms.py", "- inner(cross(u,", "- 1.05 * inner(cross(u,", "induction", 1.05)],
    [WEIGHTS],
    [Plant("simulation.py", "(1.5, -0.5)", "(1.25, -0.25)", "mesh-motion")],
    [SLIPS],
    [CONDUCTS],
    [VISCOUS, RESISTS],
    [CONDUCTS, WEIGHTS],
]


def is_named(plant: Plant, suspects: list[dict[str, str | float | None]]) -> bool:
    """By its term and place, with its factor's distance from 1 right to 1%."""
    for suspect in suspects:
        factor = suspect["factor"]
        if (suspect["term"], suspect["place"]) == (plant.term, plant.place):
            if plant.factor is None or not isinstance(factor, int | float):
                return plant.factor is None and factor is None
            return abs((factor - 1) / (plant.factor - 1) - 1) <= 0.01
    return False


def check(mhdref: Path, export: Path, work: Path, plants: list[Plant]) -> bool:
    """Runs one wrong copy of the adapter, and prints what `compare` makes of it."""
    shutil.copytree(ADAPTER, work)
    for plant in plants:
        text = (work / plant.file).read_text(encoding="utf-8")
        if text.count(plant.old) != 1:
            raise LookupError(f"{ADAPTER / plant.file} must hold {plant.old} once")
        (work / plant.file).write_text(text.replace(plant.old, plant.new), encoding="utf-8")
    subprocess.run([sys.executable, work / "run.py", export, work / "out"], check=True)
    verdict = work / "verdict.json"
    compare = [str(mhdref), "compare", *CASE, f"{work}/out/samples.csv", "--json", str(verdict)]
    subprocess.run(compare, check=False, capture_output=True)
    suspects = json.loads(verdict.read_text(encoding="utf-8"))["suspects"]
    right = len(suspects) == len(plants) and all(is_named(plant, suspects) for plant in plants)
    said = ", and ".join(suspect["text"] for suspect in suspects)
    print("ok    " if right else f"WRONG, for {plants}:", said, flush=True)
    return right


def main() -> None:
    """Exits 1 unless every mistake gets just its suspects."""
    mhdref = Path(sys.argv[1]) / "mhdref"
    with tempfile.TemporaryDirectory() as folder:
        export = Path(folder) / "export"
        command = [str(mhdref), "export", *CASE, "--no-answers", "--out", str(export)]
        subprocess.run(command, check=True, capture_output=True)
        right = [check(mhdref, export, Path(folder, str(i)), m) for i, m in enumerate(MISTAKES)]
    sys.exit(not all(right))


if __name__ == "__main__":
    main()
