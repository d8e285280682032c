"""The rules, in the order in which they are applied. A clash is put down to the last that it involves."""

from ..problem import WeekTypesProblem
from .double_weeks import DoubleWeeks
from .fixed_weeks import FixedWeeks
from .holidays import Holidays
from .interface import Rule
from .rolling_average import RollingAverage
from .week_counts import WeekCounts

RULES: tuple[type[Rule], ...] = (Holidays, DoubleWeeks, WeekCounts, RollingAverage, FixedWeeks)


def rules_of(problem: WeekTypesProblem) -> tuple[Rule, ...]:
    """Those that are on."""
    return tuple(rule(problem) for rule in RULES if rule.is_on(problem))
