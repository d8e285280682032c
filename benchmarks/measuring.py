"""Run a solve as a whole process, and measure it."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import openpyxl
import psutil

COLUMNS = ("Objective", "Bound", "Gap", "First plan, s", "To 1%, s", "Total, s", "MB")


@dataclass(frozen=True)
class Case:
    """`book` is a reference workbook's name, or a function that writes one."""

    name: str
    book: str | Callable[[Path], Path]
    settings: Sequence[str] = ()

    def given(self, *settings: str) -> "Case":
        return replace(self, name=", ".join([self.name, *settings]), settings=[*self.settings, *settings])


@dataclass(frozen=True)
class Measured:
    """`megabytes` is the peak over the process and all that it started."""

    answer: Any
    seconds: float
    megabytes: float

    def cells(self) -> list[str]:
        answer = self.answer
        spent = [f"{self.seconds:.1f}", f"{self.megabytes:,.0f}"]
        if answer["objective"] is None:
            return ["refused" if answer["status"] == "invalid" else "no plan", "", "", "", "", *spent]
        amounts = [
            format(answer[key], ".6f" if 0 < answer["objective"] < 1 else ",.0f")
            for key in ("objective", "bound")
        ]
        moments = [f"{answer[key]:.1f}" if key in answer else "–" for key in ("first", "close")]
        return [*amounts, f"{answer['gap']:.2%}", *moments, *spent]


@dataclass(frozen=True)
class Bench:
    """`only` keeps the cases whose name holds it."""

    folder: Path
    workbooks: Path | None
    only: str

    @property
    def plan(self) -> Path:
        return self.folder / "plan.xlsx"

    def chosen(self, cases: Iterable[Case]) -> list[Case]:
        return [case for case in cases if self.only in case.name and (callable(case.book) or self.workbooks)]

    def solve(self, case: Case) -> Measured:
        book = (
            case.book(self.folder / "book.xlsx")
            if callable(case.book)
            else Path(self.workbooks or "", f"{case.book}.xlsx")
        )
        return measure("benchmarks.probe", time.time(), book, self.plan, *case.settings)

    def summary_figure(self, name: str) -> Any:
        with contextlib.closing(openpyxl.load_workbook(self.plan, read_only=True)) as plan:
            return next(row[1] for row in plan["Plan Summary"].values if row and row[0] == name)

    def tabulate(self, cases: Iterable[Case]) -> None:
        print_heading("Case", *COLUMNS)
        for case in self.chosen(cases):
            print_row(case.name, *self.solve(case).cells())


def measure(module: str, *arguments: object, cores: int | None = None) -> Measured:
    """The module must print JSON. `cores` limits the processors that it may use."""
    started = time.perf_counter()
    peak = 0
    with tempfile.TemporaryFile() as output:
        process = psutil.Popen(
            [sys.executable, "-m", module, *map(str, arguments)], stdout=output, stderr=subprocess.DEVNULL
        )
        if cores:
            process.cpu_affinity(process.cpu_affinity()[:cores])
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(
                    peak,
                    sum(member.memory_info().rss for member in (process, *process.children(recursive=True))),
                )
            time.sleep(0.05)
        output.seek(0)
        return Measured(json.load(output), time.perf_counter() - started, peak / 1e6)


def print_heading(*columns: str) -> None:
    print()
    print_row(*columns)
    print("|---|" + "--:|" * (len(columns) - 1))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
