"""A replan after one task rises by 20% for four weeks, beside the first solve and a fresh one."""

from dataclasses import replace
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

import numpy as np
import openpyxl

from staffplan import AnnualHoursProblem

from .annual_hours_cases import with_a_rise, workplace_case, write_workbook
from .families import FIRST_REPORTED_SEED
from .measuring import Bench, print_heading, print_row, ratio
from .options import STEADY, WHOLE_HOURS, planned_hours

_STAFF = 30
_OPTIONS: dict[str, dict[str, Any]] = {"": {}, ", step 1": WHOLE_HOURS, ", step 1, steady": STEADY}
_KINDS = [""] * 5 + [", step 1"] + [", step 1, steady"] * 2


def replan(bench: Bench) -> None:
    compare(
        bench,
        {
            f"Workplace {seed}{name}": (replace(workplace_case(seed, _STAFF), **_OPTIONS[name]), seed)
            for seed, name in enumerate(_KINDS, FIRST_REPORTED_SEED)
        },
    )


def compare(bench: Bench, cases: dict[str, tuple[AnnualHoursProblem, int]]) -> None:
    """Each problem has the seed of its rise. A fresh solve is free of the past and of the holidays given."""
    times = "First solve, s", "Fresh solve, s", "Replan, s", "Replan ÷ first"
    print_heading(
        "Case", "From week", *times, "Fresh cost", "Replan's", "Its gap", "Fresh moves", "Replan moves"
    )
    figures = []
    for name, (problem, seed) in cases.items():
        if bench.only not in name:
            continue
        busier, start = with_a_rise(problem, seed)
        first = bench.command("solve", write_workbook(problem, bench.folder / "book.xlsx"))
        before = planned_hours(bench.plan, problem)
        edited = _with_the_demand(bench.plan, busier, bench.folder / "edited.xlsx")
        runs, moved = [], []
        for command in (["solve", edited], ["replan", edited, "--from", problem.weeks[start]]):
            runs.append(bench.command(*command))
            moved.append(
                float(np.mean(np.abs(planned_hours(bench.plan, problem) - before)[:, start:] > 1e-5))
            )
        fresh, again = runs
        figures.append((ratio(again.seconds, first.seconds), *moved))
        seconds = [f"{run.seconds:.1f}" for run in (first, *runs)]
        shares = [f"{share:.1%}" for share in moved]
        cells = *seconds, f"{figures[-1][0]:.2f}", fresh.shown, again.shown, again.gap, *shares
        print_row(name, problem.weeks[start], *cells)
    if figures:
        ratios, *moves = zip(*figures, strict=True)
        means = [f"**{geometric_mean(ratios):.2f}**", "", "", "", *(f"**{fmean(own):.1%}**" for own in moves)]
        print_row("**Mean** (geometric for time)", "", "", "", "", *means)


def _with_the_demand(plan: Path, problem: AnnualHoursProblem, path: Path) -> Path:
    book = openpyxl.load_workbook(plan)
    for column, task in enumerate(problem.tasks, 2):
        for row, hours in enumerate(task.demand, 2):
            book["Demand"].cell(row, column, hours)
    book.save(path)
    return path
