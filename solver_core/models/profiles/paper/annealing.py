"""Section 4.2: simulated annealing on the matrix of who knows what, by rows and then by columns."""

import math
import random
from collections.abc import Callable

import numpy as np

from staffplan.solver_core.basics import Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.lanes import spend

from ..trades import NOISE, Trade

# The paper starts at 200, where wages are about 1,000.
_HOT, _COOLING, _FROZEN = 0.2, 0.98, 0.02
_TRIES_A_LINE, _FRUITLESS_LINES = 8, 40


class Annealer:
    def __init__(self, trade: Trade, knows: Mask, rng: random.Random) -> None:
        self._trade, self._rng = trade, rng
        self._wages, self._work, self._backup = (
            trade.wages.tolist(),
            trade.work.tolist(),
            trade.backup.tolist(),
        )
        self._profiles = [set(np.flatnonzero(row).tolist()) for row in knows]
        self._time, self._known = ((1 / knows.sum(axis=1)) @ knows).tolist(), knows.sum(axis=0).tolist()
        self._cost = self._least = trade.cost(knows)
        self._swaps, self._temperature = 0, 0.0

    def run(self, swaps: int, good_enough: float, budget: Budget, on_best: Callable[[Mask], object]) -> None:
        rng, people, width = self._rng, len(self._profiles), self._trade.width
        hot = self._temperature = _HOT * float(self._trade.wages.mean()) + NOISE
        while self._swaps < swaps and self._least > good_enough and budget.left:
            before = self._swaps
            self._scan(width, lambda process: (rng.randrange(people), process), on_best)
            self._scan(people, lambda person: (person, rng.randrange(width)), on_best)
            spend((self._swaps - before) * (1.9e-6 + 1.2e-6 * sum(map(len, self._profiles)) / people))
            self._temperature = self._temperature * _COOLING if self._temperature > _FROZEN * hot else hot

    def _scan(
        self, lines: int, entry_in: Callable[[int], tuple[int, int]], on_best: Callable[[Mask], object]
    ) -> None:
        """Go round the rows or columns, moving on after each accepted flip, until none is accepted."""
        fruitless = 0
        for line in range(5 * lines):
            accepted = any(self._flip(*entry_in(line % lines)) for _ in range(_TRIES_A_LINE))
            if self._cost < self._least - NOISE:
                self._least = self._cost
                on_best(
                    np.array(
                        [[process in own for process in range(self._trade.width)] for own in self._profiles]
                    )
                )
            if (fruitless := 0 if accepted else fruitless + 1) >= min(lines, _FRUITLESS_LINES):
                return

    def _flip(self, person: int, process: int) -> bool:
        self._swaps += 1
        before = self._profiles[person]
        after = before ^ {process}
        if len(after) > self._trade.most_known or (
            process in before and self._known[process] <= self._backup[process]
        ):
            return False
        change = {
            own: (own in after) / (len(after) or 1) - (own in before) / (len(before) or 1)
            for own in before | after
        }
        if any(self._time[own] + years < self._work[own] - NOISE / 2 for own, years in change.items()):
            return False
        rise = self._wage(after) - self._wage(before)
        if rise > 0 and self._rng.random() >= math.exp(-rise / self._temperature):
            return False
        for own, years in change.items():
            self._time[own] += years
        self._known[process] += len(after) - len(before)
        self._profiles[person], self._cost = after, self._cost + rise
        return True

    def _wage(self, profile: set[int]) -> float:
        return float(self._wages[max(profile)]) if profile else 0.0
