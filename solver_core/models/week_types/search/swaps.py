"""Workers swapping types between two of their own weeks. That keeps every count."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.models.weekly.holidays import weeks_off

from .. import effort
from ..season import SLACK, Season, Solution


class Offers(NamedTuple):
    """By worker: the hours moved from source to sink, the double weeks added, and both new options."""

    workers: Ints
    moved: Floats
    doubled: Ints
    at_source: Ints
    at_sink: Ints

    def only(self, chosen: Ints | slice) -> "Offers":
        return Offers._make(part[chosen] for part in self)


class Swaps:
    """A solution being changed. Swapping an end of a holiday with the week beyond its other end shifts it."""

    def __init__(self, season: Season, solution: Solution) -> None:
        self._season, self._solution, self._choice = season, solution, solution.choice.copy()
        spend(effort.of_preparing_swaps(len(season.rotas)))
        away = [
            weeks_off(r.leaves, starts, season.weeks)
            for r, starts in zip(season.rotas, solution.starts, strict=True)
        ]
        self._free = ~np.array(away)
        # By worker and holiday: its start, its length, and its first and last possible start.
        self._holidays = np.zeros((4, len(season.rotas), max(map(len, solution.starts))), dtype=int)
        for worker, (rota, starts) in enumerate(zip(season.rotas, solution.starts, strict=True)):
            for index, (leave, start) in enumerate(zip(rota.leaves, starts, strict=True)):
                self._holidays[:, worker, index] = start, leave.weeks, leave.starts[0], leave.starts[-1]
        self.shift_lengths = sorted({leave.weeks for rota in season.classes for leave in rota.movable})
        limits = np.array([rota.limits for rota in season.rotas])
        self._room = limits + SLACK - season.hours(solution.choice) @ season.windows.T
        self.supply = season.supply(solution.choice)

    def solution(self) -> Solution:
        return self.snapshot()()

    def snapshot(self) -> Callable[[], Solution]:
        """Cheap to take, and made a solution only if it is wanted."""
        choice, starts = self._choice.copy(), self._holidays[0].copy()
        return lambda: Solution(
            choice,
            tuple(
                tuple(own[: len(old)])
                for own, old in zip(starts.tolist(), self._solution.starts, strict=True)
            ),
        )

    def offers(self, workers: Ints, source: int, sink: int, rng: np.random.Generator | None = None) -> Offers:
        """Those who may swap the two weeks. With `rng`, a spike week may swap half of a double instead."""
        season = self._season
        before = self._choice[workers, source], self._choice[workers, sink]
        free = self._free[workers, source] & self._free[workers, sink]
        if rng and (season.spikes[source] or season.spikes[sink]):
            at_source, at_sink, doubled = self._swap_halves(workers, (source, sink), rng)
            able = free & (np.minimum(at_source, at_sink) >= 0)
        else:
            (at_sink, at_source), doubled = before, np.zeros_like(workers)
            if abs(source - sink) in self.shift_lengths:
                free |= self._shifts(workers, source, sink).any(axis=1)
            able = free & (np.maximum(*before) <= season.singles[workers])
        moved = season.option_hours[workers, before[0]] - season.option_hours[workers, at_source]
        change = season.windows[:, sink] - season.windows[:, source]
        able &= (moved != 0) & (source != sink)
        able &= (moved[:, None] * change <= self._room[workers]).all(axis=1)
        return Offers(workers, moved, doubled, at_source, at_sink).only(np.flatnonzero(able))

    def strays(self, offers: Offers, source: int, sink: int, anchor: Solution) -> Ints:
        """How many more weeks each offer would make differ from the anchor's."""
        cells = offers.workers[:, None], np.array([source, sink])
        after, wanted = np.column_stack([offers.at_source, offers.at_sink]), anchor.choice[cells]
        return np.asarray((after != wanted).sum(axis=1) - (self._choice[cells] != wanted).sum(axis=1))

    def swap(self, offers: Offers, source: int, sink: int) -> None:
        workers, windows = offers.workers, self._season.windows
        self._choice[workers, source], self._choice[workers, sink] = offers.at_source, offers.at_sink
        if abs(source - sink) in self.shift_lengths:
            self._holidays[0, workers] += self._shifts(workers, source, sink)
            self._free[workers, source], self._free[workers, sink] = (
                self._free[workers, sink],
                self._free[workers, source],
            )
        self._room[workers] -= offers.moved[:, None] * (windows[:, sink] - windows[:, source])
        by_category = np.bincount(self._season.category_of[workers], offers.moved, len(self.supply))
        self.supply[:, source] -= by_category
        self.supply[:, sink] += by_category

    def _shifts(self, workers: Ints, source: int, sink: int) -> Ints:
        """By worker and holiday: 1 or −1 if this swap would shift it, else 0."""
        (start, length, first, last), (early, late) = self._holidays[:, workers], sorted((source, sink))
        later = (start == early) & (start < last) & self._free[workers, late, None]
        earlier = (start == early + 1) & (start > first) & self._free[workers, early, None]
        return np.asarray((length == late - early) * (later * 1 - earlier))

    def _swap_halves(
        self, workers: Ints, weeks: tuple[int, int], rng: np.random.Generator
    ) -> tuple[Ints, Ints, Ints]:
        halves, whole = self._season.halves
        given, kept, everyone = [], [], np.arange(len(workers))
        for week in weeks:
            own = halves[workers, self._choice[workers, week]]
            half = rng.integers(1 + self._season.spikes[week], size=len(workers))
            given.append(own[everyone, half])
            kept.append(own[everyone, 1 - half])
        doubled = (kept[0] > 0) * 1 - (kept[1] > 0)
        return (
            whole[workers, kept[0], given[1]],
            whole[workers, kept[1], given[0]],
            doubled * ((given[1] > 0) * 1 - (given[0] > 0)),
        )


def pick(odds: Floats, rng: np.random.Generator) -> int:
    running = np.cumsum(odds)
    return min(len(odds) - 1, int(running.searchsorted(rng.random() * running[-1])))
