"""A batch on one core and on two."""

import shutil
from pathlib import Path

from . import annual_hours_cases, profiles_cases
from .measuring import Bench, measure, print_heading, print_row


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
