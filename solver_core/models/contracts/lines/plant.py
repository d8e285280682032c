"""The problem in numbers: one `Line` per product, holding only the stages that it uses."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from staffplan.solver_core.basics import Floats, Ints

from ..checks import lies_outside
from ..problem import Contract, ContractsProblem, Product

# Of a unit or a worker: what floating point may lose.
NOISE = 1e-7


class HireOption(NamedTuple):
    """A contract that fits the horizon. `stage` counts within the line."""

    stage: int
    length: int
    cost: float
    contract: Contract


class Crew(NamedTuple):
    """A line's staff: `hires` is (periods, options), `regular` (periods, stages)."""

    hires: Ints
    regular: Ints


Solution: TypeAlias = tuple[Crew, ...]


@dataclass(frozen=True, eq=False)
class Line:
    """The rates are units a worker, and like `running` are (periods, stages).

    `due` is the production needed by the end of each period; below zero, opening stock is left.
    """

    product: Product
    stages: Sequence[int]
    temporary_rate: Floats
    regular_rate: Floats
    running: Ints
    options: Sequence[HireOption]
    due: Floats

    @property
    def periods(self) -> int:
        return len(self.due)

    @property
    def total(self) -> float:
        """The units to make over the horizon."""
        return float(max(self.due[-1], 0))

    @cached_property
    def least_made(self) -> Floats:
        """By the end of each period."""
        owed = np.maximum(self.due, 0)
        return (
            owed
            if self.product.backorder_cost is None
            else owed * (np.arange(self.periods) == self.periods - 1)
        )

    @cached_property
    def most_made(self) -> Floats:
        """By the end of each period. Making more than the total never pays.

        While the opening stock alone is above the limit, that is nothing.
        """
        limit = self.product.stock_limit
        return np.clip(self.due + (np.inf if limit is None else limit), 0, self.total)

    @cached_property
    def most_in_a_period(self) -> Floats:
        return np.asarray(np.maximum(self.most_made - np.append(0, self.least_made[:-1]), 0))

    @cached_property
    def option_costs(self) -> Floats:
        return np.array([option.cost for option in self.options], dtype=float)

    @cached_property
    def going_rate(self) -> Floats:
        """For each stage, the least that a temporary worker costs a period; infinite if none can be hired."""
        rates = np.full(len(self.stages), np.inf)
        for option in self.options:
            rates[option.stage] = min(rates[option.stage], option.cost / option.length)
        return rates

    def temporary(self, hires: Ints) -> Ints:
        """The temporary workers under contract: (periods, stages)."""
        workers = self.running.copy()
        for period, index in np.argwhere(hires).tolist():
            option = self.options[index]
            workers[period : period + option.length, option.stage] += hires[period, index]
        return workers

    def capacity(self, crew: Crew) -> Floats:
        """The whole units that the slowest stage allows in each period."""
        by_stage = self.temporary(crew.hires) * self.temporary_rate + crew.regular * self.regular_rate
        return np.asarray(np.floor(by_stage.min(axis=-1, initial=self.total) + NOISE))

    def regular_needed(self, hires: Ints, output: Floats) -> Ints:
        """For this output, beside these hires: (periods, stages)."""
        work = np.maximum(output[:, None] - self.temporary(hires) * self.temporary_rate - NOISE, 0)
        return np.asarray(np.ceil(work / np.maximum(self.regular_rate, NOISE)), dtype=int)

    def stock_cost(self, stock: Floats) -> Floats:
        """Of each figure, for one period. Below zero, it is a backorder."""
        return np.maximum(stock * self.product.holding_cost, -stock * (self.product.backorder_cost or 0))


@dataclass(frozen=True)
class Plant:
    """The lines, and the regular workers that they share in each period."""

    problem: ContractsProblem
    lines: Sequence[Line]
    regular_workers: Ints

    @classmethod
    def of(cls, problem: ContractsProblem) -> "Plant":
        periods = list(problem.periods)
        time = np.full(len(periods), problem.working_time or 0.0)
        regular = np.full(len(periods), int(problem.regular_workers))
        for terms in problem.period_terms:
            place = periods.index(terms.period)
            time[place] = time[place] if terms.working_time is None else terms.working_time
            regular[place] = regular[place] if terms.regular_workers is None else terms.regular_workers
        return cls(
            problem, [_line(problem, product, time.astype(float)) for product in problem.products], regular
        )

    @property
    def periods(self) -> int:
        return len(self.regular_workers)

    @cached_property
    def dearest_going_rate(self) -> float:
        """The scale of a regular worker's worth: at least 1."""
        rates = np.concatenate([line.going_rate for line in self.lines])
        return float(rates[np.isfinite(rates)].max(initial=1.0))


def _line(problem: ContractsProblem, product: Product, time: Floats) -> Line:
    periods = list(problem.periods)
    used = [index for index, stage in enumerate(problem.stages) if product.unit_times.get(stage.name)]
    stages = [problem.stages[index] for index in used]
    place = {stage.name: index for index, stage in enumerate(stages)}
    rate = time[:, None] / np.array([product.unit_times[stage.name] for stage in stages], dtype=float)
    running = np.zeros(rate.shape, dtype=int)
    for row in problem.running_contracts:
        if row.product == product.name and row.stage in place:
            outside = lies_outside(row.last_period, periods)
            end = len(periods) * (outside > 0) if outside else periods.index(row.last_period) + 1
            running[:end, place[row.stage]] += int(row.workers)
    general_first = sorted(problem.contracts, key=lambda row: row.product is not None)
    contracts = {(row.name, row.stage): row for row in general_first if row.product in (None, product.name)}
    options = [
        HireOption(place[row.stage], int(row.length), row.wage * row.length + row.training_cost, row)
        for row in contracts.values()
        if row.stage in place and row.length <= len(periods)
    ]
    return Line(
        product,
        used,
        rate / np.array([stage.temporary_time_factor for stage in stages], dtype=float),
        rate / np.array([stage.regular_time_factor for stage in stages], dtype=float),
        running,
        options,
        np.cumsum(product.demand, dtype=float) - product.opening_stock,
    )
