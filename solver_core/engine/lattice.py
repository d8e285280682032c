"""Tabu search over whole counts, where the cost of any counts is a linear program.

That cost is convex, so each solve leaves a plane that lies under it everywhere. The planes rank all
neighbours at once and only the most promising are solved, which finds good counts far sooner than
branch and bound does.
"""

from dataclasses import dataclass

import numpy as np

from ..basics import Floats, Ints
from .budget import Budget
from .highs import Solver

_PLANES_KEPT = 250
_MOVES_RANKED = 1500
_PAIRS_RANKED = 1200
_FIRST_OF_PAIRS = 40
_SOLVES_A_STEP = 12
_PATIENCE = 150


@dataclass(frozen=True)
class Lattice:
    """Whole-number variables within limits. A move passes one unit between two of the same `family`."""

    variables: Ints
    family: Ints
    least: Floats
    most: Floats


class LatticeSearch:
    def __init__(self, solver: Solver, lattice: Lattice, rng: np.random.Generator, budget: Budget) -> None:
        self._solver = solver
        self._lattice = lattice
        self._rng = rng
        self._budget = budget
        size = len(lattice.family)
        self._moves = np.argwhere((lattice.family[:, None] == lattice.family) & ~np.eye(size, dtype=bool))
        self._slopes = np.empty((0, size))
        self._offsets = np.empty(0)
        self._costs: dict[bytes, float] = {}
        self._visited: set[bytes] = set()

    def improve(self, counts: Floats, target: float = -np.inf) -> Floats:
        """The best counts found from these; the search ends early at `target`."""
        best = counts
        least = self._cost(counts)
        cost = least
        give_up_at = _PATIENCE
        while self._budget.left and least > target and len(self._offsets) and len(self._costs) < give_up_at:
            self._visited.add(counts.tobytes())
            if (step := self._step(counts, cost)) is None:
                break
            counts, cost = step
            if cost < least - 1e-6:
                best = counts
                least = cost
                give_up_at = len(self._costs) + _PATIENCE
        return best

    def _step(self, counts: Floats, cost: float) -> tuple[Floats, float] | None:
        """The first better neighbour, or else the best of those tried that has not been visited."""
        changes = self._neighbours(counts)
        estimates = self._estimate(counts, changes) + 1e-3 * self._rng.random(len(changes))
        chosen = None
        solves = 0
        while solves < _SOLVES_A_STEP and estimates.min(initial=np.inf) < (chosen[1] if chosen else np.inf):
            pick = np.argmin(estimates)
            estimates[pick] = np.inf
            point = counts.copy()
            np.add.at(point, changes[pick], np.array([-1, 1, -1, 1]))
            within = (self._lattice.least <= point) & (point <= self._lattice.most)
            if point.tobytes() in self._visited or not within.all():
                continue
            solves += 1
            found = self._cost(point)
            estimates = np.maximum(estimates, self._estimate(counts, changes, planes=1))
            if found < (chosen[1] if chosen else np.inf):
                chosen = point, found
            if found < cost - 1e-6:
                break
        return chosen

    def _neighbours(self, counts: Floats) -> Ints:
        """Rows of (from, to, from, to): single moves, and the likeliest of them each paired with another."""
        source, sink = self._moves.T
        moves = self._moves[(counts > self._lattice.least)[source] & (counts < self._lattice.most)[sink]]
        moves = self._rng.permutation(moves)[:_MOVES_RANKED]
        singles = np.hstack([moves, np.zeros_like(moves)])
        if not len(moves):
            return singles
        likeliest = moves[np.argsort(self._estimate(counts, singles))[:_FIRST_OF_PAIRS]]
        pairs = np.hstack(
            [self._rng.choice(likeliest, _PAIRS_RANKED), self._rng.choice(moves, _PAIRS_RANKED)]
        )
        return np.vstack([singles, pairs])

    def _estimate(self, counts: Floats, changes: Ints, planes: int = _PLANES_KEPT) -> Floats:
        slopes = self._slopes[-planes:].T
        first_from, first_to, second_from, second_to = changes.T
        rise = slopes[first_to] - slopes[first_from] + slopes[second_to] - slopes[second_from]
        estimates: Floats = (self._offsets[-planes:] + counts @ slopes + rise).max(axis=1)
        return estimates

    def _cost(self, counts: Floats) -> float:
        key = counts.tobytes()
        if key not in self._costs:
            self._solver.set_bounds(self._lattice.variables, counts, counts)
            self._costs[key] = cost = self._solver.relaxation(self._budget).objective
            if np.isfinite(cost):
                slope = self._solver.reduced_costs(self._lattice.variables)
                self._slopes = np.vstack([self._slopes[-_PLANES_KEPT:], slope])
                self._offsets = np.append(self._offsets[-_PLANES_KEPT:], cost - slope @ counts)
        return self._costs[key]
