"""Local search: take a cheaper set of wages, and retrain people one at a time until the work is covered.

One person's best profile, given everyone else's, is found exactly: for each size, the processes that gain
most. Processes that stay short weigh more and more, which leads out of dead ends.
"""

import numpy as np

from staffplan.solver_core.basics import Ints, Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.engine.run import SAME_COST

from ..trades import NOISE, Trade

_A_BACKUP = 0.15  # as much as this share of a year


def cheaper_levels(trade: Trade, knows: Mask, rng: np.random.Generator, ambition: float) -> Ints | None:
    """A wage level for each jobholder, cheaper in total. `ambition` is the share of each surplus to cut."""
    spend(5e-4 + 2.5e-8 * knows.size)
    steps = np.diff(trade.levels, prepend=0)
    heads = ((knows * trade.wages).max(axis=1)[:, None] >= trade.levels).sum(axis=0)
    budget = heads @ steps - SAME_COST
    heads = np.maximum.accumulate((heads - (ambition * (heads - trade.fewest)).astype(int))[::-1])[::-1]
    while heads @ steps > budget:
        spare = np.flatnonzero((heads > trade.fewest) & (heads > np.append(heads[1:], 0)))
        if not len(spare):
            break
        heads[rng.choice(spare)] -= 1
    return np.repeat(np.arange(len(heads)), -np.diff(heads, append=0)) if heads @ steps <= budget else None


class Retraining:
    """`levels` go to the present jobholders by rank."""

    def __init__(self, trade: Trade, knows: Mask, levels: Ints, rng: np.random.Generator) -> None:
        self._trade, self._rng, self._reach = trade, rng, trade.reach[levels]
        order = np.argsort((knows * trade.wages).max(axis=1) + rng.random(len(knows)) * 1e-9)
        ranked, columns = knows[order][-len(levels) :], np.arange(trade.width)
        self._may = columns < self._reach[:, None]
        self.team = np.pad(ranked, ((len(levels) - len(ranked), 0), (0, 0))) & self._may
        self._share = 1 / np.maximum(self.team.sum(axis=1), 1)
        self._lacking, self._missing = (
            trade.work - self._share @ self.team,
            trade.backup - self.team.sum(axis=0),
        )
        self._shares = 1 / np.arange(1, trade.most_known + 1)[:, None]
        self._taken, self._weights = columns <= np.arange(trade.most_known)[:, None], np.ones(trade.width)

    def run(self, steps: int, budget: Budget) -> bool:
        """Whether the team now covers the work."""
        for step, person in enumerate(self._rng.integers(len(self.team), size=steps).tolist()):
            if not (short := (self._lacking > NOISE / 2) | (self._missing > 0)).any():
                return True
            if step % max(3, len(self.team) // 3) == 0:
                if not budget.left:
                    break
                self._weights = 0.995 * self._weights + 0.15 * short + 0.005
            self._retrain(person)
        return False

    def _retrain(self, person: int) -> None:
        team, own, shares = self.team, self._reach[person], self._shares[: self._reach[person]]
        spend(7e-5 + 1.6e-8 * int(own) * len(shares))
        self._lacking += team[person] * self._share[person]
        self._missing += team[person]
        gains = np.minimum(np.maximum(self._lacking[:own], 0), shares) + _A_BACKUP * (self._missing[:own] > 0)
        gains = gains * self._weights[:own] + 1e-3 * self._rng.random(own) * shares
        size = int((np.sort(gains)[:, ::-1] * self._taken[: len(gains), :own]).sum(axis=1).argmax()) + 1
        team[person], self._share[person] = False, 1 / size
        team[person, np.argsort(gains[size - 1])[-size:]] = True
        self._lacking -= team[person] / size
        self._missing -= team[person]


def without_needless_training(trade: Trade, knows: Mask) -> Mask:
    """Forgetting a process gives more time to one's others, so only that process can fall short."""
    knows = knows.copy()
    time, known = (1 / knows.sum(axis=1)) @ knows, knows.sum(axis=0)
    for person, process in np.argwhere(knows)[::-1].tolist():
        size = knows[person].sum()
        if (
            size > 1
            and known[process] > trade.backup[process]
            and time[process] - 1 / size >= trade.work[process]
        ):
            time -= knows[person] / size
            knows[person, process], known[process] = False, known[process] - 1
            time += knows[person] / (size - 1)
    return knows
