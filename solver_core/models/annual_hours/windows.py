"""Rolling windows and blocks, some of which began before the first week."""

from typing import NamedTuple

import numpy as np

from staffplan.solver_core.basics import Floats, Ints, Mask

from ..weekly.problem import HOURS_IN_A_WEEK


class History(NamedTuple):
    """A worker's weeks before the first, oldest first.

    `ignored` marks those left out of the rolling average.
    """

    hours: Floats
    ignored: Mask


def window_ends(length: int, weeks: int, depth: int) -> Ints:
    """`depth` is the most weeks of history that anyone has."""
    return np.arange(max(0, length - 1 - depth), weeks)


def spans(length: int, weeks: int, depth: int) -> Floats:
    """One window a row, with 1 in the weeks it spans."""
    age = window_ends(length, weeks, depth)[:, None] - np.arange(weeks)
    return ((age >= 0) & (age < length)).astype(float)


def limits(length: int, average: float, ends: Ints, hours: Floats, ignored: Mask) -> tuple[float, ...]:
    """The hours left in each window. One that reaches past this worker's history limits nothing."""
    used = np.append(0, np.cumsum((hours + average * ignored)[::-1]))
    behind = np.maximum(length - 1 - ends, 0)
    left = length * average - used[np.minimum(behind, len(hours))]
    return tuple(np.where(behind <= len(hours), left, 2 * length * HOURS_IN_A_WEEK).tolist())


def rest_owed(length: int, average: float, rest: int, hours: Floats) -> int:
    """How many of the first weeks are rest from a hard block that is already over."""
    ends = range(len(hours), max(length - 1, len(hours) - rest), -1)
    return next(
        (
            end + rest - len(hours)
            for end in ends
            if hours[end - length : end].sum() > length * average + 5e-5
        ),
        0,
    )
