"""Bring each category's weekly hours to a target. The time hardly depends on the size of the staff."""

import numpy as np

from ...basics import Floats, Ints
from ...run import Deadline
from ..season import Draft, Season
from .swaps import Swaps, pick

_CLOSE = 0.02  # hours
_SIZES_PAIRED = 30
_WORKERS_ASKED = 600


def exchange(
    season: Season, draft: Draft, target: Floats, rng: np.random.Generator, deadline: Deadline, patience: int
) -> Draft:
    """`patience` is the number of fruitless tries after which a category is left as it is."""
    swaps = Swaps(season, draft)
    for category in np.unique(season.category_of):
        members, fruitless = np.flatnonzero(season.category_of == category), 0
        excess = swaps.supply[category] - target[category]
        while fruitless < patience and np.abs(excess).max() > _CLOSE and deadline.left:
            source, sink = (pick(np.maximum(sign * excess, 0) ** 2, rng) for sign in (1, -1))
            asked = rng.permutation(members)[:_WORKERS_ASKED]
            if not _pass_on(swaps, asked, source, sink, excess, min(excess[source], -excess[sink])):
                # No one can swap these two weeks, so go by way of a third.
                third = int(rng.integers(season.weeks))
                source, sink = (source, third) if rng.random() < 0.5 else (third, sink)
                _pass_on(
                    swaps, asked, source, sink, excess, (excess[source] - excess[sink]) / rng.integers(1, 3)
                )
            before, excess = excess, swaps.supply[category] - target[category]
            fruitless = 0 if excess @ excess < 0.995 * (before @ before) else fruitless + 1
    return swaps.draft()


def _pass_on(swaps: Swaps, workers: Ints, source: int, sink: int, excess: Floats, wanted: float) -> bool:
    """Move about that many hours, unless it would leave the two weeks further from their targets."""
    if wanted <= 0:
        return False
    offers = swaps.offers(workers, source, sink)
    chosen = offers.only(_summing_to(offers.moved, wanted))
    if helps := bool(0 < chosen.moved.sum() <= excess[source] - excess[sink] + _CLOSE / 100):
        swaps.swap(chosen, source, sink)
    return helps


def _summing_to(sizes: Floats, wanted: float) -> Ints:
    """Positions whose sizes add up close to `wanted`: the bulk in order, then the best one or two
    of the rest.
    """
    gains = np.flatnonzero(sizes > 0)
    bulk = gains[np.cumsum(sizes[gains]) <= wanted]
    rest = np.delete(np.arange(len(sizes)), bulk)[:_SIZES_PAIRED]
    padded = np.append(sizes[rest], [0.0, 0.0])
    miss = np.abs(padded[:, None] + padded - (wanted - sizes[bulk].sum())) + 1e-6 * (
        (padded != 0)[:, None] * 1 + (padded != 0)
    )
    np.fill_diagonal(miss, np.inf)
    pair = np.array(np.unravel_index(np.argmin(miss), miss.shape))
    return np.append(bulk, rest[pair[pair < len(rest)]])
