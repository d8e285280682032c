"""Local search: take a cheaper set of wages, and retrain people one at a time until the work is covered.

One person's best profile, given everyone else's, is found exactly: for each size, the processes that gain
most.
Processes that stay short weigh more and more, which leads out of dead ends.
"""

import numpy as np

from ...basics import Ints, Mask
from ...run import SAME_COST, Deadline
from ..trades import NOISE, Trade

_A_BACKUP = 0.15  # as much as this share of a year


def cheaper_levels(trade: Trade, knows: Mask, rng: np.random.Generator, boldness: float) -> Ints | None:
    """A wage level for each jobholder, dearer for none in total.

    `boldness` is the chance of each further cut.
    """
    steps = np.diff(trade.levels, prepend=0)
    heads = ((knows * trade.wages).max(axis=1)[:, None] >= trade.levels).sum(axis=0)
    budget = heads @ steps - SAME_COST
    if rng.random() < 0.5:
        # Dearer in one place may allow much cheaper in another.
        first, last = np.sort(rng.integers(len(heads), size=2))
        heads[first : last + 1] += 1
        heads = np.maximum.accumulate(heads[::-1])[::-1]
    while heads @ steps > budget or rng.random() < boldness:
        spare = np.flatnonzero((heads > trade.fewest) & (heads > np.append(heads[1:], 0)))
        if not len(spare):
            break
        heads[rng.choice(spare)] -= 1
    return np.repeat(np.arange(len(heads)), -np.diff(heads, append=0)) if heads @ steps <= budget else None


def retrain(
    trade: Trade, knows: Mask, levels: Ints, rng: np.random.Generator, steps: int, deadline: Deadline
) -> Mask | None:
    """`levels` go to the present jobholders by rank."""
    ranked = knows[np.argsort((knows * trade.wages).max(axis=1) + rng.random(len(knows)) * 1e-9)][
        -len(levels) :
    ]
    reach, columns = trade.reach[levels], np.arange(trade.width)
    team = np.pad(ranked, ((len(levels) - len(ranked), 0), (0, 0))) & (columns < reach[:, None])
    time = team / np.maximum(team.sum(axis=1), 1)[:, None]
    lacking, missing = trade.work - time.sum(axis=0), trade.backup - team.sum(axis=0)
    shares = 1 / np.arange(1, trade.most_known + 1)[:, None]
    taken, weights = columns <= np.arange(trade.most_known)[:, None], np.ones(trade.width)
    for step, person in enumerate(rng.integers(len(levels), size=steps).tolist()):
        if not (short := (lacking > NOISE / 2) | (missing > 0)).any():
            return team
        if step % max(3, len(levels) // 3) == 0:
            if not deadline.left:
                break
            weights = 0.995 * weights + 0.15 * short + 0.005
        lacking, missing, own = lacking + time[person], missing + team[person], reach[person]
        needed = np.maximum(lacking[:own], 0)
        gains = np.minimum(needed, shares[:own]) + 0.02 * (shares[:own] >= needed - NOISE / 2) * (needed > 0)
        gains = (gains + _A_BACKUP * (missing[:own] > 0)) * weights[:own] + 1e-3 * rng.random(own) * shares[
            :own
        ]
        size = int((np.sort(gains)[:, ::-1] * taken[: len(gains), :own]).sum(axis=1).argmax()) + 1
        team[person] = False
        team[person, np.argsort(gains[size - 1])[-size:]] = True
        time[person] = team[person] / size
        lacking, missing = lacking - time[person], missing - team[person]
    return None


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
