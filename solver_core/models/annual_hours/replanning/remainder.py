"""The open weeks as a year of their own.

Where the past leaves a rule out of reach, it is eased, and that is noted.
"""

from dataclasses import replace

import numpy as np

from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.models.weekly.holidays import place_holidays
from staffplan.solver_core.models.weekly.replanning import open_holidays
from staffplan.solver_core.solving.revision import Replanning

from ..search.pattern import Pattern
from ..solution import Solution
from ..windows import History
from ..year import Contract, OvertimeBlock, Year
from .easing import with_hours_in_reach, with_rules_eased
from .restoring import RestOfTheYear, old_plan

_SLACK = 5e-5
_DECIMALS = 5


class Remainder:
    """`patterns` are those of the old plan, for the workers whom they still suit. May raise OutOfTime."""

    def __init__(self, replanning: Replanning, budget: Budget) -> None:
        self._replanning, self._start, self._old = replanning, replanning.start, old_plan(replanning)
        old, start, whole = self._old, self._start, Year.without_history(self._old.problem)
        self._workers, self._conceded = old.problem.workers, set[tuple[object, str]]()
        self.old_hours = old.hours[:, start:]
        self._holidays = open_holidays(
            replanning, self._workers, [contract.leaves for contract in whole.contracts], old.holidays
        )
        year = replace(
            whole,
            problem=replace(old.problem, weeks=old.problem.weeks[start:]),
            weeks=whole.weeks - start,
            work=replace(whole.work, demand=whole.work.demand[start:]),
            contracts=tuple(self._what_is_left(whole, worker) for worker in range(len(self._workers))),
            requests=tuple(holidays.announced for holidays in self._holidays),
        ).after([self._history(worker) for worker in range(len(self._workers))])
        self.patterns: dict[int, Pattern] = {}
        contracts = [self._within_reach(year, worker, budget) for worker in range(len(self._workers))]
        self.year = replace(year, contracts=tuple(contracts), spent=self._spent(whole, contracts))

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

    def _what_is_left(self, whole: Year, worker: int) -> Contract:
        contract, start, holidays = whole.contracts[worker], self._start, self._holidays[worker]
        past = self._old.hours[worker, :start]
        away = self._old.away[worker, :start]
        upper = (
            (0.0,) * (whole.weeks - start)
            if worker >= len(self._replanning.problem.workers)
            else contract.upper[start:]
        )
        left = contract.annual_hours - past.sum() - self._old.credited.get(self._workers[worker].name, 0)
        overtime, used = [], max(-left, 0)
        for block in contract.overtime:
            overtime += [OvertimeBlock(block.hours - used, block.cost)] * bool(block.hours > used)
            used = max(used - block.hours, 0)
        strong = contract.strong_weeks - (
            (whole.strong and int((past > whole.strong.hours + 2 * _SLACK).sum())) or 0
        )
        weak = 0
        if whole.weak:
            counts = whole.holidays_count_as_weak
            had = int(((past <= whole.weak.hours + 2 * _SLACK) & (counts | ~away)).sum())
            weak = whole.weak.weeks - had - counts * sum(leave.weeks for leave in holidays.leaves)
        for rule, broken in (
            ("annual hours", used > _SLACK),
            ("strong weeks", strong < 0),
            ("holidays", holidays.lapsed),
        ):
            if broken:
                self._concede(worker, rule)
        return Contract(
            contract.category,
            max(float(left), 0.0),
            contract.lower[start:],
            upper,
            tuple(overtime),
            holidays.leaves,
            strong_weeks=max(strong, 0),
            weak_weeks=max(weak, 0),
        )

    def _within_reach(self, year: Year, worker: int, budget: Budget) -> Contract:
        contract = _without_noise(year.contracts[worker])
        if self._keeps_a_pattern(year, worker, contract):
            return contract
        eased, rules = with_rules_eased(year, contract, budget)
        for rule in rules:
            self._concede(worker, rule)
        if rules and self._keeps_a_pattern(year, worker, eased):
            return eased
        nearest = with_hours_in_reach(year, eased, self.old_hours[worker], budget)
        if nearest != eased:
            self._concede(worker, "annual hours")
        return nearest

    def _keeps_a_pattern(self, year: Year, worker: int, contract: Contract) -> bool:
        """Whether a pattern near the old hours meets the contract. If so, it is noted."""
        wishes = [
            leave.starts if kept is None else (kept, *leave.starts)
            for leave, kept in zip(contract.leaves, year.requests[worker], strict=True)
        ]
        if (starts := place_holidays(contract.leaves, wishes)) is None:
            return False
        old = self.old_hours[worker]
        for hours in (old, old + 2, np.array(contract.upper) + old / 1000):
            if (pattern := Pattern.around(year, contract, starts, hours)).is_workable(year, contract):
                self.patterns[worker] = pattern
                return True
        return False

    def _spent(self, whole: Year, contracts: list[Contract]) -> float:
        """The past's temporary staff, and the overtime that nothing can now avoid."""
        hours = self._old.hours.copy()
        hours[:, self._start :] = 0
        hours[:, -1] = [contract.annual_hours for contract in contracts]
        past = self._old.tasks.shortfall[: self._start].sum(axis=0) @ np.nan_to_num(whole.work.temporary_cost)
        return float(past + replace(self._old, hours=hours).overtime_costs.sum())


def _without_noise(contract: Contract) -> Contract:
    """The past's last decimal can put a limit out of reach by so little that solvers disagree about it."""
    return replace(
        contract,
        annual_hours=round(contract.annual_hours, _DECIMALS),
        overtime=tuple(block._replace(hours=round(block.hours, _DECIMALS)) for block in contract.overtime),
        rolling_limits=tuple(round(limit, _DECIMALS) for limit in contract.rolling_limits),
        block_limits=tuple(round(limit, _DECIMALS) for limit in contract.block_limits),
    )
