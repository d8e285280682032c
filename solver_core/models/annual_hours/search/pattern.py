"""A worker's yes-or-no choices for the year. Once they are made, the hours are a linear program."""

from dataclasses import dataclass

import numpy as np

from staffplan.solver_core.basics import Floats, Ints, Mask
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.models.weekly.holidays import weeks_off

from ..solution import Starts
from ..year import Contract, Year
from .goal import NOISE, Frame

_SLACK = 50 * NOISE


@dataclass(frozen=True, eq=False)
class Pattern:
    """Weekly bounds, and a limit for each of `Year.all_windows`. Any hours within them obey the rules."""

    starts: Starts
    lower: Floats
    upper: Floats
    limits: Floats

    @classmethod
    def around(
        cls, year: Year, contract: Contract, starts: Starts, hours: Floats, prices: Floats | None = None
    ) -> "Pattern":
        """The roomiest pattern that fits `hours`. Where they break a rule, it cuts those worth least."""
        off = weeks_off(contract.leaves, starts, year.weeks)
        lower, upper = np.where(off, 0, contract.lower), np.where(off, 0, contract.upper)
        hours = np.clip(hours, lower, upper)
        worth = np.ones(year.weeks) if prices is None else _worth(prices, ~off)
        _rest_after_hard_blocks(year, contract, hours, worth, lower, upper)
        if year.weak:
            loss = np.where(upper <= year.weak.hours, -np.inf, _loss_under(year.weak.hours, hours, worth))
            loss[off | (lower > year.weak.hours)] = np.inf
            weak = np.argsort(loss, kind="stable")[: int(contract.weak_weeks)]
            # Too few weeks can be weak: crossed bounds mark the pattern as unworkable.
            lower[weak[off[weak] | (len(weak) < int(contract.weak_weeks))]] = np.inf
            upper[weak] = np.minimum(upper[weak], year.weak.hours)
        if year.strong:
            loss = np.where(lower > year.strong.hours, np.inf, _loss_under(year.strong.hours, hours, worth))
            loss[upper <= year.strong.hours] = -np.inf
            normal = np.argsort(-loss, kind="stable")[int(contract.strong_weeks) :]
            upper[normal] = np.minimum(upper[normal], year.strong.hours)
        limits = [np.empty(0)]
        if year.rolling:
            ignored = year.rolling_windows @ off * year.rolling_ignores_holidays
            limits.append(contract.rolling_limits - year.rolling.hours * ignored)
        if year.hard_block:
            limits.append(np.where(_followed_by_rest(year, upper), np.inf, contract.block_limits))
        return cls(starts, lower, upper, np.concatenate(limits))

    @property
    def key(self) -> tuple[Starts, bytes]:
        return self.starts, self.upper.tobytes()

    def is_workable(self, year: Year, contract: Contract) -> bool:
        """Whether some hours within this pattern meet the contract."""
        if (self.lower > self.upper).any() or self.lower.sum() > contract.most_hours + NOISE:
            return False
        room = self.limits - year.all_windows @ self.lower
        if (room < -NOISE).any():
            return False
        # Windows are runs of weeks, so filling the weeks in order reaches the greatest total.
        total = self.lower.sum()
        for week, inside in enumerate(year.windows_of_week):
            extra = min(self.upper[week] - self.lower[week], room[inside].min(initial=np.inf))
            room[inside] -= extra
            total += extra
        return bool(total >= contract.annual_hours - NOISE)


def _worth(prices: Floats, working: Mask) -> Floats:
    """What is lost by moving an hour from each week to the cheapest one, from 0.01 to about 1."""
    above = np.maximum(0, prices - prices[working].min(initial=np.inf))
    return np.asarray(0.01 + above / (above.max() + NOISE))


def _loss_under(cap: float, hours: Floats, worth: Floats) -> Floats:
    """What a cap would take from each week. Of those it leaves whole, the light and cheap mind it least."""
    over = hours - cap
    return np.where(over > _SLACK, over * worth, worth - 2 + 0.01 * over)


def _rest_after_hard_blocks(
    year: Year, contract: Contract, hours: Floats, worth: Floats, lower: Floats, upper: Floats
) -> None:
    """Keep the rest weeks after each hard block that is worth more than they cost."""
    if year.hard_block is None:
        return
    excess, limits = year.blocks @ hours - contract.block_limits, contract.block_limits
    for block in np.flatnonzero((excess > _SLACK) & _followed_by_rest(year, lower)):
        rest = year.block_ends[block] + 1 + np.arange(year.rest.weeks)
        loss = np.maximum(0, np.minimum(hours, upper)[rest] - year.rest.hours - _SLACK) @ worth[rest]
        unavoidable = year.blocks[block] @ lower > limits[block]
        if unavoidable or loss <= excess[block] * worth[year.blocks[block] > 0].min():
            upper[rest] = np.minimum(upper[rest], year.rest.hours)


def unrested_excess(year: Year, contract: Contract, hours: Floats) -> Floats:
    """For each block, the hours by which it is hard without the rest that should follow."""
    if year.hard_block is None:
        return np.zeros(0)
    excess = year.blocks @ hours - contract.block_limits
    return np.where((excess > 10 * _SLACK) & ~_followed_by_rest(year, hours - _SLACK), excess, 0.0)


def _followed_by_rest(year: Year, hours: Floats) -> Mask:
    resting = np.cumsum(np.append(hours <= year.rest.hours, [False] * year.rest.weeks))
    last = year.block_ends
    return np.asarray(resting[last + year.rest.weeks] - resting[last] == year.rest.weeks)


class PatternedYear:
    """Workers who share a contract and a pattern, in a frame. The variables hold their total."""

    def __init__(
        self, frame: Frame, contract: Contract, pattern: Pattern, size: int, changeable: bool
    ) -> None:
        year, model = frame.year, frame.model
        self._size = size
        self._mean = size * contract.annual_hours / max(contract.working_weeks, 1)
        self._contract = contract
        self.hours = model.variables(year.weeks, size * pattern.lower, size * pattern.upper)
        overtime = model.variables(len(contract.overtime), upper=[size * b.hours for b in contract.overtime])
        total = size * contract.annual_hours
        model.row((self.hours, 1), (overtime, -1), lower=total, upper=total)
        frame.join(contract.category, self.hours, (overtime, np.array([b.cost for b in contract.overtime])))
        binds = changeable | (year.all_windows @ pattern.upper > pattern.limits)
        self._windows = model.rows(
            int(binds.sum()), (self.hours, year.all_windows[binds]), upper=size * pattern.limits[binds]
        )
        self._deviations: Ints | None = None
        if frame.goal.irregularity:
            under = model.variables(year.weeks)
            share = (np.tile(overtime, (year.weeks, 1)), -1 / max(contract.working_weeks, 1))
            self._deviations = model.rows(
                year.weeks, (under, 1), (self.hours, 1), share, lower=self._means(pattern)
            )
            model.minimise((under, 2.0), weight=frame.goal.irregularity)

    def change(self, solver: Solver, pattern: Pattern) -> None:
        solver.set_bounds(self.hours, self._size * pattern.lower, self._size * pattern.upper)
        solver.set_row_bounds(self._windows, -np.inf, self._size * pattern.limits)
        if self._deviations is not None:
            solver.set_row_bounds(self._deviations, self._means(pattern), np.inf)

    def _means(self, pattern: Pattern) -> Floats:
        return np.where(
            weeks_off(self._contract.leaves, pattern.starts, len(self.hours)), -np.inf, self._mean
        )
