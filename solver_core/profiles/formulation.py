"""An exact model of polynomial size for the equal split.

For each wage level and profile size, count the jobholders, and how many of them know each process. Any such
counts
can be dealt out in a ring to people who each know exactly that many.
"""

import numpy as np

from ..basics import Floats, Ints, Mask
from ..linear import LinearModel
from .trades import NOISE, Trade

_YEAR = 1e4  # so that the solver's tolerance is a negligible part of one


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
        self._kinds = {
            (level, size): self._add_jobholders(level, size)
            for level, reach in enumerate(trade.reach.tolist())
            for size in range(1, min(reach, trade.most_known) + 1)
        }

    def knows(self, values: Floats) -> Mask:
        teams = [np.zeros((0, self._trade.width), dtype=bool)]
        for people, knowing in self._kinds.values():
            if count := round(values[people[0]]):
                seats = np.repeat(np.arange(len(knowing)), values[knowing].round().astype(int))
                teams.append(np.zeros((count, self._trade.width), dtype=bool))
                teams[-1][np.arange(len(seats)) % count, seats] = True
        return np.concatenate(teams)

    def start(self, knows: Mask) -> tuple[Ints, Floats]:
        values = np.zeros(self.model.variable_count)
        for row in knows:
            level = int(np.searchsorted(self._trade.levels, self._trade.wages[row].max()))
            people, knowing = self._kinds[level, int(row.sum())]
            values[np.concatenate([people, knowing[row[: len(knowing)]], self.at_or_above[: level + 1]])] += 1
        return np.arange(len(values)), values

    def _add_jobholders(self, level: int, size: int) -> tuple[Ints, Ints]:
        model, trade = self.model, self._trade
        reach, below = int(trade.reach[level]), int(trade.reach[level - 1]) if level else 0
        people, knowing = model.variables(1, integer=True), model.variables(reach, integer=True)
        model.rows(reach, (knowing, 1), (people, -1), upper=0)
        model.row((knowing, 1), (people, -size), lower=0, upper=0)
        # Someone who knows no process of this level belongs to a lower one.
        model.row((knowing[below:], 1), (people, -1), lower=0)
        model.extend(self._time[:reach], (knowing, _YEAR / size))
        model.extend(self._backup[:reach], (knowing, 1))
        model.extend(self._heads[: level + 1], (people, 1))
        return people, knowing
