"""The command line. Each command imports what it needs when it runs, so that the clock starts early."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from ..excel import commands as addin_commands
from .planning import plan
from .terminal import finish, job_here, settings_of

app = typer.Typer(
    help="Workforce plans from Excel workbooks.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.add_typer(addin_commands.app, name="addin")

Book = Annotated[
    Path, typer.Argument(help="A workbook: .xlsx, .xlsm, .xls, .xlsb or .ods.", show_default=False)
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON on standard output.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="Default: NAME.plan.xlsx. Name BOOK to update it in place."),
]
TimeLimit = Annotated[float | None, typer.Option(help="Seconds for each whole solve.")]
Changes = Annotated[
    list[str] | None, typer.Option("--set", metavar='"Setting=value"', help="Change a setting for this run.")
]
Jobs = Annotated[
    int | None, typer.Option(min=1, help="How many to solve at once. Default: one for each core.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")]


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"staffplan {version('staffplan')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write.")] = Path("staffplan-demo"),
    time_limit: TimeLimit = None,
) -> None:
    """Write the examples, solve them and say which files to open."""
    from staffplan.workbook_templates.models.register import EXAMPLES

    from ..actions import creating, solving
    from ..actions.books import FileBook

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise typer.BadParameter(f"The folder {folder} cannot be made ({error.strerror}).") from None
    for model in EXAMPLES:
        book = folder / f"{model}.xlsx"
        if book.exists():
            print(f"{book} is already there, and is solved as it stands.")
        else:
            creating.new_workbook(model, book, filled=True)
        with job_here(time_limit=time_limit) as job:
            outcome = solving.solve(FileBook(book), job)
        if outcome.exit_code:
            finish(outcome, as_json=False)
        print(
            f"{model}: {outcome.message}\n  Open {outcome.output} for the plan; "
            f"{book.name} holds the inputs alone."
        )
    print(f"Next, compare its scenarios: staffplan compare {folder / 'annual-hours-bargaining.xlsx'}")


@app.command()
def new(
    model: Annotated[str, typer.Argument(help="The kind of plan, such as annual-hours.", show_default=False)],
    output: Annotated[Path, typer.Argument(metavar="OUT.xlsx", show_default=False)],
    example: Annotated[bool, typer.Option("--example", help="Fill it with an example.")] = False,
    rules: Annotated[
        str | None,
        typer.Option(metavar="COUNTRY", help="Fill in the limits of eu, uk, france, germany or spain."),
    ] = None,
) -> None:
    """Write a template to fill in."""
    from ..actions import creating

    creating.new_workbook(model, output, example, rules)
    print(f'Wrote {output}. Begin on its sheet "Start here".')
    if rules:
        print("Its limits are a starting point and no legal advice. Each cites its article: check them.")


@app.command()
def add(
    book: Book,
    sheet: Annotated[str, typer.Argument(help='Such as Availability or "Fixed hours".', show_default=False)],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Default: BOOK itself.")] = None,
    as_json: AsJson = False,
) -> None:
    """Add an optional sheet, laid out for filling in. One that is there already is left as it is."""
    from ..actions import adding, job

    finish(adding.add_sheet(adding.book_to_add_to(book, output), job.Job(), sheet), as_json)


@app.command()
def solve(
    book: Book,
    output: Output = None,
    time_limit: TimeLimit = None,
    changes: Changes = None,
    as_json: AsJson = False,
) -> None:
    """Add the result sheets to a copy of the workbook. Ctrl-C keeps the best plan so far."""
    plan(book, output, time_limit, changes, as_json)


@app.command()
def check(book: Book, as_json: AsJson = False) -> None:
    """List the problems in a workbook's inputs, and the rules that its plan breaks."""
    from ..actions import books, checking, job

    finish(checking.check(books.FileBook(book), job.Job()), as_json)


@app.command()
def actuals(book: Book, output: Output = None, as_json: AsJson = False) -> None:
    """Add the sheet Actuals, laid out for entering what really happened."""
    from ..actions import actuals, books, job

    finish(actuals.lay_out_actuals(books.FileBook(book, output), job.Job()), as_json)


@app.command()
def replan(
    book: Book,
    when: Annotated[
        str,
        typer.Option(
            "--from", metavar="WHEN", help="The first week or period that may change, or a date in it."
        ),
    ],
    output: Output = None,
    time_limit: TimeLimit = None,
    changes: Changes = None,
    as_json: AsJson = False,
) -> None:
    """Go on from the workbook's plan: the past stays, and the rest changes as little as the cost allows."""
    plan(book, output, time_limit, changes, as_json, when)


@app.command()
def statements(
    book: Book,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for them.")],
    changes: Changes = None,
    as_json: AsJson = False,
) -> None:
    """Write a printable page and a calendar file for each worker, with nothing of anyone else in them."""
    from ..actions import books, handing_out, job

    finish(handing_out.statements(books.FileBook(book), job.Job(settings_of(changes)), output), as_json)


@app.command()
def rollover(
    book: Book,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="NEXT", help="A new file.")],
    when: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="WHEN",
            help="For contracts: the first period that stays. Default: the first that is still open.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write the next year's workbook from a plan, or for contracts drop the closed periods."""
    from ..actions import books, job, rolling_over

    finish(rolling_over.rollover(books.FileBook(book), job.Job(), output, when), as_json)


@app.command()
def compare(
    book: Book,
    output: Output = None,
    time_limit: TimeLimit = None,
    changes: Changes = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Solve the workbook and each of its scenarios, into Plan Scenarios."""
    with job_here(changes, time_limit) as job:
        from ..actions import books, comparing

        outcome = comparing.compare(books.FileBook(book, output), job, jobs, scheduler)
    finish(outcome, as_json)


@app.command()
def batch(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Workbooks, and folders of them.", show_default=False),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the plans.")],
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    time_limit: TimeLimit = None,
    changes: Changes = None,
    timeout: Annotated[
        float,
        typer.Option(min=1, help="Give up on a workbook after this many seconds without a sign of life."),
    ] = 300,
    as_json: AsJson = False,
) -> None:
    """Solve many workbooks. Run again, it does only what is missing or changed."""
    with job_here(changes, time_limit) as job:
        from ..batch.running import Batch

        run = Batch(paths, output, job, timeout, sys.stderr)
        entries = run.solve(jobs, scheduler)
    print(json.dumps([entry.answer for entry in entries]) if as_json else run.verdict)
    raise typer.Exit(max(entry.exit_code for entry in entries))
