"""Workers with similar contracts, planned as one so that the models stay small however the staff differs."""

import heapq
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.models.weekly.holidays import Leave

from ..year import Contract, OvertimeBlock

FEW_TEAMS = 6


@dataclass(frozen=True)
class Team:
    """Members share a category and the lengths of their holidays."""

    members: list[int]
    contracts: list[Contract]

    @property
    def size(self) -> int:
        return len(self.members)

    @cached_property
    def uniform(self) -> bool:
        return all(contract == self.contracts[0] for contract in self.contracts)

    @cached_property
    def typical(self) -> Contract:
        """The mean contract, free to start a holiday whenever any member may. Not a relaxation."""
        first = self.contracts[0]
        if self.uniform:
            return first
        blocks = []
        for index in range(max(len(contract.overtime) for contract in self.contracts)):
            hours, costs = np.array([c.overtime[index] for c in self.contracts if len(c.overtime) > index]).T
            blocks.append(OvertimeBlock(hours.sum() / self.size, costs.mean()))
        return Contract(
            first.category,
            float(np.mean([contract.annual_hours for contract in self.contracts])),
            self._each("lower", np.mean),
            self._each("upper", np.mean),
            tuple(blocks),
            tuple(
                Leave(leaves[0].weeks, tuple(sorted({start for leave in leaves for start in leave.starts})))
                for leaves in zip(*(contract.leaves for contract in self.contracts), strict=True)
            ),
            self._each("rolling_limits", np.mean),
            self._each("block_limits", np.mean),
            float(np.mean([contract.strong_weeks for contract in self.contracts])),
            float(np.mean([contract.weak_weeks for contract in self.contracts])),
        )

    @cached_property
    def envelope(self) -> Contract:
        """The typical contract with weekly bounds that hold every member's."""
        return replace(
            self.typical,
            lower=self._each("lower", np.min),
            upper=self._each("upper", np.max),
            rolling_limits=self._each("rolling_limits", np.max),
            block_limits=self._each("block_limits", np.max),
            strong_weeks=max(contract.strong_weeks for contract in self.contracts),
            weak_weeks=min(contract.weak_weeks for contract in self.contracts),
        )

    def _each(self, field: str, combine: Callable[..., Floats]) -> tuple[float, ...]:
        return tuple(combine([getattr(contract, field) for contract in self.contracts], axis=0).tolist())

    @cached_property
    def start_limits(self) -> tuple[Floats, Floats]:
        """For each holiday option of the typical contract, how many members must and may take it."""
        options = self.typical.options
        must: Counter[tuple[int, int]] = Counter()
        may: Counter[tuple[int, int]] = Counter()
        for leaves, count in Counter(contract.leaves for contract in self.contracts).items():
            for index, leave in enumerate(leaves):
                for start in leave.starts:
                    may[index, start] += count
                    must[index, start] += count * (len(leave.starts) == 1)
        return np.array([must[o] for o in options], float), np.array([may[o] for o in options], float)


def form_teams(
    contracts: Sequence[Contract], most: int, apart: Callable[[Contract], Hashable] = lambda _: None
) -> list[Team]:
    """Halve the most varied team until all are uniform or there are `most`. `apart` forces a division."""
    kinds: dict[Hashable, list[int]] = {}
    for worker, contract in enumerate(contracts):
        lengths = tuple(leave.weeks for leave in contract.leaves)
        kinds.setdefault((contract.category, lengths, apart(contract)), []).append(worker)
    traits = _traits(contracts)

    def entry(members: list[int]) -> tuple[float, list[int]]:
        return -float(((traits[members] - traits[members[0]]).var(axis=0)).sum()) * len(members), members

    heap = sorted(map(entry, kinds.values()))
    while len(heap) < most and heap[0][0] < -1e-12:
        members = np.array(heapq.heappop(heap)[1])
        centred = traits[members] - traits[members].mean(axis=0)
        direction = centred[np.argmax((centred**2).sum(axis=1))]
        for _ in range(3):
            direction = centred.T @ (centred @ direction)
            direction /= np.linalg.norm(direction)
        side = centred @ direction > 0
        for half in (members[side], members[~side]):
            heapq.heappush(heap, entry(half.tolist()))
    return [
        Team(members, [contracts[worker] for worker in members]) for members in sorted(m for _, m in heap)
    ]


def _traits(contracts: Sequence[Contract]) -> Floats:
    """Contracts as points, scaled so that distance is roughly the difference in what a worker can give."""
    known: dict[Contract, Floats] = {}
    for contract in contracts:
        if contract not in known:
            away = np.zeros(len(contract.lower))
            for leave in contract.leaves:
                for start in leave.starts:
                    away[start : start + leave.weeks] += 30 / len(leave.starts)
            overtime = np.zeros((2, 2))
            overtime[: len(contract.overtime)] = np.reshape(contract.overtime, (-1, 2))
            weekly = [0.5 * np.array(contract.lower), contract.upper, away]
            weekly += [
                0.1 * np.minimum(own, 1000) for own in (contract.rolling_limits, contract.block_limits)
            ]
            known[contract] = np.concatenate(
                [
                    [0.1 * contract.annual_hours],
                    (overtime * [0.1, 1]).ravel(),
                    *weekly,
                    [-contract.weak_weeks, contract.strong_weeks],
                ]
            )
    return np.array([known[contract] for contract in contracts])


def main_holiday(contract: Contract, prices: Floats, movable_first: bool = True) -> int | None:
    """The holiday whose place matters most: the one that takes away the dearest weeks."""
    worth = prices[contract.category] + 0.05 * prices.max() + 1e-9
    stakes = [
        (
            (len(leave.starts) > 1) == movable_first,
            leave.weeks * worth[leave.starts[0] : leave.starts[-1] + leave.weeks].mean(),
        )
        for leave in contract.leaves
    ]
    return stakes.index(max(stakes)) if stakes else None


def branches(contract: Contract, holiday: int | None) -> list[list[int | None]]:
    """One partial choice of starts for each start of that holiday."""
    if holiday is None:
        return [[]]
    return [
        [start if index == holiday else None for index in range(len(contract.leaves))]
        for start in contract.leaves[holiday].starts
    ]
