"""Time `staffplan solve` as a whole process, and print the runs as a Markdown table."""

import argparse
import contextlib
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

import openpyxl
import psutil

from staffplan import AnnualHoursProblem, WeekTypesProblem


@dataclass(frozen=True)
class Case:
    """`book` is a reference workbook's name, or a function that writes one."""

    name: str
    book: str | Callable[[Path], Path]
    settings: Sequence[str] = ()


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


def run_cases(cases: Sequence[Case], figure: str, number_format: str) -> None:
    """`figure` names a further line of Plan Summary to show."""
    parser = argparse.ArgumentParser()
    parser.add_argument(
        "--workbooks",
        type=Path,
        help="the folder of reference workbooks; without it those cases are left out",
    )
    parser.add_argument("--only", default="", help="run the cases whose name holds this text")
    arguments = parser.parse_args()
    print(f"| Case | Objective | Bound | Gap | Seconds | MB | {figure} |\n|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for case in cases:
            if arguments.only in case.name and (callable(case.book) or arguments.workbooks):
                book = (
                    case.book(folder / "book.xlsx")
                    if callable(case.book)
                    else arguments.workbooks / f"{case.book}.xlsx"
                )
                cells = _measure(book, folder / "plan.xlsx", case.settings, figure, number_format)
                print("|", " | ".join([case.name, *cells]), "|", flush=True)


def _measure(book: Path, output: Path, settings: Sequence[str], figure: str, number_format: str) -> list[str]:
    command = [sys.executable, "-m", "staffplan", "solve", str(book), "-o", str(output), "--json"]
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [*command, *(f"--set={setting}" for setting in settings)],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(member.memory_info().rss for member in (process, *process.children())))
        time.sleep(0.05)
    spent = [f"{time.perf_counter() - started:.1f}", f"{peak / 1e6:.0f}"]
    answer = json.loads(process.communicate()[0])
    if answer["objective"] is None:
        return [answer["status"], "", "", *spent, ""]
    with contextlib.closing(openpyxl.load_workbook(output, read_only=True)) as plan:
        shown = next(row[1] for row in plan["Plan Summary"].values if row and row[0] == figure)
    amounts = [format(answer[key], number_format) for key in ("objective", "bound")]
    return [
        *amounts,
        f"{answer['gap']:.2%}",
        *spent,
        f"{shown:.0%}" if isinstance(shown, int | float) else str(shown),
    ]
