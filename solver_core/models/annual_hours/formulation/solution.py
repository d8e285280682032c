"""A plan in numbers, before rounding, and the measures by which solutions are compared."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from staffplan.solver_core.basics import Floats

from .employment import Starts
from .year import Year


class Score(NamedTuple):
    """In order of precedence. `uncovered` is demand left over in tasks that allow no temporary staff."""

    uncovered: float
    cost: float
    irregularity: float
    penalty: float
    refused_requests: float


@dataclass(frozen=True)
class Solution:
    """`hours` is (workers, weeks); `shortfall` (weeks, tasks); `assigned` (weeks, categories, tasks)."""

    starts: tuple[Starts, ...]
    hours: Floats
    shortfall: Floats
    assigned: Floats
    irregularity_before: float | None = None

    def score(self, year: Year) -> Score:
        totals = self.hours.sum(axis=1)
        hired = ~np.isnan(year.work.temporary_cost)
        temporary = self.shortfall[:, hired]
        cost = sum(c.overtime_cost(total) for c, total in zip(year.employments, totals.tolist(), strict=True))
        working = np.array([max(employment.working_weeks, 1) for employment in year.employments])
        mean = totals / working
        # A holiday week holds zero hours, so it adds exactly the mean, which is taken off again.
        deviation = np.abs(self.hours - mean[:, None]).sum() - mean @ (year.weeks - working)
        return Score(
            float(self.shortfall[:, ~hired].sum()),
            float(cost + (temporary @ year.work.temporary_cost[hired]).sum()),
            float(deviation + np.abs(temporary - temporary.mean(axis=0)).sum()),
            float((self.assigned * year.work.penalty).sum()),
            sum(map(refusals, year.requests, self.starts)),
        )


def refusals(requests: tuple[int | None, ...], starts: Starts) -> int:
    return sum(request not in (None, start) for request, start in zip(requests, starts, strict=True))
