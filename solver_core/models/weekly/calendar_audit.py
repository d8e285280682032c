"""The audit's own count of each worker's days. It shares only the calendar's dates with the formulations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import floor

from .attendance import Absence, Dated, calendar_of, closed_days

AT_WORK, NOT_EMPLOYED, CLOSED, BOOKED, CREDITED = "at work", "not employed", "closed", "booked", "credited"


@dataclass(frozen=True)
class CountedDays:
    """One worker's: for each week, what each of its working days is."""

    weeks: Sequence[Sequence[str]]
    available: Sequence[float]
    part_of_year: float

    def shares(self, state: str) -> list[float]:
        return [week.count(state) / len(week) for week in self.weeks]

    def pro_rata(self, weeks: float, less: float = 0) -> int:
        """`less` is a share of the year that does not count."""
        return floor(weeks * (self.part_of_year - less) + 0.5 + 1e-9)

    def takes_holiday(self, week: int) -> bool:
        return AT_WORK in self.weeks[week] and NOT_EMPLOYED not in self.weeks[week]

    def reason(self, week: int) -> str:
        """Why a week has no day at work."""
        states = set(self.weeks[week])
        if states == {NOT_EMPLOYED}:
            return "outside their employment"
        return "a closure" if states == {CLOSED} else "an absence"


def count_days(problem: Dated) -> Iterator[CountedDays]:
    """For each worker in turn."""
    calendar = calendar_of(problem)
    each = calendar.days_a_week
    year = range(each * len(problem.weeks))
    rows: dict[str, list[Absence]] = {}
    for row in problem.absences:
        rows.setdefault(row.who, []).append(row)
    holidays = [Absence("All", day) for day in closed_days(problem, calendar)]
    for_all = {
        day: CLOSED if row.is_leave else CREDITED
        for row in sorted([*rows.get("All", []), *holidays], key=lambda row: row.is_leave)
        for day in year[calendar.days(*row.span)]
    }
    known: dict[object, CountedDays] = {}
    for worker in problem.workers:
        own = [row for who in (worker.category, worker.name) if who != "All" for row in rows.get(who, [])]
        if (key := (worker.start, worker.end, *own)) not in known:
            states = dict(for_all)
            for row in own:
                for day in year[calendar.days(*row.span)]:
                    leave = CLOSED if for_all.get(day) == CLOSED else BOOKED
                    states[day] = leave if row.is_leave else CREDITED
            employed = year[calendar.days(worker.start, worker.end)]
            days = [states.get(day, AT_WORK) if day in employed else NOT_EMPLOYED for day in year]
            weeks = [days[first : first + each] for first in year[::each]]
            available = [week.count(AT_WORK) / each for week in weeks]
            known[key] = CountedDays(weeks, available, len(employed) / len(year))
        yield known[key]
