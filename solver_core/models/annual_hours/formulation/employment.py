"""All that the rules know of one worker."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

from staffplan.solver_core.models.weekly.holidays import Leave

Starts: TypeAlias = tuple[int, ...]
"""The week in which each of a worker's holidays begins."""
Allowance: TypeAlias = tuple[float, ...]
"""What one rule leaves a worker. More is always looser, so the greatest of a team's holds for all of it."""


class OvertimeBlock(NamedTuple):
    hours: float
    cost: float


@dataclass(frozen=True)
class Employment:
    """Workers with equal employments can swap their years. `lower` and `upper` are by week."""

    category: int
    annual_hours: float
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    overtime: tuple[OvertimeBlock, ...]
    leaves: tuple[Leave, ...]
    # One for each rule that is on, at its `slot`.
    allowances: tuple[Allowance, ...] = ()

    @property
    def holiday_weeks(self) -> int:
        return sum(leave.weeks for leave in self.leaves)

    @property
    def working_weeks(self) -> int:
        return len(self.lower) - self.holiday_weeks

    @property
    def most_hours(self) -> float:
        return self.annual_hours + sum(block.hours for block in self.overtime)

    @cached_property
    def options(self) -> list[tuple[int, int]]:
        """Every (holiday, start), in the order of the models' holiday variables."""
        return [(index, start) for index, leave in enumerate(self.leaves) for start in leave.starts]

    def overtime_cost(self, total_hours: float) -> float:
        cost = 0.0
        left = total_hours - self.annual_hours
        for block in self.overtime:
            cost += block.cost * min(max(left, 0.0), block.hours)
            left -= block.hours
        return cost

    def starting(self, starts: Sequence[int | None]) -> "Employment":
        """With each holiday fixed at its start, where one is given."""
        leaves = tuple(
            leave if start is None else leave.fixed_at(start)
            for leave, start in zip(self.leaves, starts, strict=True)
        )
        return replace(self, leaves=leaves)

    def allowing(self, slot: int, allowance: Allowance) -> "Employment":
        return replace(self, allowances=(*self.allowances[:slot], allowance, *self.allowances[slot + 1 :]))

    def for_any_total(self) -> "Employment":
        """With no annual hours to meet, for finding which totals the rules allow."""
        return replace(self, annual_hours=0.0, overtime=(OvertimeBlock(sum(self.upper) + 1, 0.0),))
