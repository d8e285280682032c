"""`solve` and `replan`. Typer is slow to start, so plain calls go without it."""

import argparse
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NoReturn

from .terminal import finish, job_here

# Typer expands these on Windows.
_EXPANDED = re.compile(r"[*?[~$]|%.*%")


def plan(
    book: Path,
    output: Path | None,
    time_limit: float | None,
    changes: Sequence[str] | None,
    as_json: bool,
    when: str | None = None,
) -> NoReturn:
    """With `when`, a replan."""
    with job_here(changes, time_limit) as job:
        from ..actions.books import FileBook

        if when is None:
            from ..actions.solving import solve

            outcome = solve(FileBook(book, output), job)
        else:
            from ..actions.replanning import replan

            outcome = replan(FileBook(book, output), job, when)
    finish(outcome, as_json)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def plain_call(arguments: Sequence[str]) -> Callable[[], NoReturn] | None:
    """None for all that is left to Typer: other commands, help, mistakes, and anything unusual."""
    if not arguments or arguments[0] not in ("solve", "replan") or any(map(_EXPANDED.search, arguments)):
        return None
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("book", type=Path)
    parser.add_argument("--output", "-o", type=Path)
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--set", dest="changes", action="append")
    parser.add_argument("--json", dest="as_json", action="store_true")
    if arguments[0] == "replan":
        parser.add_argument("--from", dest="when", required=True)
    try:
        given = parser.parse_args(arguments[1:])
    except ValueError:
        return None
    return partial(plan, **vars(given)) if all("=" in change for change in given.changes or ()) else None
