"""Everyone's limits as arrays, for judging many workers' years at once."""

import numpy as np

from staffplan.solver_core.basics import Floats, Ints, Mask

from ..formulation.employment import Starts
from ..formulation.year import Year
from ..rules.interface import ROUNDING


class Limits:
    """With the holidays given. `workers` picks a worker for each row of `hours`."""

    def __init__(self, year: Year, starts: tuple[Starts, ...]) -> None:
        employments = year.employments
        self.off = year.weeks_off(starts)
        self.lower = np.where(self.off, 0, [employment.lower for employment in employments]) - ROUNDING
        self.upper = np.where(self.off, 0, [employment.upper for employment in employments]) + ROUNDING
        self._least = np.array([employment.annual_hours for employment in employments])
        self._most = np.array([employment.most_hours for employment in employments])
        self._guards = [guard for rule in year.rules if (guard := rule.guard(employments, self.off))]
        blocks = np.zeros((len(employments), max(len(e.overtime) for e in employments), 2))
        for own, employment in zip(blocks, employments, strict=True):
            own[: len(employment.overtime)] = np.reshape(employment.overtime, (-1, 2))
        self._block_hours = blocks[:, :, 0]
        self._block_costs = blocks[:, :, 1]
        self._block_starts = self._least[:, None] + np.cumsum(self._block_hours, axis=1) - self._block_hours

    def barred(self, workers: Ints, hours: Floats, rise: Floats) -> Mask:
        """The weeks that a rule keeps from rising by that much on their own."""
        barred = np.zeros(hours.shape, dtype=bool)
        for guard in self._guards:
            barred |= guard(workers, hours, rise)
        return barred

    def are_kept(self, workers: Ints, hours: Floats) -> Mask:
        """For hours within the weekly bounds."""
        totals = hours.sum(axis=1)
        within = (self._least[workers] - ROUNDING <= totals) & (totals <= self._most[workers] + ROUNDING)
        return np.asarray(within & ~self.barred(workers, hours, np.zeros((len(workers), 1))).any(axis=1))

    def overtime_costs(self, workers: Ints, totals: Floats) -> Floats:
        worked = np.minimum(
            np.maximum(totals[:, None] - self._block_starts[workers], 0), self._block_hours[workers]
        )
        return np.asarray((worked * self._block_costs[workers]).sum(axis=1))
