"""The Python API."""

import os
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from staffplan.solver_core.engine.run import Options
from staffplan.solver_core.solving import driver
from staffplan.solver_core.solving.result import Progress, Result
from staffplan.workbook_templates.reading.inputs import read_inputs
from staffplan.workbook_templates.reading.sources.file import FileSource
from staffplan.workbook_templates.schema.errors import InputError, InputProblem
from staffplan.workbook_templates.sheets.how_read import HowRead

from .actions import solving
from .actions.books import FileBook
from .actions.job import Job


@dataclass(frozen=True)
class Workbook:
    """A workbook's inputs, ready for `solve`. `warnings` are what was passed over, renamed or implausible."""

    model: str
    problem: Any
    options: Options
    warnings: tuple[InputProblem, ...] = field(default=(), compare=False)


def read_workbook(path: str | os.PathLike[str], settings: Mapping[str, object] | None = None) -> Workbook:
    """Read and check a workbook. `settings` replace those on its Settings sheet. Raises InputError."""
    source = FileSource(Path(path))
    inputs = read_inputs(source, settings or {})
    return Workbook(
        inputs.kind.model.name, inputs.problem, inputs.options, tuple(HowRead.of(inputs).warnings)
    )


def solve(
    problem: object,
    options: Options | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find a plan. Setting `stop` ends the search and keeps the best so far. Raises InputError."""
    options = options or Options()
    if faults := list(driver.find_faults(problem, options)):
        raise InputError(InputProblem(None, None, str(fault)) for fault in faults)
    return driver.solve(problem, options, on_progress, stop)


def solve_workbook(
    path: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    settings: Mapping[str, object] | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """What `staffplan solve` does. Without a plan, nothing is written. Raises InputError."""
    book = FileBook(Path(path), None if output is None else Path(output))
    outcome = solving.solve(book, Job(settings or {}, on_progress, stop))
    if outcome.result is None:
        raise InputError(outcome.problems, outcome.warnings)
    return replace(outcome.result, warnings=tuple(outcome.warnings))
