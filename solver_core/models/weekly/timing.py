"""How long the steps before and after a search take, from a problem's sizes alone."""

from collections.abc import Sized
from dataclasses import dataclass
from typing import Any

# The tables that may have rows for every worker.
_LONG = ("holidays", "absences", "availability", "fixed_hours", "week_types", "previous_hours")


@dataclass(frozen=True, kw_only=True)
class Timing:
    """Seconds on the benchmark machine, and a quarter more: once, and for each of these things."""

    once: float = 0.0
    worker: float = 0.0
    worker_week: float = 0.0
    row: float = 0.0
    # For each task that a category can do.
    skill_week: float = 0.0

    def __call__(self, problem: Any) -> float:
        tables: list[Sized] = [getattr(problem, name, ()) for name in _LONG]
        skills = sum(len(category.efficiency) for category in problem.categories)
        return (
            self.once
            + len(problem.workers) * (self.worker + self.worker_week * len(problem.weeks))
            + self.row * sum(map(len, tables))
            + self.skill_week * skills * len(problem.weeks)
        )
