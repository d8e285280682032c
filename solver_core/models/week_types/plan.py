"""A week-types plan as the planner sees it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from staffplan.solver_core.basics import DECIMALS, Floats, Mask
from staffplan.solver_core.solving.model import Table

from ..weekly.plan import PlannedHoliday, TaskPlan, holidays_table
from ..weekly.problem import entitlements
from .problem import HOLIDAY, JOINER, WeekTypesProblem


def relative_shortage(tasks: TaskPlan) -> Floats:
    """By week and task, as a share of the demand. 0 where there is none."""
    required = tasks.required
    return np.asarray(np.divide(tasks.shortfall, required, out=np.zeros_like(required), where=required > 0))


def weighted_shortage(tasks: TaskPlan, worst_weight: float) -> float:
    """(1)."""
    relative = relative_shortage(tasks)
    return round(float(worst_weight * relative.max() + (1 - worst_weight) * relative.mean()), 10)


@dataclass(frozen=True)
class WeekTypesPlan:
    """`worked` holds the types' names by worker and week. `holidays` includes the free weeks.

    `without_doubles` is the cover of the best plan found with no double week. `beyond_single_weeks` marks the
    weeks that are short even with everyone on their longest type, where a double week could give more.
    """

    problem: WeekTypesProblem
    worked: Sequence[Sequence[tuple[str, ...]]]
    holidays: Sequence[PlannedHoliday]
    tasks: TaskPlan
    without_doubles: TaskPlan | None = None
    beyond_single_weeks: Sequence[int] = ()
    # By worker: the hours of the weeks that are over, which need not be those of their types.
    past_hours: Floats | None = None

    @cached_property
    def hours(self) -> Floats:
        rows = []
        for types, weeks in zip(
            entitlements(self.problem.week_types, self.problem.workers), self.worked, strict=True
        ):
            hours = {row.name: row.hours for row in types}
            by_names = {names: sum(hours.get(name, 0) for name in names) for names in set(weeks)}
            rows.append([by_names[names] for names in weeks])
        table = np.array(rows, dtype=float)
        if self.past_hours is not None:
            table[:, : self.past_hours.shape[1]] = self.past_hours
        return table.round(DECIMALS)

    @cached_property
    def on_holiday(self) -> Mask:
        return np.array([[not names for names in weeks] for weeks in self.worked])

    @cached_property
    def doubles(self) -> Mask:
        return np.array([[len(names) > 1 for names in weeks] for weeks in self.worked])

    @property
    def objective(self) -> float:
        return weighted_shortage(self.tasks, self.problem.worst_shortage_weight)

    def tables(self) -> dict[str, Table]:
        weeks = self.problem.weeks
        names = [worker.name for worker in self.problem.workers]
        counts = np.column_stack([self.on_holiday.sum(axis=1), self.doubles.sum(axis=1)]).tolist()
        hours = np.column_stack([self.hours, self.hours.sum(axis=1).round(DECIMALS)]).tolist()
        return {
            "Plan Weeks": Table(
                ["Worker", *weeks, "Holiday weeks", "Double weeks"],
                [
                    [name, *(JOINER.join(types) or HOLIDAY for types in own), *count]
                    for name, own, count in zip(names, self.worked, counts, strict=True)
                ],
            ),
            "Plan Hours": Table(
                ["Worker", *weeks, "Total", "Category"],
                [[w.name, *row, w.category] for w, row in zip(self.problem.workers, hours, strict=True)],
            ),
            "Plan Holidays": holidays_table(self.holidays, weeks),
            "Plan Tasks": self.tasks.tasks_table(),
            "Plan Cover": self.tasks.cover_table("Shortage"),
        }
