"""Each worker's closing balance: opened with next year, or settled with a leaver."""

from collections.abc import Collection

import numpy as np

from staffplan.solver_core import words
from staffplan.solver_core.models.weekly.balances import Balances

from ..models.weekly.calendar_layout import OPENING_BALANCE
from .draft import CARRIED, DROPPED, TO_DO, Draft


def carry_balances(draft: Draft, balances: Balances, gone: Collection[str]) -> None:
    staff = {name: index for index, name in enumerate(draft.table("Staff").keys) if name not in gone}
    carried = {
        name: round(own, 2) for name, own in zip(balances.workers, balances.carried.tolist(), strict=True)
    }
    column = {index: carried.get(name) or None for name, index in staff.items()}
    draft.fill("Staff", OPENING_BALANCE, column)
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
