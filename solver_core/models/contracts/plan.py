"""A contracts plan as the planner sees it.

Every figure is worked out from the hires, the staffing and the output.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from staffplan.solver_core.basics import DECIMALS, Floats, Ints, Label
from staffplan.solver_core.solving.model import Table

from .lines.plant import Plant, Solution
from .lines.production import best_production
from .problem import Contract, ContractsProblem


@dataclass(frozen=True)
class Hire:
    """`period` and `product` are positions."""

    period: int
    product: int
    contract: Contract
    workers: int

    @property
    def last(self) -> int:
        return self.period + int(self.contract.length) - 1

    @property
    def wages(self) -> float:
        return self.workers * self.contract.length * self.contract.wage

    @property
    def training(self) -> float:
        return self.workers * self.contract.training_cost


@dataclass(frozen=True)
class ContractsPlan:
    """`regular` is (periods, products, stages), and `produced` (periods, products)."""

    problem: ContractsProblem
    hires: Sequence[Hire]
    regular: Ints
    produced: Floats

    @cached_property
    def plant(self) -> Plant:
        return Plant.of(self.problem)

    @cached_property
    def temporary(self) -> Ints:
        workers = np.zeros_like(self.regular)
        stages = [stage.name for stage in self.problem.stages]
        for product, line in enumerate(self.plant.lines):
            workers[:, product, line.stages] = line.running
        for hire in self.hires:
            workers[hire.period : hire.last + 1, hire.product, stages.index(hire.contract.stage)] += (
                hire.workers
            )
        return workers

    @cached_property
    def demand(self) -> Floats:
        return np.array([product.demand for product in self.problem.products], dtype=float).T

    @cached_property
    def net_stock(self) -> Floats:
        opening = [product.opening_stock for product in self.problem.products]
        return np.asarray(np.cumsum(self.produced - self.demand, axis=0) + opening)

    @cached_property
    def hours(self) -> tuple[Floats, Floats]:
        """The unit time done by regular and by temporary workers. The regular ones are used first."""
        problem = self.problem
        times = np.array(
            [[p.unit_times.get(stage.name, 0) for stage in problem.stages] for p in problem.products]
        )
        work = self.produced[:, :, None] * times
        could = np.zeros(self.regular.shape)
        for product, line in enumerate(self.plant.lines):
            could[:, product, line.stages] = line.regular_rate * times[product, line.stages]
        by_regular = np.minimum(work, self.regular * could)
        return by_regular.round(DECIMALS), (work - by_regular).round(DECIMALS)

    @cached_property
    def costs(self) -> dict[str, float]:
        products = self.problem.products
        return {
            "Wages": float(sum(hire.wages for hire in self.hires)),
            "Training": float(sum(hire.training for hire in self.hires)),
            "Holding stock": float(
                np.maximum(self.net_stock, 0).sum(axis=0) @ [p.holding_cost for p in products]
            ),
            "Backorders": float(
                np.maximum(-self.net_stock, 0).sum(axis=0) @ [p.backorder_cost or 0 for p in products]
            ),
        }

    @property
    def objective(self) -> float:
        return round(sum(self.costs.values()), DECIMALS)

    def tables(self) -> dict[str, Table]:
        periods = self.problem.periods
        products = self.problem.products
        stages = self.problem.stages
        hiring: list[list[Label]] = [
            [
                periods[h.period],
                products[h.product].name,
                h.contract.stage,
                h.contract.name,
                h.workers,
                periods[min(h.last, len(periods) - 1)],
                h.wages + h.training,
            ]
            for h in self.hires
        ]
        staff = [figures.tolist() for figures in (self.regular, self.temporary, *self.hours)]
        staffing = [
            [period, product.name, stages[stage].name, *(figures[row][index][stage] for figures in staff)]
            for row, period in enumerate(periods)
            for index, (product, line) in enumerate(zip(products, self.plant.lines, strict=True))
            for stage in line.stages
        ]
        units = np.stack(
            [self.demand, self.produced, np.maximum(self.net_stock, 0), np.maximum(-self.net_stock, 0)],
            axis=2,
        )
        production = [
            [period, product.name, *figures]
            for period, row in zip(periods, units.round().astype(int).tolist(), strict=True)
            for product, figures in zip(products, row, strict=True)
        ]
        return {
            "Plan Hiring": Table(
                ["Period", "Product", "Stage", "Contract", "Hired", "Last period", "Cost"], hiring, keys=4
            ),
            "Plan Staffing": Table(
                ["Period", "Product", "Stage", "Regular", "Temporary", "Regular hours", "Temporary hours"],
                staffing,
                keys=3,
            ),
            "Plan Production": Table(
                ["Period", "Product", "Demand", "Produced", "Stock", "Backorder"], production, keys=2
            ),
        }


def finish(problem: ContractsProblem, solution: Solution) -> ContractsPlan:
    """The best production for these crews. Regular workers who would add nothing are left free."""
    plant = Plant.of(problem)
    hires = []
    regular = np.zeros((plant.periods, len(plant.lines), len(problem.stages)), dtype=int)
    produced = np.zeros(regular.shape[:2])
    for product, (line, crew) in enumerate(zip(plant.lines, solution, strict=True)):
        made = best_production(line, line.capacity(crew))
        assert made is not None
        produced[:, product] = output = np.diff(made, prepend=0)
        regular[:, product, line.stages] = np.minimum(crew.regular, line.regular_needed(crew.hires, output))
        hires += [
            Hire(period, product, line.options[option].contract, int(crew.hires[period, option]))
            for period, option in np.argwhere(crew.hires).tolist()
        ]
    stages = [stage.name for stage in problem.stages]
    hires.sort(key=lambda hire: (hire.period, hire.product, stages.index(hire.contract.stage)))
    return ContractsPlan(problem, hires, regular, produced)
