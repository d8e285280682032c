"""Plain workbooks from rows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple
from pathlib import Path

import openpyxl

from staffplan import AnnualHoursProblem, WeekTypesProblem


def write_sheets(path: Path, sheets: Mapping[str, Iterable[Sequence[object]]]) -> Path:
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def weekly_sheets(problem: AnnualHoursProblem | WeekTypesProblem) -> dict[str, list[Sequence[object]]]:
    tasks = [task.name for task in problem.tasks]
    return {
        "Efficiency": [
            ["Category", *tasks],
            *([c.name, *map(c.efficiency.get, tasks)] for c in problem.categories),
        ],
        "Demand": [
            ["Week", *tasks],
            *zip(problem.weeks, *(task.demand for task in problem.tasks), strict=True),
        ],
        "Holidays": [
            ["Who", "Holiday", "Weeks", "Earliest", "Latest", "Requested start"],
            *map(astuple, problem.holidays),
        ],
    }
