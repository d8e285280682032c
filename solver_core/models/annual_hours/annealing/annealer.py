"""Rounds of moves, many at once. In each move one worker passes hours to another, and may get them back.

Either of the two may be nobody. Every state keeps every worker's rules and steps.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from staffplan.solver_core.basics import Floats, Ints, Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.lanes import spend

from ..formulation.solution import Solution
from ..formulation.year import Year
from .cover_costs import CoverCosts
from .discomfort import Discomfort, Tastes
from .limits import Limits

_BARRED = 1e12
_SAME_COST = 1e-6
# For those whose hours need be no multiple.
_FINE_STEP = 0.25


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """The temperature falls from `hot` to `cold`, in hours of change, over the budget.

    A dearest hour of cost weighs `cost_weight`. With a `cap`, that is only the least: the weight rises for as
    long as the cost is at the cap, and no move takes the cost above it.
    """

    hot: float
    cold: float
    cost_weight: float
    cap: float | None = None
    longest_run: int = 1
    largest_shift: float = 8.0
    # Whether a large staff all exchange hours in every round, which does nothing for the cost.
    exchanges: bool = True


class _Moves(NamedTuple):
    """`workers`, `steps` and `hours` hold the givers and then the takers. Nobody has a step of 0.

    The first `priced` moves change the cover; the others are between colleagues with one step.
    """

    workers: Ints
    steps: Floats
    hours: Floats
    priced: int


class _Half(NamedTuple):
    """By move: the weeks chosen, and what that adds."""

    weeks: Mask
    discomfort: Floats
    cost: Floats


class Annealer:
    def __init__(
        self,
        year: Year,
        solution: Solution,
        tastes: Tastes,
        rng: np.random.Generator,
        old: Floats | None = None,
    ) -> None:
        self._year = year
        self._parameters = year.parameters
        self._rng = rng
        self._start = solution
        self._hours = solution.hours.copy()
        self._everyone = np.arange(len(self._hours))
        self._limits = Limits(year, solution.starts)
        self._discomfort = Discomfort(year, self._limits, tastes, old)
        self._cover = CoverCosts(year, year.supply(self._hours), solution.shortfall)
        self._steps = np.array([employment.step or _FINE_STEP for employment in year.employments])
        self._kind = np.unique(np.stack([year.category_of, self._steps]), axis=1, return_inverse=True)[1]
        self._cost = 0.0
        self._weight = 0.0

    def run(self, schedule: Schedule, budget: Budget) -> Iterator[Solution]:
        """The solution after each spell of rounds, with its true cover."""
        parameters = self._parameters
        self._weight = schedule.cost_weight / self._year.dearest_hour
        whole = budget.left
        spells = 0
        self._settle(probing=True)
        while budget.left:
            for round_ in range(parameters.rounds_a_spell):
                if not (left := budget.left):
                    break
                if round_ % parameters.rounds_between_looks == 0:
                    self._discomfort.look_at(self._hours)
                    spend(1e-4 + 3e-8 * self._hours.size)
                self._round(schedule, schedule.cold * (schedule.hot / schedule.cold) ** (left / whole))
                self._steer(schedule, left / whole)
            spells += 1
            # Most planes are found early.
            yield self._settle(probing=spells & (spells - 1) == 0)

    def _steer(self, schedule: Schedule, left: float) -> None:
        """`left` is the share of the budget."""
        if schedule.cap is None:
            return
        parameters = self._parameters
        dearest = self._year.dearest_hour
        is_tight = self._cost > schedule.cap - left * self._steps.max() * dearest + _SAME_COST
        weight = self._weight * dearest * parameters.weight_drift ** (1 if is_tight else -1)
        self._weight = min(max(weight, schedule.cost_weight), parameters.most_cost_weight) / dearest

    def _settle(self, probing: bool) -> Solution:
        self._hours = self._hours.round(9) + 0.0
        self._cover.supply = self._year.supply(self._hours)
        if probing:
            self._cover.probe(self._rng)
        settled = self._cover.settle()
        overtime = self._limits.overtime_costs(self._everyone, self._hours.sum(axis=1))
        self._cost = self._cover.cost + float(overtime.sum())
        return replace(self._start, hours=self._hours.copy(), **settled._asdict())

    def _round(self, schedule: Schedule, temperature: float) -> None:
        rng = self._rng
        (size, length), (size_back, length_back) = self._shapes(schedule)
        moves = self._draw(schedule)
        count = len(moves.workers) // 2
        before = moves.hours.copy()
        sign = np.repeat([-1.0, 1.0], count)
        out = self._pass(moves, sign * size, length, temperature, None)
        returned = np.tile(rng.random(count) >= self._parameters.one_way_odds, 2)
        back = self._pass(moves, -sign * size_back * returned, length_back, temperature, out.weeks)
        spend(5e-4 + 2.5e-7 * before.size + 8e-9 * moves.priced * self._cover.size)
        yearly = self._discomfort.yearly
        overtime = self._limits.overtime_costs
        workers = moves.workers
        discomfort = (
            out.discomfort
            + back.discomfort
            + _by_move(yearly(workers, moves.hours) - yearly(workers, before))
        )
        cost = (
            out.cost
            + back.cost
            + _by_move(overtime(workers, moves.hours.sum(axis=1)) - overtime(workers, before.sum(axis=1)))
        )
        rise = discomfort + self._weight * cost
        good = np.flatnonzero(
            (rise < temperature * rng.standard_exponential(count)) & (discomfort < _BARRED / 2)
        )
        if len(good):
            both = np.concatenate([good, good + count])
            kept = self._limits.are_kept(workers[both], moves.hours[both]) | (moves.steps[both] == 0)
            good = good[kept.reshape(2, -1).all(axis=0)]
            weeks = out.weeks | (back.weeks & returned[:count, None])
            self._make(moves, good[np.argsort(rise[good], kind="stable")], weeks, cost, schedule.cap)

    def _shapes(self, schedule: Schedule) -> list[tuple[int, int]]:
        """For the way out and the way back: so many steps in each of so many weeks, equal in all."""
        rng = self._rng
        most = max(1, round(schedule.largest_shift / self._steps.max()))
        longest = min(schedule.longest_run, self._year.weeks // 2)
        size, length = (int(np.exp(rng.random() ** 1.5 * np.log(top + 1))) for top in (most, max(longest, 1)))
        volume = size * length
        others = [n for n in range(1, longest + 1) if volume % n == 0 and volume // n <= most]
        other = others[rng.integers(len(others))] if others and rng.random() < 0.5 else length
        shapes = [(size, length), (volume // other, other)]
        return shapes if rng.random() < 0.5 else shapes[::-1]

    def _draw(self, schedule: Schedule) -> _Moves:
        rng = self._rng
        staff = len(self._hours)
        priced = self._parameters.priced_moves
        anyone = rng.integers(staff, size=(2, priced))
        present = np.ones((2, priced), dtype=bool)
        alone = np.flatnonzero((rng.random(priced) < self._parameters.alone_odds) | (anyone[0] == anyone[1]))
        present[(rng.random(len(alone)) < 0.15).astype(int) ^ 1, alone] = False
        copies = -(-2 * self._parameters.fewest_exchanges // staff)
        shuffled = np.argsort(self._kind + rng.random((copies, staff)), axis=1).ravel()
        shuffled = shuffled[rng.integers(2) :]
        pairs = shuffled[: len(shuffled) // 2 * 2].reshape(-1, 2).T
        pairs = pairs[:, (self._kind[pairs[0]] == self._kind[pairs[1]]) & (pairs[0] != pairs[1])]
        if not schedule.exchanges:
            pairs = pairs[:, rng.permutation(pairs.shape[1])[: self._parameters.fewest_exchanges]]
        workers = np.concatenate([anyone, pairs], axis=1).ravel()
        steps = self._steps[workers] * np.concatenate([present, np.ones(pairs.shape)], axis=1).ravel()
        return _Moves(workers, steps, self._hours[workers], priced)

    def _pass(
        self, moves: _Moves, sizes: Floats, length: int, temperature: float, used: Mask | None
    ) -> _Half:
        """Choose each move's run of weeks, the likelier the better it is, and shift the hours in it."""
        workers, steps, hours, priced = moves
        limits = self._limits
        count = len(workers) // 2
        shift = (sizes * steps)[:, None]
        shifted = hours + shift
        barred = (shifted < limits.lower[workers]) | (shifted > limits.upper[workers])
        rising = slice(count, None) if used is None else slice(count)
        # On the way out, what a rule bars may be lawful once the hours have gone back.
        heeded = shift[rising] > 0
        if used is None:
            heeded &= self._rng.random((count, 1)) < 0.6
        barred[rising] |= heeded & limits.barred(workers[rising], hours[rising], shift[rising])
        barred = barred[:count] | barred[count:]
        if used is not None:
            barred |= used & ((shift[:count] != 0) | (shift[count:] != 0))
        cover = np.zeros(barred.shape)
        ends = workers.reshape(2, -1)[:, :priced]
        cover[:priced] = self._cover.changes(self._year.category_of[ends], shift.reshape(2, -1)[:, :priced])
        weekly = _by_move(self._discomfort.weekly_changes(workers, hours, shift))
        discomfort = np.where(_over_runs(barred, length), _BARRED, _over_runs(weekly, length))
        if not isinstance(swings := self._discomfort.swing_changes(workers, hours, shift, length), float):
            discomfort += _by_move(swings)
        cost = _over_runs(cover, length)
        noise = np.log(self._rng.standard_exponential(cost.shape, dtype=np.float32) + 1e-30)
        first = (discomfort + self._weight * cost + temperature * noise).argmin(axis=1)
        age = np.arange(hours.shape[1]) - first[:, None]
        weeks = (age >= 0) & (age < length)
        hours += shift * np.concatenate([weeks, weeks])
        chosen = np.arange(count), first
        return _Half(weeks, discomfort[chosen], cost[chosen])

    def _make(self, moves: _Moves, chosen: Ints, weeks: Mask, costs: Floats, cap: float | None) -> None:
        """The chosen moves in turn, but none on a worker or a week's cover that another has changed."""
        count = len(weeks)
        busy: set[int] = set()
        priced_weeks = np.zeros(weeks.shape[1], dtype=bool)
        rows = []
        workers = np.where(moves.steps > 0, moves.workers, -1).tolist()
        for move in chosen.tolist():
            own = [row for row in (move, move + count) if workers[row] >= 0]
            if any(workers[row] in busy for row in own):
                continue
            if cap is not None and costs[move] > _SAME_COST and self._cost + costs[move] > cap:
                continue
            if move < moves.priced:
                if (priced_weeks & weeks[move]).any():
                    continue
                priced_weeks |= weeks[move]
            self._cost += costs[move]
            busy.update(workers[row] for row in own)
            rows += own
        moved = moves.workers[rows]
        if priced_weeks.any():
            change = np.zeros(self._cover.supply.shape)
            np.add.at(change, self._year.category_of[moved], moves.hours[rows] - self._hours[moved])
            self._cover.add(change)
        self._hours[moved] = moves.hours[rows]


def _by_move(rows: Floats) -> Floats:
    """The giver's and the taker's together."""
    return np.asarray(rows[: len(rows) // 2] + rows[len(rows) // 2 :])


def _over_runs(weekly: Floats | Mask, length: int) -> Floats:
    if length == 1:
        return np.asarray(weekly, dtype=float)
    running = np.cumsum(weekly, axis=1, dtype=float)
    sums = running[:, length - 1 :].copy()
    sums[:, 1:] -= running[:, :-length]
    return sums
