"""The installed package, from outside the checkout. `make check-python` runs this."""

from __future__ import annotations

import copy
import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import mhdref

TOP = Path(__file__).resolve().parents[3]
LAYERS = TOP / "cases/stirred-layers.ini"
THEIRS = TOP / "tests/data/expected/stirred-layers/samples.csv"
# Galinstan between walls that slide with its Couette flow, which the elements hold exactly.
COUETTE = """
[mesh]
box = 0 0 0  0.04 0.02 0.02
cells = 2 2 2
[scheme]
motion = frozen
dt = 0.5
end = 1
[material]
density = 6360
conductivity = 3.3e6
viscosity = 2.2e-3
[initial]
velocity = 5*z, 0, 0
[boundary]
flow = velocity
velocity = 5*z, 0, 0
"""
POINTS = np.random.default_rng(1).integers(1, 20, (30, 3)) / 1024
LAYOUTS: dict[str, Callable[[Any], Any]] = {
    "plain": lambda a: a,
    "fortran": np.asfortranarray,
    "strided": lambda a: np.repeat(np.repeat(a, 2, 0), 2, 1)[::2, ::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "float32": lambda a: a.astype(np.float32),
    "float16": lambda a: a.astype(np.float16),
    "long": lambda a: a.astype(np.longdouble),
    "big-endian": lambda a: a.astype(">f8"),
    "lists": lambda a: a.tolist(),
    "rows": lambda a: tuple(a),
}


def finished() -> mhdref.Run:
    run = mhdref.Run.from_text(COUETTE)
    while run.step():
        pass
    return run


def arrays_of(path: Path) -> dict[str, Any]:
    table: Any = np.genfromtxt(path, delimiter=",", names=True)
    return {name: table[name] for name in table.dtype.names}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_evaluates_every_layout_alike(layout: str) -> None:
    at = finished().evaluate(LAYOUTS[layout](POINTS))
    assert np.allclose(at.x, POINTS, rtol=0, atol=1e-15)
    assert np.allclose(at.u, POINTS[:, 2:] * [5, 0, 0], rtol=0, atol=1e-12)
    assert np.allclose(at.grad_u, [[0, 0, 5], [0, 0, 0], [0, 0, 0]], rtol=0, atol=1e-9)
    assert np.allclose([at.rho, at.sigma, at.nu], [[6360.0], [3.3e6], [2.2e-3]], rtol=1e-12, atol=0)


def test_keeps_the_shape_of_the_points() -> None:
    run = finished()
    assert run.evaluate_at(POINTS.reshape(5, 6, 3)).grad_u.shape == (5, 6, 3, 3)
    assert run.evaluate([]).u.shape == (0, 3)
    assert run.evaluate((0, 0, 0.01)).rho == pytest.approx(6360)


def test_samples_a_column_by_its_name() -> None:
    run = finished()
    points = POINTS.reshape(5, 6, 3)
    assert np.allclose(run.sample("ux", points), 5 * points[..., 2], rtol=0, atol=1e-12)
    assert run.sample("rho", (0, 0, 0.01), are_starts=True) == pytest.approx(6360)


def test_gives_the_ledger_and_the_blocks() -> None:
    run = finished()
    kinetic = 6360 * 25 * 0.04 * 0.02 * 0.02**3 / 6
    assert (run.step_index, run.time, run.ledger()["step"]) == (2, 1, 2)
    assert run.ledger("kinetic") == pytest.approx(kinetic, rel=1e-10)
    assert run.wall_flux("xmax")[0] == pytest.approx(5 * 0.02**3 / 2, rel=1e-10)
    assert run.wall("zmin")["fx"] == pytest.approx(2.2e-3 * 5 * 0.04 * 0.02, rel=1e-8)
    mass, u = run.block("Q_u"), run.coefficients("u")
    run.block("K")
    run.close()
    row = np.repeat(np.arange(mass.shape[0]), np.diff(mass.row_start))
    assert u[row] @ (mass.value * u[mass.column]) == pytest.approx(2 * kinetic, rel=1e-10)


MISUSES: dict[str, Callable[[mhdref.Run], object]] = {
    "point 1: the point .* outside": lambda run: run.evaluate([[0, 0, 0], [1, 1, 1]]),
    "outside": lambda run: run.evaluate([np.nan, 0, 0]),
    "shape": lambda run: run.evaluate(POINTS.T),
    "differ in length": lambda run: run.evaluate([[0, 0, 0], [0, 0]]),
    "real numbers": lambda run: run.evaluate(POINTS * 1j),
    "no 'heat'": lambda run: run.ledger("heat"),
    "the columns are x, y, z, ux": lambda run: run.sample("u", POINTS),
    "no wall": lambda run: run.wall_flux("lid"),
    "the blocks are": lambda run: run.block("Z"),
    "no-such.ini": lambda run: mhdref.Run("no-such.ini"),
    "did you mean": lambda run: mhdref.Run(LAYERS, {"scheme.ordre": 2}),
    "no samples": lambda run: mhdref.compare(run),
    "no rows": lambda run: mhdref.compare(run, x=np.empty((0, 3)), p=[]),
    "names no field": lambda run: mhdref.compare(run, x=POINTS),
    '"velocity" is none': lambda run: mhdref.compare(run, x=POINTS, velocity=POINTS[:, 0]),
    "arrays differ": lambda run: mhdref.compare(run, x=POINTS, u=POINTS[1:]),
    r"u needs the shape \(n, 3\)": lambda run: mhdref.compare(run, x=POINTS, u=POINTS.T),
    "none of the case's steps": lambda run: mhdref.compare(run, x=POINTS, u=POINTS, step=3),
}


@pytest.mark.parametrize("words", MISUSES)
def test_names_the_cause_of_bad_input(words: str) -> None:
    with pytest.raises(mhdref.BadInput, match=words):
        MISUSES[words](mhdref.Run.from_text(COUETTE))


def test_a_run_is_freed_once() -> None:
    with finished() as run, pytest.raises(TypeError):
        copy.copy(run)
    run.close()
    with pytest.raises(mhdref.BadInput, match="closed"):
        run.step()


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_compares_arrays_to_the_digits_of_their_type(kind: Any) -> None:
    run = mhdref.Run.from_text(COUETTE)
    u = (POINTS[:, 2:] * [5, 0, 0]).astype(kind)
    mhdref.assert_match(run, x=POINTS, u=u, step=1, tolerance=1e-9)
    assert not mhdref.compare(run, x=POINTS, u=u * 1.00001, diagnose=False)
    assert not mhdref.compare(run, x=POINTS, u=u * np.nan, diagnose=False)


def test_matches_an_independent_code_as_a_file_and_as_arrays() -> None:
    assert mhdref.assert_match(LAYERS, THEIRS).json["fields"]["u"] < 1e-10
    arrays = arrays_of(THEIRS)
    steps = [{k: v[arrays["step"] == n] for k, v in arrays.items()} for n in set(arrays["step"])]
    assert mhdref.assert_match(LAYERS, *steps).json["fields"]["u"] < 1e-10


def test_maps_and_names_the_columns_of_a_file(tmp_path: Path) -> None:
    path = tmp_path / "é.csv"
    path.write_text("x,y,z,Velocity_X,note\n0.01,0.01,0.01,0.05,a\n")
    with pytest.warns(mhdref.MhdrefWarning, match="not used: note"):
        assert mhdref.compare(finished(), path, columns={"ux": "Velocity_X"})


def test_an_assertion_shows_what_the_command_says(tmp_path: Path) -> None:
    case, wrong = TOP / "cases/ladder/01-stokes.ini", tmp_path / "wrong.csv"
    run = mhdref.Run(case)
    run.step()
    at = run.evaluate(POINTS * 25)
    table = np.column_stack([at.x0, at.u, -at.p])
    np.savetxt(wrong, table, delimiter=",", header="x0,y0,z0,ux,uy,uz,p")
    with pytest.raises(AssertionError, match="pressure-sign") as caught:
        mhdref.assert_match(run, x0=at.x0, u=at.u, p=-at.p)
    command = [str(Path(sys.executable).with_name("mhdref")), "compare", str(case), str(wrong)]
    done = subprocess.run([*command, "--json", "-"], capture_output=True, text=True, check=False)
    assert json.loads(done.stdout).keys() == mhdref.compare(run, wrong).json.keys()
    assert str(caught.value).splitlines()[0] in done.stderr


def test_the_command_finds_its_ladder(tmp_path: Path) -> None:
    command = [str(Path(sys.executable).with_name("mhdref")), "climb", "--", "false"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert "stopped at 01-stokes.ini: false ended" in done.stderr


def test_takes_the_fluids_side_of_a_solid_and_a_point_just_outside() -> None:
    floor = "[region floor]\nwhere = z < 0.01\n[material floor]\nsolid = yes\n"
    lid = "[boundary zmax]\nflow = traction\npressure = 7\n"
    run = mhdref.Run.from_text(COUETTE.split("[initial]")[0] + floor + lid)
    run.step()
    at = run.evaluate([[0.013, 0.007, 0.01], [0.02, 0.01, 0.01], [-1e-9, 0.007, 0.01]])
    assert np.allclose(at.p, 7, rtol=1e-9, atol=0)


def test_needs_no_numpy() -> None:
    script = f"""
import sys
sys.modules["numpy"] = None
import mhdref
run = mhdref.Run.from_text({COUETTE!r})
run.step()
at = run.evaluate([[0.01, 0.01, 0.01], [0.02, 0.01, 0.004]])
assert abs(at.u[1][0] - 0.02) < 1e-12 and abs(at.grad_u[1][0][2] - 5) < 1e-9
assert isinstance(run.block("G").value, list)
mhdref.assert_match(run, x=at.x, u=at.u, step=1)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_reference_covers_hartmanns_flow_rate(tmp_path: Path) -> None:
    case, hartmann = TOP / "reports/known/channel.ini", 30
    found = mhdref.reference(case, {"define.Ha": hartmann}, accuracy=1e-6, wanted="xmax.flow")
    flow = found["xmax.flow"]
    assert found
    assert abs(flow.value - (1 - 1 / hartmann) / hartmann**2) <= flow.error <= 1e-6 * flow.value
    with pytest.warns(mhdref.MhdrefWarning, match="the time does not reach"):
        short = mhdref.reference(case, minutes=1e-9, out=tmp_path)
    assert not short
    assert short["xmax.flow"].error == np.inf
    assert mhdref.reference(case, wanted=["xmax.flow"], out=tmp_path, resume=True)
    with pytest.raises(mhdref.BadInput, match="unknown quantity"):
        mhdref.reference(case, wanted="xmax.flux")
