"""Whole steps, steady weeks and a calendar in `annual-hours`: what each costs, and how long it takes."""

import contextlib
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl

from staffplan import AnnualHoursProblem
from staffplan.solver_core.basics import Floats

from .annual_hours_cases import paper_case, workplace_case, write_workbook
from .dated import dated
from .families import FIRST_REPORTED_SEED
from .measuring import Bench, Case, print_heading, print_row

WHOLE_HOURS: dict[str, Any] = {"hours_step": 1}
STEADY: dict[str, Any] = {**WHOLE_HOURS, "smoothing": "steady", "smoothing_may_cost": 0.005}


def options(bench: Bench) -> None:
    seeds = range(FIRST_REPORTED_SEED, FIRST_REPORTED_SEED + 2)
    small = {f"Workplace {seed}": workplace_case(seed) for seed in seeds}
    compare(bench, {**small, "Alike, load 1.05": paper_case(250, 1, 1.05)})


def compare(bench: Bench, problems: dict[str, AnnualHoursProblem]) -> None:
    """Swing is the mean change between two working weeks in a row."""
    print_heading("Case", "Cost", "Gap", "Swing, h", "Time, s", "MB")
    for name, plain in problems.items():
        variants = {
            f"{name}, {len(plain.workers)} workers": plain,
            f"{name}, step 1": replace(plain, **WHOLE_HOURS),
            f"{name}, step 1, steady": replace(plain, **STEADY),
            f"{name}, dated": dated(plain),
        }
        for case in bench.chosen(Case(own, partial(write_workbook, p)) for own, p in variants.items()):
            run = bench.command("solve", bench.book(case))
            hours = planned_hours(bench.plan, plain)
            swing = np.abs(np.diff(hours))[(hours[:, 1:] > 0) & (hours[:, :-1] > 0)].mean()
            print_row(
                case.name, run.shown, run.gap, f"{swing:.2f}", f"{run.seconds:.1f}", f"{run.megabytes:,.0f}"
            )


def planned_hours(plan: Path, problem: AnnualHoursProblem) -> Floats:
    """From the sheet Plan Hours, and so without trusting the Summary."""
    with contextlib.closing(openpyxl.load_workbook(plan, read_only=True)) as book:
        rows = {row[0]: row[1 : 1 + len(problem.weeks)] for row in book["Plan Hours"].values if row}
    return np.array([rows[worker.name] for worker in problem.workers], dtype=float)
