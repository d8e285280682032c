"""`actuals`: the sheet on which the planner enters what happened."""

from staffplan.workbook_templates.reading.inputs import read_inputs
from staffplan.workbook_templates.reading.sources.source import Source
from staffplan.workbook_templates.schema.errors import refusal
from staffplan.workbook_templates.sheets.actuals import actuals_sheet
from staffplan.workbook_templates.sheets.how_read import HowRead

from .action import NO_REPLANNING, action
from .books import Book
from .job import Job
from .outcome import Outcome


@action
def lay_out_actuals(book: Book, job: Job) -> Outcome:
    return add_actuals(book, book.open(to_write=True), job)


def add_actuals(book: Book, source: Source, job: Job) -> Outcome:
    inputs = read_inputs(source, job.settings)
    if inputs.kind.layout.actuals is None:
        raise refusal(NO_REPLANNING)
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
