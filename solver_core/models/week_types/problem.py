"""The inputs of a week-types plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from staffplan.solver_core.basics import Label

from ..weekly.attendance import Absence
from ..weekly.by_week import state_by_week
from ..weekly.calendar import MONDAY_TO_FRIDAY
from ..weekly.problem import Category, FixedHours, Holiday, Task

# Words that the results use, which no week type or holiday may take.
HOLIDAY = "Holiday"
FREE = "Free"
JOINER = " + "


@dataclass(frozen=True)
class StaffMember:
    name: str
    category: str
    start: Label | None = None
    end: Label | None = None
    opening_balance: float = 0.0
    leave_days: float | None = None


@dataclass(frozen=True)
class WeekType:
    """`who` ("All", a category or a worker) works exactly `weeks` weeks of `hours` hours."""

    who: str
    name: str
    hours: float
    weeks: int


@dataclass(frozen=True, kw_only=True)
class WeekTypesProblem:
    """Who works which type of week when, at the least weighted sum of the worst and the mean shortage."""

    weeks: Sequence[Label]
    workers: Sequence[StaffMember]
    categories: Sequence[Category]
    tasks: Sequence[Task]
    week_types: Sequence[WeekType]
    spikes: Sequence[Label] = ()
    holidays: Sequence[Holiday] = ()
    rolling_weeks: int | None = None
    rolling_average: float | None = None
    double_week_limit: float | None = None
    worst_shortage_weight: float = 0.99
    fixed_hours: Sequence[FixedHours] = ()
    absences: Sequence[Absence] = ()
    first_day: date | None = None
    working_days: str = MONDAY_TO_FRIDAY
    public_holidays: str | None = None

    def __post_init__(self) -> None:
        state_by_week(self, ["fixed_hours"], ["spikes"])
