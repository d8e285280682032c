"""The problem in numbers: weeks by position, rules that are on, and one `Contract` per worker."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from staffplan.solver_core.basics import Floats, Ints, Label

from ..weekly.cover import Work
from ..weekly.holidays import Leave
from ..weekly.problem import Holiday, holidays_by_worker
from . import windows
from .problem import AnnualHoursProblem, Worker
from .windows import History


class WeeksAndHours(NamedTuple):
    weeks: int
    hours: float


class OvertimeBlock(NamedTuple):
    hours: float
    cost: float


@dataclass(frozen=True)
class Contract:
    """All that the rules know of a worker. Workers with equal contracts can swap their years."""

    category: int
    annual_hours: float
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    overtime: tuple[OvertimeBlock, ...]
    leaves: tuple[Leave, ...]
    # The most hours in each rolling window, and in each block that is not hard.
    rolling_limits: tuple[float, ...] = ()
    block_limits: tuple[float, ...] = ()
    # The strong weeks allowed, and the weak ones owed besides the holidays.
    strong_weeks: float = 0
    weak_weeks: float = 0

    @property
    def holiday_weeks(self) -> int:
        return sum(leave.weeks for leave in self.leaves)

    @property
    def working_weeks(self) -> int:
        return len(self.lower) - self.holiday_weeks

    @property
    def most_hours(self) -> float:
        return self.annual_hours + sum(block.hours for block in self.overtime)

    @cached_property
    def options(self) -> list[tuple[int, int]]:
        """Every (holiday, start), in the order of the models' holiday variables."""
        return [(index, start) for index, leave in enumerate(self.leaves) for start in leave.starts]

    def overtime_cost(self, total_hours: float) -> float:
        cost, left = 0.0, total_hours - self.annual_hours
        for block in self.overtime:
            cost += block.cost * min(max(left, 0.0), block.hours)
            left -= block.hours
        return cost

    def starting(self, starts: Sequence[int | None]) -> "Contract":
        """This contract with each holiday fixed at its start, where one is given."""
        leaves = tuple(
            leave if start is None else leave.fixed_at(start)
            for leave, start in zip(self.leaves, starts, strict=True)
        )
        return replace(self, leaves=leaves)


@dataclass(frozen=True)
class Year:
    """A rule is None where it is off. `spent` is the cost of weeks that are over."""

    problem: AnnualHoursProblem
    weeks: int
    work: Work
    contracts: tuple[Contract, ...]
    requests: tuple[tuple[int | None, ...], ...]
    rolling: WeeksAndHours | None
    rolling_ignores_holidays: bool
    hard_block: WeeksAndHours | None
    rest: WeeksAndHours
    strong: WeeksAndHours | None
    weak: WeeksAndHours | None
    holidays_count_as_weak: bool
    most_away: Floats
    depth: int = 0
    spent: float = 0.0

    @classmethod
    def of(cls, problem: AnnualHoursProblem) -> "Year":
        previous = [
            np.array(problem.previous_hours.get(worker.name, ()), dtype=float) for worker in problem.workers
        ]
        return cls.without_history(problem).after([History(hours, hours == 0) for hours in previous])

    @classmethod
    def without_history(cls, problem: AnnualHoursProblem) -> "Year":
        """Not usable before `after`, which sets the limits of the windows."""
        rules, weeks = problem.rules, len(problem.weeks)
        position: dict[Label | None, int] = {week: index for index, week in enumerate(problem.weeks)}
        holidays = holidays_by_worker(problem.holidays, problem.workers)
        rolling = _rule(rules.rolling_weeks, rules.rolling_average)
        hard_block = _rule(rules.hard_block_weeks, rules.hard_block_average)
        rest = _rule(rules.rest_weeks, rules.rest_week_hours)
        return cls(
            problem=problem,
            weeks=weeks,
            work=Work.of(problem.categories, problem.tasks),
            contracts=_contracts(problem, position, holidays),
            requests=tuple(tuple(position.get(h.requested_start) for h in own) for own in holidays),
            rolling=rolling,
            rolling_ignores_holidays=rules.rolling_average_ignores_holidays,
            hard_block=hard_block if rest and rest.weeks else None,
            rest=rest or WeeksAndHours(0, 0.0),
            strong=_rule(rules.max_strong_weeks, rules.strong_week_hours),
            weak=_rule(rules.min_weak_weeks, rules.weak_week_hours),
            holidays_count_as_weak=rules.holidays_count_as_weak,
            most_away=np.array(
                [problem.max_on_holiday.get(c.name, np.inf) for c in problem.categories], dtype=float
            ),
        )

    def after(self, histories: Sequence[History]) -> "Year":
        year = replace(self, depth=max(len(history.hours) for history in histories))
        known: dict[object, Contract] = {}
        contracts = []
        for contract, history in zip(self.contracts, histories, strict=True):
            if (key := (contract, history.hours.tobytes(), history.ignored.tobytes())) not in known:
                known[key] = year._carry_over(contract, history)
            contracts.append(known[key])
        return replace(year, contracts=tuple(contracts))

    def _carry_over(self, contract: Contract, history: History) -> Contract:
        if rule := self.rolling:
            ends, ignored = (
                windows.window_ends(rule.weeks, self.weeks, self.depth),
                history.ignored & self.rolling_ignores_holidays,
            )
            contract = replace(contract, rolling_limits=windows.limits(*rule, ends, history.hours, ignored))
        if rule := self.hard_block:
            owed = windows.rest_owed(*rule, self.rest.weeks, history.hours)
            upper = (*(min(most, self.rest.hours) for most in contract.upper[:owed]), *contract.upper[owed:])
            limits = windows.limits(*rule, self.block_ends, history.hours, history.ignored & False)
            contract = replace(contract, upper=upper, block_limits=limits)
        return contract

    @cached_property
    def classes(self) -> dict[Contract, list[int]]:
        """The workers of each distinct contract."""
        classes: dict[Contract, list[int]] = {}
        for worker, contract in enumerate(self.contracts):
            classes.setdefault(contract, []).append(worker)
        return classes

    @cached_property
    def class_of(self) -> dict[int, int]:
        return {worker: index for index, members in enumerate(self.classes.values()) for worker in members}

    @cached_property
    def category_of(self) -> Ints:
        return np.array([contract.category for contract in self.contracts])

    @cached_property
    def rolling_windows(self) -> Floats:
        """One a row, with 1 in the weeks it spans."""
        return (
            windows.spans(self.rolling.weeks, self.weeks, self.depth)
            if self.rolling
            else np.empty((0, self.weeks))
        )

    @cached_property
    def blocks(self) -> Floats:
        return (
            windows.spans(self.hard_block.weeks, self.weeks, self.depth)
            if self.hard_block
            else np.empty((0, self.weeks))
        )

    @cached_property
    def block_ends(self) -> Ints:
        return np.arange(self.weeks - len(self.blocks), self.weeks)

    @cached_property
    def all_windows(self) -> Floats:
        return np.concatenate([self.rolling_windows, self.blocks])

    @cached_property
    def windows_of_week(self) -> list[Ints]:
        return [np.flatnonzero(inside) for inside in self.all_windows.T]

    def too_many_away(self, starts: Sequence[Sequence[int]]) -> bool:
        if np.isinf(self.most_away).all():
            return False
        away = np.zeros((self.work.categories, self.weeks))
        for contract, own in zip(self.contracts, starts, strict=True):
            for leave, start in zip(contract.leaves, own, strict=True):
                away[contract.category, start : start + leave.weeks] += 1
        return bool((away > self.most_away[:, None]).any())

    def supply(self, hours: Floats, without: Sequence[int] = ()) -> Floats:
        return self.work.supply(self.category_of, hours, without)

    @cached_property
    def dearest_hour(self) -> float:
        """The highest price of an hour, which sets the scale of every weight on cost."""
        overtime = [block.cost for contract in self.classes for block in contract.overtime]
        return float(max([*overtime, *np.nan_to_num(self.work.temporary_cost)])) or 1.0


def _rule(weeks: int | None, hours: float | None) -> WeeksAndHours | None:
    return None if weeks is None or hours is None else WeeksAndHours(int(weeks), float(hours))


def _contracts(
    problem: AnnualHoursProblem, position: dict[Label | None, int], holidays: list[list[Holiday]]
) -> tuple[Contract, ...]:
    category = {category.name: index for index, category in enumerate(problem.categories)}
    lower = {worker.name: [float(worker.min_weekly_hours)] * len(position) for worker in problem.workers}
    upper = {worker.name: [float(worker.max_weekly_hours)] * len(position) for worker in problem.workers}
    for spell in problem.availability:
        least, most = lower[spell.worker], upper[spell.worker]
        for week in range(position[spell.first], position[spell.last] + 1):
            # A blank bound stays as in the contract, but gives way to the one that is filled in.
            if spell.max_hours is not None:
                least[week], most[week] = min(least[week], float(spell.max_hours)), float(spell.max_hours)
            if spell.min_hours is not None:
                least[week], most[week] = float(spell.min_hours), max(most[week], float(spell.min_hours))
    as_requested, rules = problem.holiday_mode == "requested", problem.rules
    return tuple(
        Contract(
            category[worker.category],
            float(worker.annual_hours),
            tuple(lower[worker.name]),
            tuple(upper[worker.name]),
            _overtime(problem, worker),
            tuple(Leave.of(holiday, position, as_requested) for holiday in own),
            strong_weeks=rules.max_strong_weeks or 0,
            weak_weeks=max(
                0, (rules.min_weak_weeks or 0) - rules.holidays_count_as_weak * sum(h.weeks for h in own)
            ),
        )
        for worker, own in zip(problem.workers, holidays, strict=True)
    )


def _overtime(problem: AnnualHoursProblem, worker: Worker) -> tuple[OvertimeBlock, ...]:
    blocks = [
        (problem.rules.overtime_share_1, worker.overtime_cost_1),
        (problem.rules.overtime_share_2, worker.overtime_cost_2),
    ]
    return tuple(
        OvertimeBlock(share * worker.annual_hours, float(cost))
        for share, cost in blocks
        if share and cost is not None
    )
