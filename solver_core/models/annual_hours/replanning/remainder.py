"""The open weeks as a year of their own.

Where the past leaves a rule out of reach, it is eased, and that is noted.
"""

from dataclasses import replace

import numpy as np

from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.models.weekly.holidays import place_holidays
from staffplan.solver_core.models.weekly.replanning import open_holidays
from staffplan.solver_core.solving.revision import Replanning

from ..formulation.employment import Employment, OvertimeBlock
from ..formulation.pattern import Pattern
from ..formulation.solution import Solution
from ..formulation.year import Year
from ..parameters import Parameters
from ..rules.interface import SLACK, History
from .easing import with_hours_in_reach, with_rules_eased
from .restoring import RestOfTheYear, old_plan

_DECIMALS = 5


class Remainder:
    """`patterns` are those of the old plan, for the workers whom they still suit. May raise OutOfTime."""

    def __init__(self, replanning: Replanning, budget: Budget, parameters: Parameters) -> None:
        self._replanning = replanning
        self._start = replanning.start
        self._old = old_plan(replanning)
        old = self._old
        start = self._start
        whole = Year.without_history(self._old.problem, parameters)
        self._workers = old.problem.workers
        self._conceded = set[tuple[object, str]]()
        self.old_hours = old.hours[:, start:]
        self._holidays = open_holidays(
            replanning, self._workers, [employment.leaves for employment in whole.employments], old.holidays
        )
        year = replace(
            whole,
            problem=replace(old.problem, weeks=old.problem.weeks[start:]),
            weeks=whole.weeks - start,
            work=replace(whole.work, demand=whole.work.demand[start:]),
            employments=tuple(self._what_is_left(whole, worker) for worker in range(len(self._workers))),
            requests=tuple(holidays.announced for holidays in self._holidays),
        ).after([self._history(worker) for worker in range(len(self._workers))])
        self.patterns: dict[int, Pattern] = {}
        employments = [self._within_reach(year, worker, budget) for worker in range(len(self._workers))]
        self.year = replace(year, employments=tuple(employments), spent=self._spent(whole, employments))

    def rest(self, solution: Solution) -> RestOfTheYear:
        holidays = [
            holiday
            for worker, own, starts in zip(self._workers, self._holidays, solution.starts, strict=True)
            for holiday in own.planned(worker.name, self._start, starts)
        ]
        # A copy leaves behind what the search has cached, which need not cross to the other process.
        return RestOfTheYear(replace(self.year), solution, holidays, self._conceded)

    def _concede(self, worker: int, rule: str) -> None:
        self._conceded.add((self._workers[worker].name, rule))

    def _history(self, worker: int) -> History:
        previous = np.array(self._old.problem.previous_hours.get(self._workers[worker].name, ()), dtype=float)
        hours = self._old.hours[worker, : self._start]
        away = self._old.away[worker, : self._start]
        return History(np.append(previous, hours), np.append(previous == 0, away))

    def _what_is_left(self, whole: Year, worker: int) -> Employment:
        employment = whole.employments[worker]
        start = self._start
        holidays = self._holidays[worker]
        past = self._old.hours[worker, :start]
        away = self._old.away[worker, :start]
        upper = (
            (0.0,) * (whole.weeks - start)
            if worker >= len(self._replanning.problem.workers)
            else employment.upper[start:]
        )
        left = employment.annual_hours - past.sum() - self._old.credited.get(self._workers[worker].name, 0)
        overtime = []
        used = max(-left, 0)
        for block in employment.overtime:
            overtime += [OvertimeBlock(block.hours - used, block.cost)] * bool(block.hours > used)
            used = max(used - block.hours, 0)
        for name, broken in (("annual hours", used > SLACK), ("holidays", holidays.lapsed)):
            if broken:
                self._concede(worker, name)
        rest = replace(
            employment,
            annual_hours=max(float(left), 0.0),
            lower=employment.lower[start:],
            upper=upper,
            overtime=tuple(overtime),
            leaves=holidays.leaves,
        )
        for rule in whole.rules:
            rest, is_broken = rule.deduct(rest, History(past, away))
            if is_broken:
                self._concede(worker, rule.name)
        return rest

    def _within_reach(self, year: Year, worker: int, budget: Budget) -> Employment:
        employment = _without_noise(year.employments[worker])
        if self._keeps_a_pattern(year, worker, employment):
            return employment
        eased, rules = with_rules_eased(year, employment, budget)
        for rule in rules:
            self._concede(worker, rule)
        if rules and self._keeps_a_pattern(year, worker, eased):
            return eased
        nearest = with_hours_in_reach(year, eased, self.old_hours[worker], budget)
        if nearest != eased:
            self._concede(worker, "annual hours")
        return nearest

    def _keeps_a_pattern(self, year: Year, worker: int, employment: Employment) -> bool:
        """Whether a pattern near the old hours meets the contract. If so, it is noted."""
        wishes = [
            leave.starts if kept is None else (kept, *leave.starts)
            for leave, kept in zip(employment.leaves, year.requests[worker], strict=True)
        ]
        if (starts := place_holidays(employment.leaves, wishes)) is None:
            return False
        old = self.old_hours[worker]
        for hours in (old, old + 2, np.array(employment.upper) + old / 1000):
            if (pattern := Pattern.around(year, employment, starts, hours)).is_workable(year, employment):
                self.patterns[worker] = pattern
                return True
        return False

    def _spent(self, whole: Year, employments: list[Employment]) -> float:
        """The past's temporary staff, and the overtime that nothing can now avoid."""
        hours = self._old.hours.copy()
        hours[:, self._start :] = 0
        hours[:, -1] = [employment.annual_hours for employment in employments]
        past = self._old.tasks.shortfall[: self._start].sum(axis=0) @ np.nan_to_num(whole.work.temporary_cost)
        return float(past + replace(self._old, hours=hours).overtime_costs.sum())


def _without_noise(employment: Employment) -> Employment:
    """The past's last decimal can put a limit out of reach by so little that solvers disagree about it."""
    return replace(
        employment,
        annual_hours=round(employment.annual_hours, _DECIMALS),
        overtime=tuple(block._replace(hours=round(block.hours, _DECIMALS)) for block in employment.overtime),
        allowances=tuple(tuple(round(limit, _DECIMALS) for limit in own) for own in employment.allowances),
    )
