"""The search for plans: price the regular workers, build each line's network, and combine their paths."""

from collections.abc import Iterable

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.budget import Budget, Patience
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.linear import LinearModel

from ..bounds.cost_to_go import costs_to_go, first_prices
from ..lines.plant import Crew, Plant, Solution
from ..lines.production import plan_cost
from ..parameters import Parameters
from .beam import Beam
from .network import Network, best_together


class Decomposition:
    """`prices` are a regular worker's worth in each period. Only one lane may use it."""

    def __init__(self, plant: Plant, best: Incumbent[Solution], parameters: Parameters) -> None:
        self._plant = plant
        self._best = best
        self._parameters = parameters
        self._rng = np.random.default_rng(best.run.seed)
        self._few = len(plant.lines) <= parameters.few_lines
        self._box = parameters.box
        self.costs_to_go = costs_to_go(plant, parameters)
        self.prices = first_prices(plant, parameters)

    def plan_in_turn(self, width: int, budget: Budget) -> None:
        """A whole plan, line by line. Those that depend on regular workers choose first."""
        order = self._rng.permutation(len(self._plant.lines)).tolist()
        self._complete_in_turn({}, sorted(order, key=self._can_do_without_regulars), width, budget)

    def widen_until_there_is_a_plan(self, width: int, budget: Budget) -> None:
        """Plan in turn again, in other orders and with ever wider beams."""
        while self._best.solution is None and budget.left and width < self._parameters.widest:
            width = int(width * self._parameters.width_growth)
            self.plan_in_turn(width, budget)

    def plan_jointly(self, width: int, budget: Budget) -> None:
        """Improve the prices and, unless the lines are too many, plan them all together."""
        parameters = self._parameters
        available = self._plant.regular_workers
        lines = list(range(len(self._plant.lines)))
        if not (networks := self._networks(lines, self.prices, available, width, budget)):
            return
        self.prices = self._dual_prices(networks, available, self._box, parameters.price_rounds, budget)
        if not self._few:
            self._box = max(parameters.box_shrink * self._box, parameters.least_box)
        if len(lines) <= parameters.most_joint_lines and (
            crews := best_together(networks, self.prices, available, 2 * width)
        ):
            self._offer(dict(enumerate(crews)))

    def improve(self, budget: Budget, patience: Patience, jointly: bool) -> None:
        """Neighbourhood search with ever wider beams. `jointly` also plans all lines together each round."""
        parameters = self._parameters
        budget = budget.within(patience)
        patience.note(self._best.cost, 0)
        width = parameters.width_after_pricing if jointly else parameters.first_width
        if not self._few:
            self.plan_in_turn(width, budget)
        while budget.left:
            if jointly and width <= parameters.widest:
                self.plan_jointly(width, budget)
                patience.note(self._best.cost, 0)
            for _ in self._plant.lines:
                self._plan_a_neighbourhood(min(width, parameters.widest_neighbourhood), budget)
                patience.note(self._best.cost, 0)
            width = min(int(width * parameters.width_growth), 2 * parameters.widest)

    def _plan_a_neighbourhood(self, width: int, budget: Budget) -> None:
        """A few lines afresh, with the regular workers that the others leave."""
        parameters = self._parameters
        solution = self._best.solution or ()
        jointly = self._few or self._rng.random() < parameters.joint_share
        chosen = self._rng.permutation(len(solution))[: self._rng.integers(1, 3) + jointly].tolist()
        others = {line: crew for line, crew in enumerate(solution) if line not in chosen}
        if not jointly:
            self._complete_in_turn(others, chosen, width, budget)
            return
        available = self._left_by(others.values())
        if networks := self._networks(chosen, self.prices, available, width, budget):
            prices = self._dual_prices(
                networks, available, parameters.neighbourhood_box, parameters.neighbourhood_rounds, budget
            )
            joint_width = max(2 * width, parameters.least_joint_width)
            if crews := best_together(networks, prices, available, joint_width):
                self._offer(others | dict(zip(chosen, crews, strict=True)))

    def _complete_in_turn(self, crews: dict[int, Crew], lines: list[int], width: int, budget: Budget) -> None:
        """Each takes what regular workers are left, at a price; the last has them for next to nothing."""
        for line in lines:
            prices = self.prices * (1e-3 if line == lines[-1] else 1)
            if not (networks := self._networks([line], prices, self._left_by(crews.values()), width, budget)):
                return
            (network,) = networks
            network.price(prices)
            crews[line] = network.crew(network.best_path())
        self._offer(crews)

    def _offer(self, crews: dict[int, Crew]) -> None:
        solution = tuple(crews[line] for line in range(len(crews)))
        self._best.offer(solution, plan_cost(self._plant, solution), or_equal=True)

    def _can_do_without_regulars(self, line: int) -> bool:
        return bool(np.isfinite(self._plant.lines[line].going_rate).all())

    def _left_by(self, crews: Iterable[Crew]) -> Ints:
        """The regular workers that these do not use, in each period."""
        return self._plant.regular_workers - sum(crew.regular.sum(axis=1) for crew in crews)

    def _networks(
        self, lines: list[int], prices: Floats, available: Ints, width: int, budget: Budget
    ) -> list[Network]:
        """One for each line, or none at all if a beam dies out or the budget ends."""
        networks = []
        for line in lines:
            if not budget.left:
                return []
            network = Beam(self.costs_to_go[line], prices, available, width, self._parameters).network()
            if network is None:
                return []
            networks.append(network)
        return networks

    def _dual_prices(
        self, networks: list[Network], available: Ints, box: float, rounds: int, budget: Budget
    ) -> Floats:
        """By column generation over the networks' paths, in a box around the present prices."""
        prices = self.prices
        reach = box * self._plant.dearest_going_rate
        model = LinearModel()
        limits = model.rows(len(available), upper=available)
        convexity = model.rows(len(networks), lower=1, upper=1)
        bought = model.variables(len(available))
        sold = model.variables(len(available))
        model.extend(limits, (bought, -1), (sold, 1))
        model.minimise((bought, prices + reach), (sold, -np.maximum(prices - reach, 0)))
        solver = Solver.of(model)
        best, highest = prices, -np.inf
        for _ in range(rounds):
            value = -float(prices @ available)
            for network, row in zip(networks, convexity, strict=True):
                value += (priced := network.price(prices))
                path = zip(network.arcs, network.best_path(), strict=True)
                need = np.array([arcs.need[arc] for arcs, arc in path])
                solver.add_variable(priced - prices @ need, np.append(limits, row), np.append(need, 1.0))
            if value > highest:
                best, highest = prices, value
            answer = solver.relaxation(budget)
            if answer.values is None or answer.objective <= highest * (1 + 1e-4):
                break
            prices = (best + np.maximum(-answer.row_duals[limits], 0)) / 2
        return best
