"""Replanning beside solving, and a batch on one core and on two."""

import shutil
from pathlib import Path

import openpyxl

from . import annual_hours_cases, profiles_cases
from .measuring import Bench, measure, print_heading, print_row
from .models import reference


def replan(bench: Bench) -> None:
    """The first task rises by 20% in weeks 41 to 44, and the plan is revised from week 14."""
    print_heading(
        "Case",
        "First solve, s",
        "Unchanged replan, s",
        "Solve after the rise, s",
        "Replan, s",
        "Open cells changed",
    )
    names = ("annual-hours-40", "annual-hours-250", "week-types-5", "week-types-250")
    for case in bench.chosen(map(reference, names)):
        output = ["-o", bench.folder / "next.xlsx", "--json"]
        runs = [bench.solve(case), measure("staffplan", "replan", bench.plan, "--from", 14, *output)]
        book = openpyxl.load_workbook(bench.plan)
        for row in book["Demand"].iter_rows():
            if row[0].value in range(41, 45):
                row[1].value = 1.2 * float(str(row[1].value))
        book.save(bench.plan)
        runs += [
            measure("staffplan", *command, bench.plan, *output)
            for command in (["solve"], ["replan", "--from", "14"])
        ]
        result = openpyxl.load_workbook(bench.folder / "next.xlsx")
        changed, workers = (result[name].max_row - 4 for name in ("Plan Changes", "Plan Hours"))
        print_row(case.name, *(f"{run.seconds:.1f}" for run in runs), f"{changed / (39 * workers):.1%}")


def batch(bench: Bench) -> None:
    print_heading("Workbooks", "Cores", "Seconds", "MB", "With a plan")
    for count, cores in ((200, 1), (200, 2), (20, 2)):
        folder = _small_workbooks(bench.folder / "in", count)
        run = measure("staffplan", "batch", folder, "-o", folder / "plans", "--json", cores=cores)
        planned = sum(answer["objective"] is not None for answer in run.answer)
        print_row(count, cores, f"{run.seconds:.1f}", f"{run.megabytes:.0f}", planned)


def _small_workbooks(folder: Path, count: int) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for number in range(count):
        if number % 4:
            profiles_cases.write_workbook(profiles_cases.random_case(2, 4, number), folder / f"{number}.xlsx")
        else:
            annual_hours_cases.write_workbook(
                annual_hours_cases.paper_case(3, 0, 0.6 + number / 2000), folder / f"{number}.xlsx"
            )
    return folder
