"""What an annual-hours plan hands on: each worker's balance, and their closing weeks."""

from collections.abc import Collection
from typing import Any

import numpy as np

from staffplan.solver_core import words
from staffplan.solver_core.models.annual_hours.plan import AnnualHoursPlan
from staffplan.solver_core.models.weekly.attendance import Attendance

from ..models.annual_hours.layout import PREVIOUS_HOURS, STAFF
from .draft import CARRIED, DROPPED, TO_DO, Draft
from .weekly import roll_weeks

_FEWEST_CLOSING_WEEKS = 12
_OPENING_BALANCE = next(column for column in STAFF.columns if column.field == "opening_balance")


def roll_hours(draft: Draft, plan: AnnualHoursPlan) -> None:
    _, gone = roll_weeks(draft)
    staff = {name: index for index, name in enumerate(draft.table("Staff").keys) if name not in gone}
    _balances(draft, plan, staff)
    _closing_weeks(draft, plan, staff)


def _balances(draft: Draft, plan: AnnualHoursPlan, staff: dict[str, int]) -> None:
    balances = plan.balances
    carried = {
        name: round(own, 2) for name, own in zip(balances.workers, balances.carried.tolist(), strict=True)
    }
    column = {index: carried.get(name) or None for name, index in staff.items()}
    draft.fill("Staff", _OPENING_BALANCE, column)
    count = sum(value is not None for value in column.values())
    carry = (
        f"An Opening balance for {words.count(count, 'worker')}." if count else "No balance is left to carry."
    )
    paid = float(balances.paid.sum())
    overtime = f" The {words.number(paid)} hours of overtime are taken to be paid." * (paid > 0.005)
    draft.say(CARRIED, "Staff", carry + overtime)
    for place, name in enumerate(balances.workers):
        days = float(np.nan_to_num(balances.leave_left[place, -1]).round(2))
        leave = f"{words.count(abs(days), 'day')} of leave {'left' if days > 0 else 'overdrawn'}"
        if name not in staff:
            hours = f"{words.count(abs(carried[name]), 'hour')} {'behind' if carried[name] < 0 else 'ahead'}"
            extra = float(balances.paid[place])
            terms = [
                hours,
                *[f"{words.count(extra, 'hour')} of overtime"] * bool(extra),
                *[leave] * bool(days),
            ]
            is_open = carried[name] or days or extra
            text = f"{name} has left with {words.listing(terms)}." + " Settle that." * bool(is_open)
            draft.say(TO_DO if is_open else DROPPED, "Staff", text)
        elif days:
            draft.say(
                TO_DO,
                "Staff",
                f"{name} has {leave}. Leave is not carried over: change Leave days if it should be.",
            )


def _closing_weeks(draft: Draft, plan: AnnualHoursPlan, staff: Collection[str]) -> None:
    """As many as the rules look back on. Those before a joiner's first are blank."""
    problem = plan.problem
    rules = problem.rules
    reach = max(rules.rolling_weeks or 0, (rules.hard_block_weeks or 0) + (rules.rest_weeks or 0))
    first = max(0, len(problem.weeks) - int(max(reach, _FEWEST_CLOSING_WEEKS)))
    employed = Attendance.of(problem).employed[:, first:] > 0
    rows: list[list[Any]] = [
        [worker.name, *(hours if is_in else None for hours, is_in in zip(own, weeks, strict=True))]
        for worker, own, weeks in zip(problem.workers, plan.hours[:, first:].tolist(), employed, strict=True)
        if worker.name in staff and weeks.any()
    ]
    draft.draw(PREVIOUS_HOURS, rows, list(problem.weeks[first:]))
    weeks = words.count(len(problem.weeks) - first, "week")
    draft.say(CARRIED, PREVIOUS_HOURS.name, f"Each worker's hours in the last {weeks}.")
