"""What the commands, the buttons and the API do. Each of those only supplies a workbook and a job."""

import functools
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Concatenate, ParamSpec

from staffplan.solver_core import replanning, solving, words
from staffplan.solver_core.result import Result
from staffplan.solver_core.revision import CHANGES, Revised
from staffplan.workbook_templates.actuals import actuals_sheet
from staffplan.workbook_templates.how_read import HowRead
from staffplan.workbook_templates.inputs import check_room_for_results, read_inputs
from staffplan.workbook_templates.old_plan import OldPlan, position_of
from staffplan.workbook_templates.plan_report import plan_sheets
from staffplan.workbook_templates.problems import InputError, InputProblem, refusal
from staffplan.workbook_templates.record import Record
from staffplan.workbook_templates.sheets import Sheet
from staffplan.workbook_templates.summary import headline
from staffplan.workbook_templates.template import template
from staffplan.workbook_templates.workbook_model import Inputs
from staffplan.workbook_templates.workbooks import EXAMPLES, WORKBOOKS
from staffplan.workbook_templates.writing.files import check_writable, replacing
from staffplan.workbook_templates.writing.graft import without_selection
from staffplan.workbook_templates.writing.render import render

from .books import Book, check_suffix
from .job import Job
from .outcome import Outcome

P = ParamSpec("P")
IMPOSSIBLE = "No plan can meet the rules."
_NO_REPLANNING = (
    "A profiles plan has no weeks to go on from. To replan, enter today's "
    "people on Current staff, set Plan year "
    "to the new year, and solve: Plan Transition shows the way there."
)


def action(act: Callable[Concatenate[Book, Job, P], Outcome]) -> Callable[Concatenate[Book, Job, P], Outcome]:
    """Bad input becomes an outcome, and every outcome says how long it took and what was written."""

    @functools.wraps(act)
    def run(book: Book, job: Job, /, *arguments: P.args, **named: P.kwargs) -> Outcome:
        try:
            outcome = act(book, job, *arguments, **named)
        except InputError as error:
            outcome = Outcome(
                status="invalid",
                message=f"{words.count(len(error.problems), 'problem')} to mend first.",
                problems=error.problems,
                warnings=error.warnings,
            )
        return replace(
            outcome,
            seconds=job.seconds,
            output=book.output,
            message=" ".join([outcome.message, *book.remarks, *book.warnings]),
            warnings=[*outcome.warnings, *(InputProblem(None, None, text) for text in book.warnings)],
        )

    return run


@action
def solve(book: Book, job: Job) -> Outcome:
    source = book.open(to_write=True)
    inputs, earlier = read_inputs(source, job.settings), source.result_sheets
    check_room_for_results(source, list(inputs.kind.result_sheets))
    result = solving.solve(inputs.problem, inputs.options, job.on_progress, job.stop, job.started)
    return _deliver(
        book, inputs, result, [] if result.objective is None else plan_sheets(inputs, result, earlier)
    )


@action
def replan(book: Book, job: Job, when: str) -> Outcome:
    source = book.open(to_write=True)
    inputs, earlier, record = read_inputs(source, job.settings), source.result_sheets, Record.read(source)
    if inputs.kind.layout.actuals is None:
        raise refusal(_NO_REPLANNING)
    if not OldPlan.is_in(inputs):
        raise refusal("This workbook holds no plan to go on from. Solve it first, and replan the result.")
    check_room_for_results(source, [*inputs.kind.result_sheets, CHANGES])
    start, old = position_of(inputs, when), OldPlan(inputs)
    more = [] if inputs.actuals_sheet else [actuals_sheet(inputs)]
    task = old.replanning(start)
    verdict = (
        replanning.Verdict(record.objective, record.bound, record.pardons)
        if record and record.holds_for(inputs, task)
        else None
    )
    result = replanning.replan(task, inputs.options, verdict, job.on_progress, job.stop, job.started)
    if not isinstance(plan := result._plan, Revised):
        return _deliver(book, inputs, result, [])
    outcome = _deliver(book, inputs, result, [*plan_sheets(inputs, result, earlier), *more])
    return replace(
        outcome, problems=[old.at(breach.at, breach.message, prefer_actuals=True) for breach in plan.reported]
    )


@action
def lay_out_actuals(book: Book, job: Job) -> Outcome:
    source = book.open(to_write=True)
    inputs = read_inputs(source, job.settings)
    if inputs.kind.layout.actuals is None:
        raise refusal(_NO_REPLANNING)
    found = inputs.actuals_sheet
    book.keep([*filter(None, [found]), *source.result_sheets])
    if found:
        book.write([])
        return Outcome(
            status=None,
            model=inputs.kind.model.name,
            message=f"The sheet {found} is already there. Fill it in, and replan.",
            warnings=HowRead.of(inputs).warnings,
        )
    book.write([actuals_sheet(inputs)])
    return Outcome(
        status=None,
        model=inputs.kind.model.name,
        message="The sheet Actuals is ready. Enter what differed from the plan, and replan.",
        warnings=HowRead.of(inputs).warnings,
    )


def new_workbook(model: str, path: Path, filled: bool) -> None:
    """With `filled`, `model` may also name one of a model's further examples."""
    known = EXAMPLES if filled else WORKBOOKS
    if model not in known:
        choices = words.listing(list(known), most=20, last="or")
        raise refusal(f'There is no model "{model}". {words.suggestion(model, known, f"Choose {choices}.")}')
    example = known[model].examples[model]() if filled else known[model].skeleton
    check_suffix(path, ".xlsx")
    check_writable(path)
    if path.exists():
        raise refusal(f"{path} already exists. Choose another name, or delete it first.")
    with replacing(path) as file:
        without_selection(render(template(known[model], example)), file)


def why_no_plan(inputs: Inputs, result: Result) -> tuple[str, list[InputProblem]]:
    if result.status == "infeasible":
        return IMPOSSIBLE, [inputs.locate(fault) for fault in result._faults]
    if result.ending == "interrupted":
        return "Stopped before any plan was found.", []
    return (
        f"No plan was found in {words.number(inputs.options.time_limit)} seconds. Raise the Time limit.",
        [],
    )


def _deliver(book: Book, inputs: Inputs, result: Result, sheets: list[Sheet]) -> Outcome:
    if sheets:
        book.write(sheets)
    message, problems = (headline(sheets[0]), []) if sheets else why_no_plan(inputs, result)
    return Outcome(
        status=result.status,
        message=message,
        model=result.model,
        result=result,
        problems=problems,
        warnings=HowRead.of(inputs, result._plan).warnings,
    )
