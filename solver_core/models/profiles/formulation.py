"""An exact model of polynomial size for the equal split.

For each profile size, count the jobholders at each wage level, and those who know each process. Which
level knows what is then a transport problem, whose answer is whole by itself and needs no branching.
"""

import numpy as np

from staffplan.solver_core.basics import Floats, Ints, Mask
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.engine.linear import LinearModel

from .trades import NOISE, Trade

_YEAR = 1e4  # so that the solver's tolerance is a negligible part of one


def root_work(trade: Trade) -> float:
    """Of the cuts at the model's root, which the solver's count misses since they take few iterations."""
    nonzeros = 6.2 * (trade.reach * np.minimum(trade.reach, trade.most_known)).sum()
    return 1.1e-4 * float(nonzeros)


class CountModel:
    def __init__(self, trade: Trade) -> None:
        self._trade, self.model = trade, LinearModel()
        self._time = self.model.rows(trade.width, lower=_YEAR * (trade.work - NOISE / 2))  # (2)
        self._backup = self.model.rows(trade.width, lower=trade.backup)  # (3)
        # Implied for whole people. Without them the bound is weak on wide groups.
        self._heads = self.model.rows(len(trade.levels), lower=0, upper=0)
        self.at_or_above = self.model.variables(len(trade.levels), lower=trade.fewest, integer=True)
        self.model.extend(self._heads, (self.at_or_above, -1))
        self.model.minimise((self.at_or_above, np.diff(trade.levels, prepend=0)))
        self._knowing = self.model.variables(trade.most_known * trade.width, integer=True).reshape(
            -1, trade.width
        )
        self.model.extend(self._time, (self._knowing.T, _YEAR / np.arange(1, trade.most_known + 1)))
        self.model.extend(self._backup, (self._knowing.T, 1))
        self._seats = self.model.rows(
            self._knowing.size, (self._knowing.ravel(), -1), lower=0, upper=0
        ).reshape(-1, trade.width)
        self._kinds = {
            (level, size): self._add_jobholders(level, size)
            for level, reach in enumerate(trade.reach.tolist())
            for size in range(1, min(reach, trade.most_known) + 1)
        }

    def knows(self, values: Floats) -> Mask:
        """The worst paid choose first, each taking the processes with the most seats left."""
        seats, team = values[self._knowing].round(), []
        for (level, size), (people, _) in self._kinds.items():
            for _person in range(round(values[people[0]])):
                taken = np.argsort(-seats[size - 1, : self._trade.reach[level]])[:size]
                taken = taken[seats[size - 1, taken] > 0]
                seats[size - 1, taken] -= 1
                team.append(np.isin(range(self._trade.width), taken))
        spend(6e-5 * len(team) + 1e-6 * len(self._kinds))
        return np.array(team)

    def start(self, knows: Mask) -> tuple[Ints, Floats]:
        values = np.zeros(self.model.variable_count)
        for row in knows:
            level = int(np.searchsorted(self._trade.levels, self._trade.wages[row].max()))
            people, knowing = self._kinds[level, int(row.sum())]
            values[
                np.concatenate(
                    [
                        people,
                        knowing[row[: len(knowing)]],
                        self._knowing[row.sum() - 1, row],
                        self.at_or_above[: level + 1],
                    ]
                )
            ] += 1
        return np.arange(len(values)), values

    def _add_jobholders(self, level: int, size: int) -> tuple[Ints, Ints]:
        model, trade = self.model, self._trade
        reach, below = int(trade.reach[level]), int(trade.reach[level - 1]) if level else 0
        people, knowing = model.variables(1, integer=True), model.variables(reach)
        model.rows(reach, (knowing, 1), (people, -1), upper=0)
        # Knowing fewer only gives the others more time, and the solver finds such teams sooner.
        model.row((knowing, 1), (people, -size), upper=0)
        # Someone who knows no process of this level belongs to a lower one.
        model.row((knowing[below:], 1), (people, -1), lower=0)
        model.extend(self._seats[size - 1, :reach], (knowing, 1))
        model.extend(self._heads[: level + 1], (people, 1))
        return people, knowing
