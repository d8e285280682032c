"""TWPS-FTC, (3.1) to (3.9), as printed."""

from typing import Any

import numpy as np
import pulp

from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.pulp_model import PulpModel, Reader
from staffplan.solver_core.engine.run import Run
from staffplan.solver_core.faults import Infeasible

from ..bounds.explain import explain
from ..lines.plant import Crew, Line, Plant, Solution
from ..lines.production import plan_cost
from ..parameters import DEFAULT, Parameters
from ..problem import ContractsProblem


class LiteralLine:
    """Hours are counted in the units that they make, which is the paper's H and G over μ."""

    def __init__(self, model: PulpModel, name: str, line: Line) -> None:
        self._model = model
        self._name = name
        self.line = line
        self.hires = [
            self._whole(f"W{index}", line.periods - option.length + 1)
            for index, option in enumerate(line.options)
        ]
        self.regular = [self._whole(f"Y{stage}", line.periods) for stage in range(len(line.stages))]
        self.made, self.stock, self.late = (self._whole(symbol, line.periods) for symbol in "ZIB")
        self.balance_the_stock()
        for stage in range(len(line.stages)):
            self.staff_the_stage(stage)

    def balance_the_stock(self) -> None:
        """(3.3) and (3.4), and nothing owed at the end."""
        product = self.line.product
        before = self.line.product.opening_stock
        for period, (made, stock, late) in enumerate(zip(self.made, self.stock, self.late, strict=True)):
            self._model.require(stock - late == before + made - product.demand[period])
            before = stock - late
            if product.stock_limit is not None:
                self._model.require(stock <= max(product.stock_limit, -float(self.line.due[period])))
            if product.backorder_cost is None or period == self.line.periods - 1:
                self._model.require(late <= 0)

    def staff_the_stage(self, stage: int) -> None:
        """(3.2) and (3.5) to (3.7)."""
        line = self.line
        require = self._model.require
        temporary = self._whole(f"X{stage}", line.periods)
        by_temporary, by_regular = (
            self._model.variables(f"{s}{stage}_{self._name}", line.periods) for s in "GH"
        )
        for period in range(line.periods):
            signed = [
                hires[max(0, period - option.length + 1) : period + 1]
                for hires, option in zip(self.hires, line.options, strict=True)
                if option.stage == stage
            ]
            require(temporary[period] == pulp.lpSum(signed) + int(line.running[period, stage]))
            require(self.made[period] <= by_temporary[period] + by_regular[period])
            require(by_temporary[period] <= float(line.temporary_rate[period, stage]) * temporary[period])
            require(
                by_regular[period] <= float(line.regular_rate[period, stage]) * self.regular[stage][period]
            )

    def cost(self) -> Any:
        """(3.1)."""
        product = self.line.product
        contracts = (
            option.cost * pulp.lpSum(hires)
            for hires, option in zip(self.hires, self.line.options, strict=True)
        )
        return (
            pulp.lpSum(contracts)
            + product.holding_cost * pulp.lpSum(self.stock)
            + (product.backorder_cost or 0) * pulp.lpSum(self.late)
        )

    def crew(self, read: Reader) -> Crew:
        crew = Crew(
            np.zeros((self.line.periods, len(self.hires)), dtype=int), np.zeros_like(self.line.running)
        )
        for table, columns in zip(crew, (self.hires, self.regular), strict=True):
            for index, variables in enumerate(columns):
                table[: len(variables), index] = read(variables).round()
        return crew

    def _whole(self, symbol: str, count: int) -> list[Any]:
        return self._model.variables(f"{symbol}_{self._name}", count, whole=True)


class LiteralModel(PulpModel):
    def __init__(self, plant: Plant) -> None:
        super().__init__("contracts")
        self.lines = [LiteralLine(self, f"p{index}", line) for index, line in enumerate(plant.lines)]
        for period, workers in enumerate(plant.regular_workers.tolist()):
            if placed := [stage[period] for line in self.lines for stage in line.regular]:
                self.require(pulp.lpSum(placed) <= workers)  # (3.8)

    def cost(self) -> Any:
        return pulp.lpSum(line.cost() for line in self.lines)


def search(problem: ContractsProblem, run: Run[Solution], parameters: Parameters = DEFAULT) -> None:
    plant = Plant.of(problem)
    best = Incumbent(run)
    best.begin("Finding the cheapest plan")
    model = LiteralModel(plant)

    def adopt(read: Reader) -> None:
        solution = tuple(line.crew(read) for line in model.lines)
        best.offer(solution, plan_cost(plant, solution))

    if not model.minimise(model.cost(), best, adopt):
        raise Infeasible(explain(plant, run.budget, parameters))
