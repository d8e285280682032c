"""A line's promising plans, as paths through its states over time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.lanes import spend

from ..plant import Crew, Line


class Arcs(NamedTuple):
    """One period's, in order of `source`. The last three are by stage; an `offer` of −1 is none."""

    source: Ints
    target: Ints
    cost: Floats
    need: Ints
    regular: Ints
    hired: Ints
    offer: Ints

    def only(self, chosen: Ints) -> "Arcs":
        return Arcs._make(part[chosen] for part in self)


class Network:
    """After `price`, `regret[period]` holds what each arc loses against the best path from its source."""

    def __init__(self, line: Line, arcs: Sequence[Arcs]) -> None:
        self.line, self.arcs = line, list(arcs)
        self.first: list[Ints] = []
        alive = np.ones(arcs[-1].target.max() + 1, dtype=bool)
        for period in reversed(range(line.periods)):
            own = arcs[period].only(np.flatnonzero(alive[arcs[period].target]))
            alive = np.bincount(own.source, minlength=arcs[period - 1].target.max() + 1 if period else 1) > 0
            self.arcs[period] = own
            self.first.insert(0, np.searchsorted(own.source, np.arange(len(alive) + 1)))
        self.regret: list[Floats] = []

    def price(self, prices: Floats) -> float:
        """Returns the cost of the best path, with its regular workers at these prices."""
        to_go, self.regret = np.zeros(self.arcs[-1].target.max() + 1), []
        for period in reversed(range(len(prices))):
            arcs, first = self.arcs[period], self.first[period]
            through = arcs.cost + prices[period] * arcs.need + to_go[arcs.target]
            to_go = np.minimum.reduceat(np.append(through, np.inf), first[:-1])
            self.regret.insert(0, through - to_go[arcs.source])
        spend(2.2e-5 * len(prices) + 2.1e-8 * sum(map(len, self.regret)))
        return float(to_go[0])

    def best_path(self) -> list[int]:
        path, state = [], 0
        for arcs, first, regret in zip(self.arcs, self.first, self.regret, strict=True):
            path.append(int(first[state] + regret[first[state] : first[state + 1]].argmin()))
            state = arcs.target[path[-1]]
        return path

    def crew(self, path: Sequence[int]) -> Crew:
        line = self.line
        hires = np.zeros((line.periods, len(line.offers) + 1), dtype=int)
        latest = line.periods - np.array([*(offer.length for offer in line.offers), 1])
        for period, (arcs, arc) in enumerate(zip(self.arcs, path, strict=True)):
            hires[np.minimum(period, latest[arcs.offer[arc]]), arcs.offer[arc]] += arcs.hired[arc]
        regular = [arcs.regular[arc] for arcs, arc in zip(self.arcs, path, strict=True)]
        return Crew(hires[:, :-1], np.array(regular, dtype=int))


def least(values: Floats, count: int) -> Ints:
    """The positions of that many of the least finite values, in no order."""
    kept = np.argpartition(values, count)[:count] if len(values) > count else np.arange(len(values))
    return kept[np.isfinite(values[kept])]


def best_together(networks: Sequence[Network], prices: Floats, room: Ints, width: int) -> list[Crew] | None:
    """A path for each line, together within the regular workers: a beam that knows each line's cost to go.

    A plan's cost is a constant, plus its arcs' regrets, plus the price of the regular workers it leaves
    unused.
    """
    mix = np.random.default_rng(0).random(len(networks) + 1)
    for network in networks:
        network.price(prices)
    states, regret, history = np.zeros((1, len(networks)), dtype=int), np.zeros(1), []
    for period, price in enumerate(prices):
        free = np.full(len(regret), room[period])
        for line, network in enumerate(networks):
            arcs, first = network.arcs[period], network.first[period]
            counts = first[states[:, line] + 1] - first[states[:, line]]
            parent = np.repeat(np.arange(len(regret)), counts)
            arc = np.arange(len(parent)) + (first[states[:, line]] - np.cumsum(counts) + counts)[parent]
            left = free[parent] - arcs.need[arc]
            regrets = np.where(left >= 0, regret[parent] + network.regret[period][arc], np.inf)
            if line == len(networks) - 1:
                regrets, left = regrets + price * left, 0 * left
            kept = least(regrets, 2 * width)
            spend(1.5e-4 + 5e-8 * len(parent) + 1.6e-7 * len(kept))
            kept = kept[np.argsort(regrets[kept])]
            states = states[parent[kept]]
            states[:, line] = arcs.target[arc[kept]]
            distinct = np.sort(
                np.unique((states @ mix[:-1] + mix[-1] * left[kept]).round(9), return_index=True)[1]
            )[:width]
            kept, states = kept[distinct], states[distinct]
            if not len(kept):
                return None
            regret, free = regrets[kept], left[kept]
            history.append((parent[kept], arc[kept]))
    plan, taken = int(regret.argmin()), []
    for parent, arc in reversed(history):
        taken.append(int(arc[plan]))
        plan = parent[plan]
    return [network.crew(taken[::-1][line :: len(networks)]) for line, network in enumerate(networks)]
