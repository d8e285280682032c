"""The weeks or periods of Demand, which all other sheets refer to."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from staffplan.solver_core import words

from ..problems import InputProblem
from .table import InputTable
from .values import dates_meant


def settle_labels(table: InputTable) -> list[InputProblem]:
    return [*_read_text_as_dates(table), *_gaps(table)]


def _read_text_as_dates(table: InputTable) -> Iterator[InputProblem]:
    """A column is typed one way throughout, so one 25/01 settles every 04/01."""
    keys = table.keys
    readings = [
        [dates_meant(key, (order,)) if isinstance(key, str) else {key} for key in keys]
        for order in ("dm", "md")
    ]
    whole = [
        [days.pop() for days in own]
        for own in readings
        if all(days and isinstance(min(days), date) for days in own)
    ]
    if len(whole) == 2 and whole[0] != whole[1]:
        index = next(place for place, (one, other) in enumerate(zip(*whole, strict=True)) if one != other)
        either = f"{words.label(whole[0][index])} or {words.label(whole[1][index])}"
        yield InputProblem(
            table.sheet,
            table.cell(index, None),
            f'The text "{keys[index]}" could mean {either}. Retype these as dates.',
        )
    elif whole:
        for row, day in zip(table.rows, whole[0], strict=True):
            row.values[next(iter(row.values))] = day


def _gaps(table: InputTable) -> Iterator[InputProblem]:
    """Where labels count up by one, or dates by a week, a jump is a row left out."""

    def step(before: object, after: object) -> float | None:
        if isinstance(before, date) and isinstance(after, date):
            return (after - before).days / 7
        return (
            int(str(after)) - int(str(before)) if str(before).isdecimal() and str(after).isdecimal() else None
        )

    keys = table.keys
    steps = [step(before, after) for before, after in pairwise(keys)]
    if len(set(keys)) == len(keys) and steps.count(1) >= max(3, 0.75 * len(steps)):
        for index, jump in enumerate(steps):
            if jump is not None and 1 < jump < 20 and jump % 1 == 0:
                between = f"{words.label(keys[index])} and {words.label(keys[index + 1])}"
                yield InputProblem(
                    table.sheet, table.cell(index + 1, None), f"A row is missing between {between}. Add it."
                )
