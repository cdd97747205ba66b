"""Runs a case that `mhdref export` wrote, and writes samples.csv and history.csv."""

import argparse
import csv
from pathlib import Path

import numpy as np
from case import Case
from ledger import Ledger
from sampling import COLUMNS, Sampler
from simulation import Simulation


def run_case(export: Path, out: Path) -> None:
    """Reads mesh.msh, sources.py and points.csv, and none of the answers beside them."""
    run = Simulation(Case(export))
    ledger = Ledger(run)
    sampler = Sampler(run, np.loadtxt(export / "points.csv", delimiter=",", skiprows=1, ndmin=2))
    history, samples = [ledger.row()], []
    while run.step < run.case.steps:
        run.advance()
        history.append(ledger.row())
        samples.append(sampler.rows())

    out.mkdir(parents=True, exist_ok=True)
    np.savetxt(out / "samples.csv", np.vstack(samples), "%.17g", ",", header=COLUMNS, comments="")
    with (out / "history.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(history[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(history)


def main() -> None:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("export", type=Path, help="the folder that `mhdref export` wrote")
    parser.add_argument("out", type=Path, help="the folder for the results")
    arguments = parser.parse_args()
    if not (arguments.export / "sources.py").is_file():
        parser.error(f"{arguments.export} has no sources.py: make it with `mhdref export`")
    for name in ("samples.csv", "history.csv"):
        if (arguments.out / name).exists():
            parser.error(f"{arguments.out / name} exists: remove it, or name another folder")
    run_case(arguments.export, arguments.out)


if __name__ == "__main__":
    main()
