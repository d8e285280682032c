"""No more than so many of a category are on holiday in any week."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from staffplan.solver_core import words
from staffplan.solver_core.basics import Ints
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.faults import Fault
from staffplan.solver_core.models.weekly.holidays import HolidayChoice, Leave, place_holidays

from ..formulation.employment import Employment, Starts
from ..formulation.group import Group
from ..problem import AnnualHoursProblem
from .interface import StaffRule


@dataclass(frozen=True)
class MaxOnHoliday(StaffRule):
    """`most` is by the position of each category that has a limit, and `names` are those of all."""

    most: Mapping[int, float]
    names: Sequence[str]

    @classmethod
    def of(cls, problem: AnnualHoursProblem) -> Self | None:
        names = [category.name for category in problem.categories]
        limits = problem.max_on_holiday
        most = {category: float(limits[name]) for category, name in enumerate(names) if name in limits}
        return cls(most, names) if most else None

    def admits(self, employments: Sequence[Employment], starts: Sequence[Starts]) -> bool:
        away = np.zeros((len(self.names), len(employments[0].lower)))
        for employment, own in zip(employments, starts, strict=True):
            for leave, start in zip(employment.leaves, own, strict=True):
                away[employment.category, start : start + leave.weeks] += 1
        return all(away[category].max() <= most for category, most in self.most.items())

    def rows_in(self, model: LinearModel, breach: Callable[[int], Ints]) -> Callable[[Group], None]:
        rows: dict[int, Ints] = {}

        def enter(group: Group) -> None:
            if (category := group.employment.category) not in self.most:
                return
            if category not in rows:
                weeks = len(group.hours)
                rows[category] = model.rows(weeks, (breach(weeks), -1), upper=self.most[category])
            model.extend(rows[category], (group.holidays.options, group.holidays.covers))

        return enter

    def repair(
        self, employments: Sequence[Employment], starts: Sequence[Starts], budget: Budget
    ) -> list[Starts] | None:
        moved = list(starts)
        for category, most in self.most.items():
            alike: dict[tuple[tuple[Leave, ...], Starts], list[int]] = {}
            for worker, employment in enumerate(employments):
                if employment.category == category:
                    alike.setdefault((employment.leaves, starts[worker]), []).append(worker)
            groups = [(leaves, len(members)) for (leaves, _), members in alike.items()]
            model, peak, choices = _peak_model(len(employments[0].lower), groups)
            model.row((peak, 1), upper=most)
            for (leaves, now), choice in zip(alike, choices, strict=True):
                for counts, leave, start in zip(choice.by_leave, leaves, now, strict=True):
                    model.minimise((counts, np.abs(np.array(leave.starts) - start)))
            if (values := Solver.of(model).solve(budget, 0.05).values) is None:
                return None
            for ((leaves, _), members), choice in zip(alike.items(), choices, strict=True):
                left = [
                    np.repeat(leave.starts, values[counts].round().astype(int)).tolist()
                    for leave, counts in zip(leaves, choice.by_leave, strict=True)
                ]
                for worker in members:
                    own = place_holidays(leaves, [list(dict.fromkeys(options)) for options in left])
                    if own is None:
                        return None
                    moved[worker] = own
                    for options, start in zip(left, own, strict=True):
                        options.remove(start)
        return moved

    def impossibilities(
        self, employments: Sequence[Employment], budget: Budget, remedy: str
    ) -> Iterator[Fault]:
        for category, most in self.most.items():
            groups = Counter(own.leaves for own in employments if own.category == category)
            model, peak, _ = _peak_model(len(employments[0].lower), list(groups.items()))
            model.minimise((peak, 1))
            answer = Solver.of(model).solve(budget)
            if answer.values is not None and answer.bound > most + 0.01:
                message = (
                    f"The holidays of {self.names[category]} cannot be placed with at most"
                    f" {words.number(most)} away at once. Raise this to"
                    f" {words.number(round(answer.objective))}, or {remedy}."
                )
                yield Fault(message, "max_on_holiday", None, "most", self.names[category])


def _peak_model(
    weeks: int, groups: Sequence[tuple[Sequence[Leave], int]]
) -> tuple[LinearModel, Ints, list[HolidayChoice]]:
    """With the variable for the most who are away at once."""
    model = LinearModel()
    peak = model.variables(1, integer=True)
    choices = [
        HolidayChoice.add_to(model, leaves, weeks, model.variables(1, size, size)) for leaves, size in groups
    ]
    model.rows(weeks, (peak, -1), *((choice.options, choice.covers) for choice in choices), upper=0)
    return model, peak, choices
