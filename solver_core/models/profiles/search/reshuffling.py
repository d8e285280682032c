"""Annealing of who knows what, for a given number of jobholders.

Wages move freely, and work left uncovered is charged a price that rises as the search cools. That finds the
teams which need one person fewer and several better paid, which no small step reaches. It is in plain Python,
because a move touches only a few figures.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from staffplan.solver_core.basics import Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.engine.run import SAME_COST

from ..trades import NOISE, Trade

# In years of work: being short at all, and lacking one backup.
_BEING_SHORT, _A_BACKUP = 0.04, 0.25
# At the start and at the end, in middling wages: the price of a year's work, and the temperature.
_PRICES, _TEMPERATURES = (1.3, 16.0), (0.034, 0.026)
# The shares of swaps, switches, hand-overs and flips.
_MIX = (0.5, 0.15, 0.2, 0.15)
_BETWEEN_LOOKS, _SHORT = 2000, NOISE / 2


class Reshuffling:
    """A profile is a number with a bit for each process. Its highest bit is the best paid."""

    def __init__(self, trade: Trade, knows: Mask, people: int, rng: np.random.Generator) -> None:
        self._trade, self._rng, self._most_known = trade, rng, trade.most_known
        self._profiles = [
            sum(1 << process for process in np.flatnonzero(row).tolist())
            for row in rng.permutation(knows)[:people]
        ]
        self._wages = [0.0, *trade.wages.tolist()]
        self._lacking: list[float] = []
        self._missing: list[int] = []
        self._price = self._cost = self._short = self._backups = 0.0

    def run(self, moves: int, to_beat: float, budget: Budget, offer: Callable[[Mask], object]) -> None:
        """It cools faster if the budget is too small for the moves."""
        rng, seconds, wage = self._rng, budget.left, float(np.median(self._trade.wages))
        kinds, (people, width) = (self._swap, self._switch, self._hand_over, self._flip), self._team().shape
        for made in range(0, moves, _BETWEEN_LOOKS):
            if not budget.left:
                return
            done = max(made / moves, 1 - budget.left / seconds)
            self._price, temperature = (wage * a * (b / a) ** done for a, b in (_PRICES, _TEMPERATURES))
            self._recount()
            known = sum(profile.bit_count() for profile in self._profiles) / people
            spend(_BETWEEN_LOOKS * (1.8e-6 + 3.3e-8 * width + 3.9e-7 * known))
            for kind, person, other, process, seat, allowed in zip(
                rng.choice(len(kinds), _BETWEEN_LOOKS, p=_MIX).tolist(),
                *rng.integers([people, people, width, 1 << 30], size=(_BETWEEN_LOOKS, 4)).T.tolist(),
                rng.exponential(temperature, _BETWEEN_LOOKS).tolist(),
                strict=True,
            ):
                if (
                    kinds[kind](person, other, process, seat, allowed)
                    and self._short + self._backups < _BEING_SHORT / 2
                    and self._cost < to_beat - SAME_COST
                ):
                    to_beat = self._cost
                    offer(self._team())

    def _team(self) -> Mask:
        knows = np.zeros((len(self._profiles), self._trade.width), dtype=bool)
        for row, profile in zip(knows, self._profiles, strict=True):
            row[_processes(profile)] = True
        return knows

    def _recount(self) -> None:
        """So that rounding errors do not add up."""
        trade, knows = self._trade, self._team()
        self._lacking = (trade.work - (1 / knows.sum(axis=1)) @ knows).tolist()
        self._missing = (trade.backup - knows.sum(axis=0)).tolist()
        self._cost, self._short = trade.cost(knows), _charge(self._lacking)
        self._backups = _A_BACKUP * sum(max(count, 0) for count in self._missing)

    def _swap(self, person: int, other: int, process: int, seat: int, allowed: float) -> bool:
        """Two people exchange a process."""
        own, theirs, lacking = self._profiles[person], self._profiles[other], self._lacking
        to_give, to_take = _processes(own & ~theirs), _processes(theirs & ~own)
        if not (to_give and to_take):
            return self._hand_over(person, other, process, seat, allowed)
        given, taken = to_give[seat % len(to_give)], to_take[(seat >> 15) % len(to_take)]
        moved, both = 1 / own.bit_count() - 1 / theirs.bit_count(), 1 << given | 1 << taken
        pay = self._pay_rise(own, both) + self._pay_rise(theirs, both)
        short = _rise(lacking[given], moved) + _rise(lacking[taken], -moved)
        if pay + self._price * short > allowed:
            return False
        lacking[given], lacking[taken] = lacking[given] + moved, lacking[taken] - moved
        return self._make((person, other), both, pay, short, 0)

    def _switch(self, person: int, other: int, taken: int, seat: int, allowed: float) -> bool:
        """One person learns a process in place of another."""
        own, lacking, missing = self._profiles[person], self._lacking, self._missing
        given, moved = _processes(own)[seat % own.bit_count()], 1 / own.bit_count()
        if own >> taken & 1:
            # Most flips are of learning. Without this, profiles would drift wider and dearer.
            return self._flip(person, other, given, seat, allowed)
        pay = self._pay_rise(own, both := 1 << given | 1 << taken)
        short = _rise(lacking[given], moved) + _rise(lacking[taken], -moved)
        backups = _A_BACKUP * ((missing[given] >= 0) - (missing[taken] > 0))
        if pay + self._price * (short + backups) > allowed:
            return False
        lacking[given], lacking[taken] = lacking[given] + moved, lacking[taken] - moved
        return self._make((person,), both, pay, short, backups)

    def _hand_over(self, person: int, other: int, _process: int, seat: int, allowed: float) -> bool:
        to_give = _processes(self._profiles[person] & ~self._profiles[other])
        return bool(to_give) and self._resize((person, other), to_give[seat % len(to_give)], 0, allowed)

    def _flip(self, person: int, _other: int, process: int, _seat: int, allowed: float) -> bool:
        """One person learns or forgets a process."""
        missing = self._missing[process]
        backups = missing >= 0 if self._profiles[person] >> process & 1 else -(missing > 0)
        return self._resize((person,), process, _A_BACKUP * backups, allowed)

    def _resize(self, people: Sequence[int], process: int, backups: float, allowed: float) -> bool:
        lacking, pay = self._lacking.copy(), 0.0
        for person in people:
            own = _processes(profile := self._profiles[person])
            change = -1 if profile >> process & 1 else 1
            if not 0 < (size := len(own) + change) <= self._most_known:
                return False
            lost = 1 / len(own) - 1 / size
            for known in own:
                lacking[known] += lost
            lacking[process] -= change / size
            pay += self._pay_rise(profile, 1 << process)
        short = _charge(lacking) - self._short
        if pay + self._price * (short + backups) > allowed:
            return False
        self._lacking = lacking
        return self._make(people, 1 << process, pay, short, backups)

    def _pay_rise(self, profile: int, toggled: int) -> float:
        return self._wages[(profile ^ toggled).bit_length()] - self._wages[profile.bit_length()]

    def _make(self, people: Sequence[int], toggled: int, pay: float, short: float, backups: float) -> bool:
        self._cost, self._short, self._backups = (
            self._cost + pay,
            self._short + short,
            self._backups + backups,
        )
        for person in people:
            for process in _processes(toggled):
                self._missing[process] += 1 if self._profiles[person] >> process & 1 else -1
            self._profiles[person] ^= toggled
        return True


@lru_cache(50_000)
def _processes(profile: int) -> list[int]:
    return [process for process in range(profile.bit_length()) if profile >> process & 1]


def _charge(lacking: list[float]) -> float:
    return sum([years + _BEING_SHORT for years in lacking if years > _SHORT])


def _rise(lacking: float, more: float) -> float:
    after = lacking + more
    return (after + _BEING_SHORT if after > _SHORT else 0) - (
        lacking + _BEING_SHORT if lacking > _SHORT else 0
    )
