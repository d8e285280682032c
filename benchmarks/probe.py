"""Solve one workbook as the command does, and print when the first plan and a 1% gap were reached."""

import json
import sys
import time
from pathlib import Path

from staffplan.solver_core.solving.result import Progress


def main(launched: str, book: str, output: str, *changes: str) -> None:
    started = time.monotonic() - (time.time() - float(launched))
    from staffplan.actions import books, job, solving

    moments: dict[str, float] = {}

    def note(progress: Progress) -> None:
        for name, reached in (
            ("first", progress.gap is not None),
            ("close", progress.gap is not None and progress.gap <= 0.01),
        ):
            if reached:
                moments.setdefault(name, progress.seconds)

    settings = dict(change.split("=") for change in changes)
    outcome = solving.solve(books.FileBook(Path(book), Path(output)), job.Job(settings, note, None, started))
    if (result := outcome.result) and result.objective is not None:
        note(Progress(stage="", objective=result.objective, bound=0, gap=result.gap, seconds=result.seconds))
    print(json.dumps(outcome.as_json() | moments))


if __name__ == "__main__":
    main(*sys.argv[1:])
