"""Types that every model uses."""

from datetime import date
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Label: TypeAlias = int | float | str | date
"""The name of a week or period."""

DECIMALS = 6
"""The most that a plan's figures have."""

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]


def runs(marked: Mask) -> list[tuple[int, int]]:
    """The first and last position of each run of marks."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [(first, end - 1) for first, end in edges]
