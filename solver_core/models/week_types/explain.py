"""Why a worker's weeks cannot be placed. Demand never makes this model impossible."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from staffplan.solver_core import words
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.faults import Fault

from ..weekly.holidays import OVERLAPPING, holidays_fit
from ..weekly.problem import entitlements
from .formulation import Group
from .season import SLACK, Rota, Season


def impossible_rotas(season: Season, budget: Budget, first: Rota | None = None) -> list[Fault]:
    """`first` is known to be one. Without it, only those are examined that arithmetic already rules out."""
    problem, faults = season.problem, []
    rows = entitlements(problem.week_types, problem.workers)
    index = {id(row): place for place, row in enumerate(problem.week_types)}
    for rota in sorted(season.classes, key=lambda rota: rota != first):
        members, proven = season.classes[rota], rota == first or _cannot_fit(season, rota)
        if not proven and (
            first is None or not budget.left or _is_possible(season, rota, budget) is not False
        ):
            continue
        who = words.listing([problem.workers[worker].name for worker in members], most=4)
        if not holidays_fit(rota.leaves, season.weeks):
            faults.append(Fault(f"{who}: {OVERLAPPING}", "workers", members[0]))
            continue
        reason, kind = _reason(season, rota, Budget.of(5) if not faults else budget)
        related = (Fault("", "rolling_average" if "rolling" in reason else "holidays"),)
        row = next(row for row in rows[members[0]] if row.name == rota.kinds[kind].name)
        faults.append(
            Fault(f"{who} must work {reason}", "week_types", index[id(row)], "weeks", related=related)
        )
    return faults


def unexplained(season: Season, budget: Budget) -> list[Fault]:
    """For a problem that the solver has proven impossible: find whose weeks are to blame."""
    first = next((rota for rota in season.classes if _is_possible(season, rota, budget) is False), None)
    unknown = Fault(
        "Someone's weeks do not fit the rules. Lower a count or ease the rolling average.", "week_types"
    )
    return impossible_rotas(season, budget, first) or [unknown]


def _open_weeks(season: Season, rota: Rota) -> int:
    return season.weeks - sum(leave.weeks for leave in rota.leaves)


def _cannot_fit(season: Season, rota: Rota) -> bool:
    return sum(rota.counts) > _open_weeks(season, rota) + int(season.spikes.sum()) * bool(rota.doubles)


def _reason(season: Season, rota: Rota, budget: Budget) -> tuple[str, int]:
    """What follows "must work", and the type to point at."""
    owed = words.listing(
        [f"{count} {kind.name}" for kind, count in zip(rota.kinds, rota.counts, strict=True)]
    )
    unlimited = replace(rota, limits=(math.inf,) * len(rota.limits))
    if _cannot_fit(season, rota) or _is_possible(season, unlimited, budget) is False:
        room = words.count(_open_weeks(season, rota), "week")
        doubles = " and the double weeks that are allowed" * season.allows_doubles
        clash = f"the year has only {room} outside their agreed holidays{doubles}"
    else:
        average, length = words.number(season.problem.rolling_average or 0), season.problem.rolling_weeks
        clash = f"no order of them keeps to the rolling average of {average} hours over {length} weeks"
    counts = most_that_fit(season, rota, budget) or rota.counts
    changes = list(_changes(rota, counts))
    remedy = (
        f"It would do to lower {words.listing([text for text, _ in changes])}."
        if changes
        else "Lower a count."
    )
    return f"{owed} weeks, but {clash}. {remedy}", changes[0][1] if changes else int(np.argmax(rota.counts))


def _changes(rota: Rota, counts: tuple[int, ...]) -> Iterator[tuple[str, int]]:
    for index, (kind, agreed, fitting) in enumerate(zip(rota.kinds, rota.counts, counts, strict=True)):
        if fitting < agreed:
            yield f"{kind.name} to {words.count(fitting, 'week')}", index


def _is_possible(season: Season, rota: Rota, budget: Budget) -> bool | None:
    model = LinearModel()
    Group(model, season, [rota])
    answer = Solver.of(model).solve(budget)
    return False if answer.infeasible else None if answer.values is None else True


def most_that_fit(season: Season, rota: Rota, budget: Budget) -> tuple[int, ...] | None:
    """The counts after dropping the fewest weeks, and of those the fewest hours."""
    model = LinearModel()
    group = Group(model, season, [rota])
    dropped = model.variables(len(rota.kinds), upper=rota.counts, integer=True)
    model.extend(group.count_rows, (dropped, 1))
    model.minimise((dropped, [1 + 1e-4 * kind.hours for kind in rota.kinds]))
    values = Solver.of(model).solve(budget, SLACK).values if budget.left else None
    return None if values is None else tuple((rota.counts - values[dropped].round().astype(int)).tolist())
