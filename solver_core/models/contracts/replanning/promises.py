"""Hires that were typed over a plan: exactly that many begin that contract in that period."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from staffplan.solver_core import words
from staffplan.solver_core.faults import Place
from staffplan.solver_core.solving.model import Keeper
from staffplan.solver_core.solving.promises import Edits, Note, Promise, Promises
from staffplan.solver_core.solving.revision import Replanning

from ..problem import ContractsProblem
from .restoring import HIRING, on_offer

_LOOSE = {"Plan Staffing": ("Regular", "regular worker"), "Plan Production": ("Produced", "unit")}


def _settle(replanning: Replanning, edits: Edits, barred: Mapping[Place, str]) -> Replanning:
    periods = list(replanning.problem.periods)
    still_open = set(periods[replanning.start :])
    rows: dict[Any, Mapping[Any, Any]] = dict(replanning.old[HIRING])
    kept, refused = [], []
    for key, row in replanning.old[HIRING].items():
        at = Place(HIRING, key, "Hired")
        ending = Place(HIRING, key, "Last period")
        is_new = at in edits.before
        if key[0] not in still_open or not (is_new or ending in edits.before or at in edits.promised):
            continue
        contract = on_offer(replanning.problem, key)
        last = periods.index(key[0]) + int(contract.length) - 1 if contract else 0
        is_retyped = contract is not None and edits.before.get(ending) is not None and last < len(periods)
        if is_retyped and row.get("Last period", periods[last]) != periods[last]:
            message = (
                f"This last period cannot stand: {key[3]} from period {words.label(key[0])} is a firm "
                f"contract, and runs to period {words.label(periods[last])}. Choose another contract."
            )
            refused.append(Note(ending, message))
        hired = row.get("Hired")
        if hired is not None and (is_new or at in edits.promised):
            what = (
                f"The {words.count(hired, 'hire')} on {key[3]} for {key[1]}, {key[2]} in period "
                f"{words.label(key[0])}"
            )
            promise = Promise(at, hired, what, at, is_new)
            if contract is None:
                reason = "that contract is not on offer for this product and stage. Check it on Contracts."
            elif hired and last >= len(periods):
                reason = (
                    "the contract would run past the last period. Add periods to Demand, or hire earlier."
                )
            else:
                reason = barred.get(at, "")
            if not reason:
                kept.append(promise)
                rows[key] = {"Hired": hired}
                continue
            refused.append(promise.refused(reason))
        rows[key] = {"Hired": edits.before.get(at, hired) or 0}
    loose = [
        Promise(at, value, f"The {words.count(value, _LOOSE[at.table][1])} for {_line(at)}", at)
        for at in edits.before
        if at.table in _LOOSE and at.key[0] in still_open and at.column == _LOOSE[at.table][0]
        if (value := replanning.old[at.table].get(at.key, {}).get(at.column)) is not None
    ]
    return replace(
        replanning,
        old={**replanning.old, HIRING: rows},
        shown=replanning.old,
        promises=Promises(kept, refused, loose=loose),
    )


def _line(at: Place) -> str:
    return f"{', '.join(map(str, at.key[1:]))} in period {words.label(at.key[0])}"


def _guess(replanning: Replanning) -> Edits:
    """A row was typed if it has no Cost, or the Cost of another number of hires."""
    problem: ContractsProblem = replanning.problem
    before = {}
    for key, row in replanning.old[HIRING].items():
        contract = on_offer(problem, key)
        each = contract.wage * contract.length + contract.training_cost if contract else 0
        if "Cost" not in row:
            before[Place(HIRING, key, "Hired")] = 0
        elif each and abs((was := round(row["Cost"] / each)) * each - row["Cost"]) < 0.01:
            before |= {Place(HIRING, key, "Hired"): was} if was != row.get("Hired") else {}
    return Edits(before)


KEEPER = Keeper(
    settle=_settle,
    guess=_guess,
    leaves_no_plan="with it no plan can meet the demand. Hire more, or clear the cell.",
    not_held="could not be kept. A replan holds only to typed hires, and plans the rest around them.",
)
