"""The open weeks as a year of their own.

Where the past leaves a rule out of reach, it is eased, and that is noted.
"""

import math
from dataclasses import replace

import numpy as np

from ...basics import Floats
from ...revision import Replanning
from ...run import Deadline
from ...weekly.holidays import place_holidays, weeks_off
from ...weekly.replanning import open_holidays
from ..draft import Draft
from ..explain import total_hours
from ..search.pattern import Pattern
from ..windows import History
from ..year import Contract, OvertimeBlock, Year
from .restoring import RestOfTheYear, old_plan

_SLACK = 5e-5


class Remainder:
    """`patterns` are those of the old plan, for the workers whom they still suit."""

    def __init__(self, replanning: Replanning, deadline: Deadline) -> None:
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
        contracts = [
            self._within_reach(year, w, self._ease_windows(year, w), deadline)
            for w in range(len(self._workers))
        ]
        self.year = replace(year, contracts=tuple(contracts), spent=self._spent(whole, contracts))

    def rest(self, draft: Draft) -> RestOfTheYear:
        holidays = [
            holiday
            for worker, own, starts in zip(self._workers, self._holidays, draft.starts, strict=True)
            for holiday in own.planned(worker.name, self._start, starts)
        ]
        return RestOfTheYear(draft.hours, holidays, self._conceded)

    def _concede(self, worker: int, rule: str) -> None:
        self._conceded.add((self._workers[worker].name, rule))

    def _history(self, worker: int) -> History:
        previous = np.array(self._old.problem.previous_hours.get(self._workers[worker].name, ()), dtype=float)
        hours, off = self._old.hours[worker, : self._start], self._old.on_holiday[worker, : self._start]
        return History(np.append(previous, hours), np.append(previous == 0, off))

    def _what_is_left(self, whole: Year, worker: int) -> Contract:
        contract, start, holidays = whole.contracts[worker], self._start, self._holidays[worker]
        past, off = self._old.hours[worker, :start], self._old.on_holiday[worker, :start]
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
            had = int(((past <= whole.weak.hours + 2 * _SLACK) & (counts | ~off)).sum())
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
            max(round(left, 7), 0),
            contract.lower[start:],
            upper,
            tuple(overtime),
            holidays.leaves,
            strong_weeks=max(strong, 0),
            weak_weeks=max(weak, 0),
        )

    def _ease_windows(self, year: Year, worker: int) -> Contract:
        """No window is asked for less than the minimum hours, nor for more weak weeks than are left."""
        contract = year.contracts[worker]
        fixed = [leave for leave in contract.leaves if len(leave.starts) == 1]
        off = weeks_off(fixed, [leave.starts[0] for leave in fixed], year.weeks)
        lower, upper = np.where(off, 0, contract.lower), np.maximum(contract.upper, contract.lower)
        # Only a window that began in the past can have been spoilt by it.
        ignored = off * year.rolling.hours * year.rolling_ignores_holidays if year.rolling else 0
        rolling = _at_least(
            contract.rolling_limits,
            year.rolling_windows,
            lower + ignored,
            year.rolling and year.rolling.weeks,
        )
        resting = np.append(lower <= year.rest.hours, [False] * year.rest.weeks)
        restless = np.array(
            [not resting[end + 1 : end + 1 + year.rest.weeks].all() for end in year.block_ends], dtype=bool
        )
        blocks = _at_least(
            contract.block_limits, year.blocks, lower, year.hard_block and year.hard_block.weeks
        )
        blocks = tuple(np.where(restless, blocks, contract.block_limits).tolist())
        possible = (
            ((lower <= year.weak.hours) & ~off).sum()
            - sum(leave.weeks for leave in contract.leaves if leave not in fixed)
            if year.weak
            else 0
        )
        eased = replace(
            contract,
            upper=tuple(upper.tolist()),
            rolling_limits=rolling,
            block_limits=blocks,
            weak_weeks=min(contract.weak_weeks, max(int(possible), 0)),
        )
        for rule, field in (
            ("rolling average", "rolling_limits"),
            ("rest", "block_limits"),
            ("rest", "upper"),
            ("weak weeks", "weak_weeks"),
        ):
            if getattr(eased, field) != getattr(contract, field):
                self._concede(worker, rule)
        return eased

    def _within_reach(self, year: Year, worker: int, contract: Contract, deadline: Deadline) -> Contract:
        wishes = [
            leave.starts if kept is None else (kept, *leave.starts)
            for leave, kept in zip(contract.leaves, year.requests[worker], strict=True)
        ]
        if (starts := place_holidays(contract.leaves, wishes)) is None:
            return contract
        old = self.old_hours[worker]
        for hours in (old, old + 2, np.array(contract.upper) + old / 1000):
            if (pattern := Pattern.around(year, contract, starts, hours)).is_workable(year, contract):
                self.patterns[worker] = pattern
                return contract
        most = total_hours(year, contract, -1, deadline)
        if most is not None and -math.inf < most < contract.annual_hours:
            self._concede(worker, "annual hours")
            return _working(contract, most)
        least = (
            total_hours(year, contract, 1, deadline) if pattern.lower.sum() > contract.most_hours else None
        )
        if least is not None and contract.most_hours < least < math.inf:
            self._concede(worker, "annual hours")
            return _working(contract, least)
        return contract

    def _spent(self, whole: Year, contracts: list[Contract]) -> float:
        """The past's temporary staff, and the overtime that nothing can now avoid."""
        hours = self._old.hours.copy()
        hours[:, self._start :] = 0
        hours[:, -1] = [contract.annual_hours for contract in contracts]
        past = self._old.tasks.shortfall[: self._start].sum(axis=0) @ np.nan_to_num(whole.work.temporary_cost)
        return float(past + replace(self._old, hours=hours).overtime_costs.sum())


def _working(contract: Contract, hours: float) -> Contract:
    """Just these hours, give or take what the solver needs to find them."""
    return replace(contract, annual_hours=max(hours - 2e-6, 0), overtime=(OvertimeBlock(4e-6, 0.0),))


def _at_least(
    limits: tuple[float, ...], windows: Floats, hours: Floats, length: int | None
) -> tuple[float, ...]:
    began_earlier = windows.sum(axis=1) < (length or 0)
    return tuple(
        np.where(
            began_earlier & (windows @ hours > np.array(limits) + 1e-7), windows @ hours, limits
        ).tolist()
    )
