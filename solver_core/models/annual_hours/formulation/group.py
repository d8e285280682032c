"""The variables of a group of workers with one employment."""

from dataclasses import dataclass, field

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.linear import Term
from staffplan.solver_core.models.weekly.holidays import HolidayChoice

from .employment import Employment


@dataclass
class Group:
    """`hours` are the group's total. `capped[hours]` counts, each week, those away or working at most that.

    `switches` are the rules' yes-or-no choices on which a fraction pays, so that pricing branches on them.
    `open_switches` is 0 for those that must stay off.
    """

    employment: Employment
    headcount: int
    size: Ints
    hours: Ints
    overtime: Term
    annual_row: Ints
    holidays: HolidayChoice
    capped: dict[float, Ints]
    switches: Ints = field(default_factory=lambda: np.empty(0, dtype=int))
    open_switches: Floats = field(default_factory=lambda: np.empty(0))
