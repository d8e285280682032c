"""Whole solves of the weekly models, from 250 workers to the most that a workbook may hold."""

from collections.abc import Iterator
from pathlib import Path

from . import annual_hours_cases, week_types_cases
from .measuring import Bench, Case

SIZES = (250, 2500, 10_000, 20_000)


def _cases(size: int, varied: bool) -> Iterator[Case]:
    def annual_hours(path: Path) -> Path:
        return annual_hours_cases.write_workbook(annual_hours_cases.paper_case(size, 1, 1.05, varied), path)

    def week_types(path: Path) -> Path:
        return week_types_cases.write_workbook(week_types_cases.paper_case(size, varied=varied), path)

    staff = f"{size:,} {'all different' if varied else 'alike'}"
    yield Case(f"annual-hours: {staff}", annual_hours)
    yield Case(f"week-types: {staff}", week_types)


def sizes(bench: Bench) -> None:
    """With the default Time limit, which is to hold for the whole process."""
    bench.tabulate(case for size in SIZES for varied in (False, True) for case in _cases(size, varied))
