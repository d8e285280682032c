"""What in the calendar may keep a worker from meeting a contract, and their sum in words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from staffplan.solver_core import words
from staffplan.solver_core.faults import Fault

from ..weekly.problem import EVERYONE
from .dues import Dues
from .problem import AnnualHoursProblem


class Suspect(NamedTuple):
    """`without` is the problem of this worker alone, less what `cells` hold."""

    name: str
    cells: list[Fault]
    without: AnnualHoursProblem


def suspects(problem: AnnualHoursProblem, index: int) -> Iterator[Suspect]:
    """Each by itself, the most personal first, and then all together."""
    worker = problem.workers[index]
    names = (worker.name, worker.category, EVERYONE)
    spells = [spell for spell in problem.availability if spell.worker in names]
    alone = replace(problem, workers=[worker], availability=spells, max_on_holiday={})
    rows = {place: row for place, row in enumerate(problem.absences) if row.who in names}
    closures = [place for place, row in rows.items() if row.who == EVERYONE and row.is_leave]
    own = [place for place in rows if place not in closures]
    ends = [field for field in ("start", "end") if getattr(worker, field) is not None]
    level = replace(worker, opening_balance=0)
    each = [
        Suspect(
            "this opening balance",
            [Fault("", "workers", index, "opening_balance")] * bool(worker.opening_balance),
            replace(alone, workers=[level]),
        ),
        Suspect(
            "this absence",
            [Fault("", "absences", place, "first") for place in own],
            replace(alone, absences=[rows[place] for place in closures]),
        ),
        Suspect(
            "this part of the year",
            [Fault("", "workers", index, field) for field in ends],
            replace(alone, workers=[replace(worker, start=None, end=None)]),
        ),
        Suspect(
            "the days that are closed",
            [Fault("", "absences", place, "first") for place in closures]
            + [Fault("", "public_holidays")] * bool(problem.public_holidays),
            replace(alone, absences=[rows[place] for place in own], public_holidays=None),
        ),
    ]
    found = [suspect for suspect in each if suspect.cells]
    yield from found
    if len(found) > 1:
        yield Suspect(
            words.listing([suspect.name for suspect in found]),
            [cell for suspect in found for cell in suspect.cells],
            replace(alone, workers=[replace(level, start=None, end=None)], absences=(), public_holidays=None),
        )


def sum_in_words(dues: Dues, index: int) -> str:
    """Such as "550 hours to work (850 for 50% of the year, less 300 credited) in 16.4 weeks"."""
    part = dues.attendance.part_of_year[index]
    opening = dues.opening[index]
    credited = dues.credited[index].sum()
    terms = [f"{words.number(dues.owed[index])} for {f'{part:.0%} of ' * bool(part < 1)}the year"]
    if opening:
        terms.append(f"{'less' if opening > 0 else 'plus'} {words.number(abs(opening))} from last year")
    if credited:
        terms.append(f"less {words.number(credited)} credited")
    weeks = dues.attendance.available[index].sum() - sum(leave.weeks for leave in dues.rooms[index].leaves)
    how = f" ({', '.join(terms)})" * bool(part < 1 or len(terms) > 1)
    return (
        f"{words.number(dues.to_work[index])} hours to work{how} in about "
        f"{words.count(round(max(weeks, 0), 1), 'working week')}"
    )
