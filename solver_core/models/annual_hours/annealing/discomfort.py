"""What the annealing lowers besides the cost."""

from dataclasses import dataclass

import numpy as np

from staffplan.solver_core.basics import Floats, Ints

from ..formulation.steadiness import Fairness, links
from ..formulation.year import Year
from .limits import Limits

_SAME_HOURS = 1e-4


@dataclass(frozen=True, kw_only=True)
class Tastes:
    """Weights, all in hours of change."""

    # For each hour between one week and the next, and for there being any change at all.
    swing: float = 0.0
    any_swing: float = 0.0
    unfairness: float = 0.0
    # For the square of a week's distance from where it would be if colleagues rose and fell as one.
    apart: float = 0.0
    # For each hour away from the worker's own mean.
    irregular: float = 0.0
    # For each week that differs from the old plan's, and for each hour of that.
    changed: float = 0.0
    changed_hour: float = 0.0


class Discomfort:
    """`workers` picks a worker for each row of `hours`. Shares and means are those of the last `look_at`."""

    def __init__(self, year: Year, limits: Limits, tastes: Tastes, old: Floats | None = None) -> None:
        self._year = year
        self._limits = limits
        self._tastes = tastes
        self._old = old
        self._links = links(year, limits.off)
        self._working = ~limits.off & year.whole_weeks
        self._fairness = Fairness(year)

    def look_at(self, hours: Floats) -> None:
        self._fairness.share_out(hours)
        working = self._working
        self._means = ((hours * working).sum(axis=1) / np.maximum(working.sum(axis=1), 1))[:, None]
        if self._tastes.apart:
            self._in_unison = self._unison(hours)

    def total(self, hours: Floats) -> float:
        everyone = np.arange(len(hours))
        swings = self._swing(np.diff(hours)) * self._links
        return float(swings.sum() + self._weekly(everyone, hours).sum() + self.yearly(everyone, hours).sum())

    def yearly(self, workers: Ints, hours: Floats) -> Floats:
        weight = self._tastes.unfairness
        return weight * self._fairness.of(workers, hours, self._year.parameters.unfair_steepness) if weight else np.zeros(len(workers))

    def weekly_changes(self, workers: Ints, hours: Floats, shift: Floats) -> Floats:
        """For each week, what shifting it would add, apart from the swings."""
        return self._weekly(workers, hours + shift) - self._weekly(workers, hours)

    def swing_changes(self, workers: Ints, hours: Floats, shift: Floats, length: int) -> Floats | float:
        """For each run of that length, what shifting it would add to the swings at its two ends."""
        if not self._tastes.swing or length == hours.shape[1]:
            return 0.0
        rises = hours[:, 1:] - hours[:, :-1]
        linked = self._links[workers]
        now = self._swing(rises)
        changes = np.zeros((len(workers), hours.shape[1] - length + 1))
        changes[:, 1:] = ((self._swing(rises + shift) - now) * linked)[:, : changes.shape[1] - 1]
        changes[:, :-1] += ((self._swing(rises - shift) - now) * linked)[:, length - 1 :]
        return changes

    def _swing(self, rises: Floats) -> Floats:
        size = np.abs(rises)
        return np.asarray(self._tastes.swing * size + self._tastes.any_swing * (size > _SAME_HOURS))

    def _weekly(self, workers: Ints, hours: Floats) -> Floats:
        tastes = self._tastes
        weekly = np.zeros(hours.shape)
        if tastes.apart:
            weekly += tastes.apart * (hours - self._in_unison[workers]) ** 2
        if tastes.irregular:
            weekly += tastes.irregular * np.abs(hours - self._means[workers]) * self._working[workers]
        if self._old is not None:
            change = np.abs(hours - self._old[workers])
            weekly += tastes.changed * (change > _SAME_HOURS) + tastes.changed_hour * change
        return weekly

    def _unison(self, hours: Floats) -> Floats:
        """Each worker's mean, plus the category's rise or fall in proportion to their range of hours."""
        limits = self._limits
        span = np.minimum(limits.upper - limits.lower, self._means) * self._working
        excess, spans = (self._year.supply(part) for part in ((hours - self._means) * self._working, span))
        level = (excess / np.maximum(spans, 1e-3))[self._year.category_of]
        return np.where(self._working, np.clip(self._means + level * span, limits.lower, limits.upper), hours)
