"""The command line. Each command imports what it needs when it runs, so that the clock starts early."""

import io
import json
import signal
import sys
import threading
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .excel import commands as addin_commands
from .exit_codes import BAD_INPUT, OUR_BUG

if TYPE_CHECKING:
    from .outcome import Outcome

_MOST_PROBLEMS_SHOWN = 200

app = typer.Typer(
    help="Workforce plans from Excel workbooks.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.add_typer(addin_commands.app, name="addin")

Book = Annotated[Path, typer.Argument(help="An .xlsx or .xlsm workbook.", show_default=False)]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object on standard output.")]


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
) -> None:
    """Write the examples, solve them and say which files to open."""
    from staffplan.workbook_templates.workbooks import EXAMPLES

    from . import actions

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise typer.BadParameter(f"The folder {folder} cannot be made ({error.strerror}).") from None
    for model in EXAMPLES:
        book = folder / f"{model}.xlsx"
        if book.exists():
            print(f"{book} is already there, and is solved as it stands.")
        else:
            actions.new_workbook(model, book, filled=True)
        outcome = _solve_showing_progress(book, None, {}, time.monotonic())
        if outcome.exit_code:
            _finish(outcome, as_json=False)
        print(
            f"{model}: {outcome.message}\n  Open {outcome.output} for the plan; "
            f"{book.name} holds the inputs alone."
        )


@app.command()
def new(
    model: Annotated[str, typer.Argument(help="The kind of plan, such as annual-hours.", show_default=False)],
    output: Annotated[Path, typer.Argument(metavar="OUT.xlsx", show_default=False)],
    example: Annotated[bool, typer.Option("--example", help="Fill it with an example.")] = False,
) -> None:
    """Write a template to fill in."""
    from . import actions

    actions.new_workbook(model, output, example)
    print(f'Wrote {output}. Begin on its sheet "Start here".')


@app.command()
def solve(
    book: Book,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Default: NAME.plan.xlsx. Name BOOK to update it in place."),
    ] = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds for the whole solve.")] = None,
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar='"Setting=value"', help="Change a setting for this run."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Add the result sheets to a copy of the workbook. Ctrl-C keeps the best plan so far."""
    started = time.monotonic()
    settings: dict[str, object] = {}
    for change in changes or []:
        name, equals, value = change.partition("=")
        if not equals:
            raise typer.BadParameter(
                f'"{change}" has no value. Write it as "Setting=value".', param_hint="--set"
            )
        settings[name.strip()] = value.strip()
    if time_limit is not None:
        settings["Time limit"] = time_limit
    _finish(_solve_showing_progress(book, output, settings, started), as_json)


@app.command()
def check(book: Book, as_json: AsJson = False) -> None:
    """List every problem in a workbook's inputs."""
    from staffplan.workbook_templates.reading.file_source import open_file

    from . import actions

    _finish(actions.check(open_file(book)), as_json)


def _solve_showing_progress(
    book: Path, output: Path | None, settings: dict[str, object], started: float
) -> "Outcome":
    stop = threading.Event()
    previous = signal.signal(signal.SIGINT, lambda *_: stop.set())
    from . import actions
    from .progress import ProgressLine

    line = ProgressLine(sys.stderr)
    try:
        return actions.solve_file(book, output, settings, line, stop, started)
    finally:
        line.clear()
        signal.signal(signal.SIGINT, previous)


def _finish(outcome: "Outcome", as_json: bool) -> None:
    if as_json:
        print(json.dumps(outcome.as_json()))
    elif outcome.exit_code:
        lines = [f"  {problem}" for problem in outcome.problems[:_MOST_PROBLEMS_SHOWN]]
        if len(outcome.problems) > len(lines):
            lines.append(f"  and {len(outcome.problems) - len(lines):,} more; --json lists them all.")
        print(f"{outcome.message} Nothing was written.", *lines, sep="\n", file=sys.stderr)
    else:
        print(outcome.message, *([f"Wrote {outcome.output}"] if outcome.output else []), sep="\n")
    raise typer.Exit(outcome.exit_code)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a name in another script must not fail on an old console
    try:
        app(prog_name="staffplan")
    except Exception as error:
        from staffplan.workbook_templates.problems import InputError

        from .failures import log_failure

        refused = isinstance(error, InputError)
        print(error if refused else log_failure(error), file=sys.stderr)
        sys.exit(BAD_INPUT if refused else OUR_BUG)
