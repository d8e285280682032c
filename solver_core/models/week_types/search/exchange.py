"""Bring each category's weekly hours to a target. The time hardly depends on the size of the staff."""

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.lanes import spend

from .. import effort
from ..season import Season, Solution
from .swaps import Swaps, pick

_CLOSE = 0.02  # hours
_SIZES_PAIRED = 30
_WORKERS_ASKED = 600


def exchange(
    season: Season,
    solution: Solution,
    target: Floats,
    rng: np.random.Generator,
    budget: Budget,
    patience: int,
    sparingly: bool = False,
) -> Solution:
    """`patience` is the number of fruitless tries after which a category is left as it is.

    `sparingly` takes the largest swaps first, so that few weeks change, and may make or undo double weeks.
    """
    swaps = Swaps(season, solution)

    def pass_on(source: int, sink: int, wanted: float) -> bool:
        """Move about that many hours, unless it would leave the two weeks further from their targets."""
        if wanted <= 0:
            return False
        offers = swaps.offers(asked, source, sink, rng if sparingly else None)
        if sparingly:
            offers = offers.only(
                np.argsort(
                    np.where(offers.moved > wanted, 0, -offers.moved) + 1e3 * (offers.doubled > 0),
                    kind="stable",
                )
            )
        chosen = offers.only(_summing_to(offers.moved, wanted, sparingly))
        if helps := bool(0 < chosen.moved.sum() <= excess[source] - excess[sink] + _CLOSE / 100):
            swaps.swap(chosen, source, sink)
        return helps

    for category in np.unique(season.category_of):
        members, fruitless = np.flatnonzero(season.category_of == category), 0
        excess = swaps.supply[category] - target[category]
        while fruitless < patience and np.abs(excess).max() > _CLOSE and budget.left:
            source, sink = (pick(np.maximum(sign * excess, 0) ** 2, rng) for sign in (1, -1))
            asked = rng.permutation(members)[:_WORKERS_ASKED]
            spend(effort.of_an_exchange_step(len(asked), sparingly))
            if not pass_on(source, sink, min(excess[source], -excess[sink])):
                # No one can swap these two weeks, so go by way of a third.
                third = int(rng.integers(season.weeks))
                source, sink = (source, third) if rng.random() < 0.5 else (third, sink)
                pass_on(source, sink, (excess[source] - excess[sink]) / rng.integers(1, 3))
            before, excess = excess, swaps.supply[category] - target[category]
            fruitless = 0 if excess @ excess < 0.995 * (before @ before) else fruitless + 1
    return swaps.solution()


def _summing_to(sizes: Floats, wanted: float, spread: bool) -> Ints:
    """Positions whose sizes add up to about `wanted`: the bulk in order, then the best one or two."""
    gains = np.flatnonzero(sizes > 0)
    bulk = gains[np.cumsum(sizes[gains]) <= wanted]
    rest = np.delete(np.arange(len(sizes)), bulk)
    rest = rest[:: 1 + spread * len(rest) // _SIZES_PAIRED][:_SIZES_PAIRED]
    padded = np.append(sizes[rest], [0.0, 0.0])
    miss = np.abs(padded[:, None] + padded - (wanted - sizes[bulk].sum())) + 1e-6 * (
        (padded != 0)[:, None] * 1 + (padded != 0)
    )
    np.fill_diagonal(miss, np.inf)
    pair = np.array(np.unravel_index(np.argmin(miss), miss.shape))
    return np.append(bulk, rest[pair[pair < len(rest)]])
