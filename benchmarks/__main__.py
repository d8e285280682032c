"""python -m benchmarks [SUITE...] [--workbooks DIR] [--only TEXT]. The tables are Markdown."""

import argparse
import tempfile
from pathlib import Path

from . import dated, grid, models, plants, routines, workable
from .measuring import Bench

SUITES = {
    suite.__name__.replace("_", "-"): suite
    for suite in (
        models.methods,
        models.annual_hours,
        workable.workable,
        dated.calendar,
        grid.grid,
        models.week_types,
        models.contracts,
        plants.plants,
        plants.plant_rivals,
        models.profiles,
        routines.replan,
        routines.batch,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)}; default: all")
    parser.add_argument(
        "--workbooks",
        type=Path,
        help="the folder of the reference workbooks; without it their rows are left out",
    )
    parser.add_argument("--only", default="", help="run the cases whose name holds this text")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - SUITES.keys():
        parser.error(f"there is no suite {unknown.pop()}")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.suites or SUITES:
            print(f"\n## {name}")
            SUITES[name](Bench(Path(folder), arguments.workbooks, arguments.only))


if __name__ == "__main__":
    main()
