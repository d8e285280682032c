"""Dated inputs with absences for everyone, against the same workplace without them.

    python -m benchmarks.dated [SIZE...]

compares the work that the searches count, which does not depend on load. The suite `calendar` of
`python -m benchmarks` times whole solves.
"""

import argparse
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

from . import searches  # first, since it sets up the threads

# isort: split
import numpy as np

from staffplan import Absence, AnnualHoursProblem
from staffplan.solver_core.models.annual_hours.dues import Dues
from staffplan.solver_core.solving.register import model_of

from .annual_hours_cases import paper_case, write_workbook
from .measuring import COLUMNS, Bench, Case, print_heading, print_row

SIZES = (25, 250)
_LOADS = (0.99, 1.05)
_FIRST_DAY = date(2027, 1, 4)


def dated(problem: AnnualHoursProblem) -> AnnualHoursProblem:
    """Everyone books days off and is sick or in training. Of ten, one joins, one leaves, one is a parent.

    Demand skips the closed days, and keeps its ratio to the hours that there are to work.
    """
    rng = np.random.default_rng([len(problem.workers), 15])

    def days(who: str, kind: str, weeks: tuple[int, int], most: int) -> Absence:
        first = _FIRST_DAY + timedelta(weeks=int(rng.integers(*weeks)), days=int(rng.integers(5)))
        return Absence(who, first, first + timedelta(int(rng.integers(most))), kind)

    contracted = np.array([worker.annual_hours for worker in problem.workers])
    workers, absences = [], []
    for index, worker in enumerate(problem.workers):
        moment = _FIRST_DAY + timedelta(int(rng.integers(60, 300)))
        workers.append(
            replace(
                worker,
                annual_hours=worker.annual_hours - 75,
                start=moment if index % 10 == 3 else None,
                end=moment if index % 10 == 6 else None,
                opening_balance=int(rng.integers(-10, 11)),
                leave_days=42,
            )
        )
        absences += [
            days(worker.name, "Leave", (0, 12), 4),
            (
                days(worker.name, "Parental", (14, 24), 90)
                if index % 10 == 9
                else days(worker.name, "Sick", (14, 36), 10)
            ),
            days(worker.name, "Training", (40, 51), 3),
        ]
    problem = replace(problem, workers=workers, absences=absences, first_day=_FIRST_DAY, public_holidays="FR")
    dues = Dues.of(problem)
    is_open = 1 - dues.attendance.closed.max(axis=0)
    tasks = []
    for index, task in enumerate(problem.tasks):
        load = sum(task.demand) / contracted[index::3].sum()
        shape = task.demand * is_open
        demand = load * dues.to_work[index::3].sum() * shape / shape.sum()
        tasks.append(replace(task, demand=demand.round(1).tolist()))
    return replace(problem, tasks=tasks)


def _pairs(sizes: tuple[int, ...]) -> list[tuple[str, AnnualHoursProblem, AnnualHoursProblem]]:
    return [
        (f"{size} workers, load {load}", plain := paper_case(size, 1, load), dated(plain))
        for size in sizes
        for load in _LOADS
    ]


def calendar(bench: Bench) -> None:
    print_heading("Case", *COLUMNS, "Times plain")
    for name, *problems in _pairs(SIZES):
        seconds = []
        for kind, problem in zip(("plain", "dated"), problems, strict=True) if bench.only in name else ():
            measured = bench.solve(Case(name, partial(write_workbook, problem)))
            seconds.append(measured.seconds)
            print_row(f"{name}, {kind}", *measured.cells(), f"{seconds[-1] / seconds[0]:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.dated")
    parser.add_argument("sizes", nargs="*", type=int, default=SIZES, metavar="SIZE")
    print_heading("Case", "Objective", "Bound", "Work, s", "CPU, s", "Work, times plain")
    for name, *problems in _pairs(parser.parse_args().sizes):
        counted = []
        for kind, problem in zip(("plain", "dated"), problems, strict=True):
            model = model_of(problem)
            updates, work, seconds = searches.counted(model, problem)
            counted.append(work)
            best = [update.solution for update in updates if update.solution is not None][-1]
            amounts = model.finish(problem, best).objective, max(update.bound for update in updates)
            shown = [*(f"{amount:,.0f}" for amount in amounts), f"{work:.1f}", f"{seconds:.1f}"]
            print_row(f"{name}, {kind}", *shown, f"{work / counted[0]:.2f}")


if __name__ == "__main__":
    main()
