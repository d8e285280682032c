"""Bring each category's weekly hours to a target, by letting workers swap two of their own weeks.

A swap keeps every count, so only the rolling average needs checking, and that is done for a whole category at
once. The time hardly depends on how many workers there are, or on how they differ.
"""

from dataclasses import replace

import numpy as np

from ...basics import Floats, Ints
from ...run import Deadline
from ...weekly.holidays import weeks_off
from ..season import SLACK, Draft, Season

_CLOSE = 0.02  # hours
_PATIENCE = 8  # fruitless tries for each week
_SIZES_PAIRED = 60


def exchange(
    season: Season, draft: Draft, target: Floats, rng: np.random.Generator, deadline: Deadline
) -> Draft:
    choice = draft.choice.copy()
    for category in np.unique(season.category_of):
        members = np.flatnonzero(season.category_of == category)
        choice[members] = _Category(season, draft, members, target[category], rng).settle(deadline)
    return replace(draft, choice=choice)


class _Category:
    def __init__(
        self, season: Season, draft: Draft, members: Ints, target: Floats, rng: np.random.Generator
    ) -> None:
        self._windows, self._rng = season.windows, rng
        self._choice, self._hours = draft.choice[members], season.hours(draft.choice)[members]
        away = [weeks_off(season.rotas[w].leaves, draft.starts[w], season.weeks) for w in members]
        self._free = ~(np.array(away) | season.is_double(draft.choice)[members])
        self._room = (
            np.array([season.rotas[w].limits for w in members]) + SLACK - self._hours @ season.windows.T
        )
        self._excess = self._hours.sum(axis=0) - target

    def settle(self, deadline: Deadline) -> Ints:
        excess, weeks, fruitless = self._excess, len(self._excess), 0
        while fruitless < _PATIENCE * weeks and np.abs(excess).max() > _CLOSE and deadline.left:
            over, under = (self._pick(np.maximum(sign * excess, 0)) for sign in (1, -1))
            before = excess @ excess
            if not self._pass_on(over, under, min(excess[over], -excess[under])):
                # No one can swap these two weeks, so go by way of a third.
                third = int(self._rng.integers(weeks))
                source, sink = (over, third) if self._rng.random() < 0.5 else (third, under)
                difference = excess[source] - excess[sink]
                self._pass_on(source, sink, difference * self._rng.choice([0.5, 1]))
            fruitless = 0 if excess @ excess < 0.999 * before else fruitless + 1
        return self._choice

    def _pick(self, odds: Floats) -> int:
        return min(len(odds) - 1, int(np.searchsorted(np.cumsum(odds), self._rng.random() * odds.sum())))

    def _pass_on(self, source: int, sink: int, wanted: float) -> bool:
        """Move about that many hours, unless it would leave the two weeks further from their targets."""
        if wanted <= _CLOSE / 100:
            return False
        moved = self._hours[:, source] - self._hours[:, sink]
        change = self._windows[:, sink] - self._windows[:, source]
        able = self._free[:, source] & self._free[:, sink] & (moved != 0)
        able &= (moved[:, None] * change[change != 0] <= self._room[:, change != 0]).all(axis=1)
        candidates = self._rng.permutation(np.flatnonzero(able))
        chosen = candidates[_summing_to(moved[candidates], wanted)]
        total = moved[chosen].sum()
        if not 0 < total <= self._excess[source] - self._excess[sink] + SLACK:
            return False
        for table in (self._choice, self._hours):
            table[chosen, source], table[chosen, sink] = table[chosen, sink], table[chosen, source]
        self._room[chosen] -= moved[chosen, None] * change
        self._excess[[source, sink]] += -total, total
        return True


def _summing_to(sizes: Floats, wanted: float) -> Ints:
    """Positions whose sizes add up close to `wanted`: the bulk in order, then the best one or two
    of the rest.
    """
    gains = np.flatnonzero(sizes > 0)
    bulk = gains[np.cumsum(sizes[gains]) <= wanted]
    rest = np.delete(np.arange(len(sizes)), bulk)[:_SIZES_PAIRED]
    padded = np.append(sizes[rest], [0.0, 0.0])
    miss = np.abs(padded[:, None] + padded - (wanted - sizes[bulk].sum())) + 1e-6 * (
        (padded != 0)[:, None] * 1 + (padded != 0)
    )
    np.fill_diagonal(miss, np.inf)
    pair = np.array(np.unravel_index(np.argmin(miss), miss.shape))
    return np.append(bulk, rest[pair[pair < len(rest)]])
