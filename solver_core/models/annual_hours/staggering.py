"""Max on holiday: whether the holidays can keep to it at all, and the nearest starts that do."""

from collections.abc import Iterator, Sequence

import numpy as np

from staffplan.solver_core import words
from staffplan.solver_core.basics import Ints
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.faults import Fault

from ..weekly.holidays import HolidayChoice, Leave, place_holidays
from .solution import Starts
from .year import Year


def staggered(year: Year, starts: Sequence[Starts], budget: Budget) -> list[Starts] | None:
    moved = list(starts)
    for category in np.flatnonzero(np.isfinite(year.most_away)).tolist():
        alike: dict[tuple[tuple[Leave, ...], Starts], list[int]] = {}
        for worker in np.flatnonzero(year.category_of == category).tolist():
            alike.setdefault((year.contracts[worker].leaves, starts[worker]), []).append(worker)
        model, most, choices = _model(
            year, [(leaves, len(members)) for (leaves, _), members in alike.items()]
        )
        model.row((most, 1), upper=year.most_away[category])
        for (leaves, now), choice in zip(alike, choices, strict=True):
            model.minimise(
                *(
                    (counts, np.abs(np.array(leave.starts) - start))
                    for counts, leave, start in zip(choice.by_leave, leaves, now, strict=True)
                )
            )
        if (values := Solver.of(model).solve(budget, 0.05).values) is None:
            return None
        for ((leaves, _), members), choice in zip(alike.items(), choices, strict=True):
            left = [
                np.repeat(leave.starts, values[counts].round().astype(int)).tolist()
                for leave, counts in zip(leaves, choice.by_leave, strict=True)
            ]
            for worker in members:
                if (
                    own := place_holidays(leaves, [list(dict.fromkeys(options)) for options in left])
                ) is None:
                    return None
                moved[worker] = own
                for options, start in zip(left, own, strict=True):
                    options.remove(start)
    return moved


def impossible_limits(
    year: Year, budget: Budget, remedy: str = "widen the holiday windows"
) -> Iterator[Fault]:
    problem = year.problem
    for category in np.flatnonzero(np.isfinite(year.most_away)).tolist():
        own = [contract.leaves for contract in year.contracts if contract.category == category]
        model, most, _ = _model(year, [(leaves, own.count(leaves)) for leaves in set(own)])
        model.minimise((most, 1))
        answer, name = Solver.of(model).solve(budget), problem.categories[category].name
        if answer.values is not None and answer.bound > year.most_away[category] + 0.01:
            needed = words.number(round(answer.objective))
            message = (
                f"The holidays of {name} cannot be placed with at most "
                f"{words.number(year.most_away[category])} away "
                f"at once. Raise this to {needed}, or {remedy}."
            )
            yield Fault(message, "max_on_holiday", None, "most", name)


def _model(
    year: Year, groups: Sequence[tuple[Sequence[Leave], int]]
) -> tuple[LinearModel, Ints, list[HolidayChoice]]:
    model = LinearModel()
    most = model.variables(1, integer=True)
    choices = [
        HolidayChoice.add_to(model, leaves, year.weeks, model.variables(1, size, size))
        for leaves, size in groups
    ]
    model.rows(year.weeks, (most, -1), *((choice.options, choice.covers) for choice in choices), upper=0)
    return model, most, choices
