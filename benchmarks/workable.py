"""Whole steps and steady weeks: what they cost, what they give, and how long they take."""

from functools import partial
from pathlib import Path

import numpy as np
import openpyxl

from staffplan import AnnualHoursProblem

from .annual_hours_cases import ordinary_case, paper_case, write_workbook
from .measuring import Bench, Case, print_heading, print_row

# The search was tuned on seeds below 100.
_SEEDS = range(101, 106)
_WHOLE = "Hours step=1"
_STEADY = "Smoothing=steady", "Smoothing may cost=0.005"
_SHIFTS = "Hours step=7.5"


def workable(bench: Bench) -> None:
    """Swing is the mean change between two working weeks, and spread the widest range of yearly hours among
    equal contracts of one category."""
    print_heading("Case", "Cost", "Over any hours", "Gap", "Swing, h", "Spread, h", "Total, s", "MB")
    reference = Case("workplace-24", "workplace-24")
    groups = [
        [
            reference,
            reference.given(_WHOLE),
            *(Case(name, name) for name in ("workplace-24-shifts", "workplace-24-steady")),
        ],
        *(_variants(f"Seed {seed}", ordinary_case(seed), (_WHOLE,), (_WHOLE, *_STEADY)) for seed in _SEEDS),
        *(
            _variants(name, paper_case(size, 1, load, varied), *((step, *_STEADY) for step in steps))
            for name, size, load, varied, steps in (
                ("Alike, load 0.99", 250, 0.99, False, [_WHOLE]),
                ("Alike, load 1.05", 250, 1.05, False, [_WHOLE, _SHIFTS]),
                ("All different, load 1.05", 250, 1.05, True, [_WHOLE]),
                ("Alike, load 0.99", 2500, 0.99, False, [_WHOLE]),
                ("All different, load 1.05", 2500, 1.05, True, [_WHOLE]),
            )
        ),
    ]
    for group in groups:
        costs = []
        for case in bench.chosen(group):
            measured = bench.solve(case)
            costs.append(measured.answer["objective"])
            dearer = f"{costs[-1] / costs[0] - 1:+.2%}" if costs[0] and len(costs) > 1 else ""
            cost, _, gap, _, _, *spent = measured.cells()
            name = case.name.replace(", ".join(_STEADY), "steady").replace("Hours step=", "step ")
            print_row(name, cost, dearer, gap, *_comfort(bench.plan), *spent)


def _variants(name: str, problem: AnnualHoursProblem, *settings: tuple[str, ...]) -> list[Case]:
    plain = Case(f"{name}, {len(problem.workers):,} workers", partial(write_workbook, problem))
    return [plain, *(plain.given(*own) for own in settings)]


def _comfort(plan: Path) -> list[str]:
    """From the sheets, and so without trusting the Summary. No case has a working week of 0 hours."""
    book = openpyxl.load_workbook(plan, read_only=True)
    contracts = {row[0]: row[1:7] for row in book["Staff"].values}
    rows = [row for row in book["Plan Hours"].values if row and row[0] in contracts][1:]
    book.close()
    hours = np.array([row[1:53] for row in rows], dtype=float)
    swings = np.abs(np.diff(hours))[(hours[:, 1:] > 0) & (hours[:, :-1] > 0)]
    totals: dict[object, list[float]] = {}
    for row, total in zip(rows, hours.sum(axis=1), strict=True):
        totals.setdefault(contracts[row[0]], []).append(total)
    return [f"{swings.mean():.2f}", f"{max(map(np.ptp, totals.values())):.0f}"]
