"""What the commands, the buttons and the API do. Each only supplies a workbook and a place to write."""

import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

from staffplan.solver_core import solving, words
from staffplan.solver_core.result import Progress
from staffplan.workbook_templates.inputs import check_room_for_results, read_inputs
from staffplan.workbook_templates.problems import InputError, refusal
from staffplan.workbook_templates.problems_sheet import PROBLEMS, problems_sheet
from staffplan.workbook_templates.reading.file_source import open_file
from staffplan.workbook_templates.reading.source import Source
from staffplan.workbook_templates.sheets import Sheet
from staffplan.workbook_templates.summary import headline
from staffplan.workbook_templates.template import template
from staffplan.workbook_templates.workbooks import EXAMPLES, WORKBOOKS
from staffplan.workbook_templates.writing.files import check_writable, replacing
from staffplan.workbook_templates.writing.graft import graft, without_selection
from staffplan.workbook_templates.writing.render import render

from .outcome import Outcome

_IMPOSSIBLE = "No plan can meet the rules."


def check(opening: AbstractContextManager[Source]) -> Outcome:
    started = time.monotonic()
    try:
        with opening as source:
            inputs = read_inputs(source, {})
    except InputError as error:
        return refused(error, started)
    problems = [inputs.locate(fault) for fault in inputs.kind.model.find_impossibilities(inputs.problem)]
    return Outcome(
        status="infeasible" if problems else None,
        seconds=time.monotonic() - started,
        message=_IMPOSSIBLE if problems else " ".join(["The inputs are in order.", *inputs.remarks]),
        model=inputs.kind.model.name,
        problems=problems,
    )


def solve(
    opening: AbstractContextManager[Source],
    write: Callable[[Sequence[Sheet]], None],
    settings: Mapping[str, object],
    on_progress: Callable[[Progress], None] | None,
    stop: threading.Event | None,
    started: float,
) -> Outcome:
    """Read, solve and, only if there is a plan, write."""
    try:
        with opening as source:
            inputs = read_inputs(source, settings)
            check_room_for_results(source, list(inputs.kind.result_sheets))
            had_problems = PROBLEMS in source.result_sheets
        result = solving.solve(inputs.problem, inputs.options, on_progress, stop, started)
        if result.objective is not None:
            sheets = inputs.kind.report(inputs, result)
            write([*sheets, *[problems_sheet("", [])] * had_problems])
            message = headline(sheets[0])
        elif result.status == "infeasible":
            message = _IMPOSSIBLE
        elif result.ending == "interrupted":
            message = "Stopped before any plan was found."
        else:
            message = (
                "No plan was found in "
                f"{words.number(inputs.options.time_limit)} seconds. Raise the "
                "Time limit."
            )
    except InputError as error:
        return refused(error, started)
    return Outcome(
        status=result.status,
        seconds=time.monotonic() - started,
        message=message,
        model=result.model,
        result=result,
        problems=[inputs.locate(fault) for fault in result._faults],
    )


def solve_file(
    path: Path,
    output: Path | None,
    settings: Mapping[str, object],
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    started: float | None = None,
) -> Outcome:
    started = time.monotonic() if started is None else started
    suffix = ".xlsm" if path.suffix.lower() == ".xlsm" else ".xlsx"
    target = output or path.parent / f"{path.stem.removesuffix('.plan')}.plan{suffix}"
    try:
        if path.is_file():
            _check_suffix(target, suffix)
            check_writable(target)
    except InputError as error:
        return refused(error, started)

    def write(sheets: Sequence[Sheet]) -> None:
        with replacing(target) as file, path.open("rb") as original:
            graft(original, sheets, file)

    outcome = solve(open_file(path), write, settings, on_progress, stop, started)
    return (
        replace(outcome, output=target)
        if outcome.result and outcome.result.objective is not None
        else outcome
    )


def new_workbook(model: str, path: Path, filled: bool, overwrite: bool = False) -> None:
    """With `filled`, `model` may also name one of a model's further examples."""
    known = EXAMPLES if filled else WORKBOOKS
    if model not in known:
        choices = words.listing(list(known), most=20, last="or")
        raise refusal(f'There is no model "{model}". {words.suggestion(model, known, f"Choose {choices}.")}')
    example = known[model].examples[model]() if filled else known[model].skeleton
    _check_suffix(path, ".xlsx")
    check_writable(path)
    if path.exists() and not overwrite:
        raise refusal(f"{path} already exists. Choose another name, or delete it first.")
    with replacing(path) as file:
        without_selection(render(template(known[model], example)), file)


def refused(error: InputError, started: float) -> Outcome:
    message = f"{words.count(len(error.problems), 'problem')} to mend first."
    return Outcome(
        status="invalid", seconds=time.monotonic() - started, message=message, problems=error.problems
    )


def _check_suffix(path: Path, suffix: str) -> None:
    if path.suffix.lower() != suffix and not path.is_dir():
        raise refusal(f"Excel would not open {path.name}. Give it the ending {suffix}.")
