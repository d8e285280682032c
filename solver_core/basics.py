"""Types that every model uses."""

from datetime import date
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Label: TypeAlias = int | float | str | date
"""The name of a week or period."""

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
