"""The search for plans: price the regular workers, build each line's network, and walk them together."""

from collections.abc import Iterable

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.linear import LinearModel

from ..parameters import Parameters
from ..plant import Crew, Plant, Solution
from ..production import plan_cost
from .beam import Beam
from .network import Network, best_together
from .outlook import Outlook

_CELLS = 60_000  # over all lines
_PRICE_ROUNDS = 25
FEW_LINES = 4


class CrewSearch:
    def __init__(self, plant: Plant, best: Incumbent[Solution], parameters: Parameters) -> None:
        self._parameters = parameters
        self._plant, self._best, self._rng = plant, best, np.random.default_rng(best.run.seed)
        cells = max(500, min(12_000, _CELLS // len(plant.lines)))
        self._outlooks = [Outlook(line, plant.regular_workers, cells) for line in plant.lines]
        rates = np.concatenate([line.going_rate for line in plant.lines])
        self._usual_price = float(rates[np.isfinite(rates)].max(initial=1.0)) or 1.0
        self.prices = np.full(plant.periods, 0.9 * self._usual_price)
        self._box = 0.15

    def offer(self, crews: dict[int, Crew]) -> None:
        solution = tuple(crews[line] for line in range(len(crews)))
        self._best.offer(solution, plan_cost(self._plant, solution), or_equal=True)

    def take_turns(self, width: int, budget: Budget) -> None:
        """A whole plan, line by line. Those who depend on regular workers choose first."""
        order = sorted(self._rng.permutation(len(self._outlooks)).tolist(), key=self._can_do_without_regulars)
        self._take_turns({}, order, self.prices, width, budget)

    def plan_all(self, width: int, budget: Budget) -> None:
        """Improve the prices and, if the lines are few, plan them all together."""
        room, lines = self._plant.regular_workers, list(range(len(self._outlooks)))
        if networks := self._networks(lines, self.prices, room, width, budget):
            self.prices = self._market_prices(networks, self.prices, self._box, room, budget)
            self._box = max(0.7 * self._box, 0.03) if len(lines) > FEW_LINES else self._box
            if len(lines) <= 2 * FEW_LINES and (
                crews := best_together(networks, self.prices, room, 2 * width)
            ):
                self.offer(dict(enumerate(crews)))

    def plan_some(self, width: int, budget: Budget) -> None:
        """A few lines afresh, with the regular workers that the others leave."""
        solution, rng = self._best.solution or (), self._rng
        together = len(solution) <= FEW_LINES or rng.random() < 0.3
        chosen = rng.permutation(len(solution))[: rng.integers(1, 3) + together].tolist()
        others = {line: crew for line, crew in enumerate(solution) if line not in chosen}
        prices = self.prices
        if not together:
            self._take_turns(others, chosen, prices, width, budget)
            return
        room = self._room(others.values())
        if networks := self._networks(chosen, prices, room, width, budget):
            prices = self._market_prices(networks, prices, 0.2, room, budget, rounds=6)
            if crews := best_together(networks, prices, room, max(2 * width, 600)):
                self.offer(others | dict(zip(chosen, crews, strict=True)))

    def outlook_bounds(self, prices: Floats) -> list[float]:
        """For each line, at these prices. The outlooks are the search's own, so not while it runs."""
        return [outlook.price(prices) for outlook in self._outlooks]

    def _can_do_without_regulars(self, line: int) -> bool:
        return bool(np.isfinite(self._plant.lines[line].going_rate).all())

    def _room(self, crews: Iterable[Crew]) -> Ints:
        return self._plant.regular_workers - sum(crew.regular.sum(axis=1) for crew in crews)

    def _take_turns(
        self, crews: dict[int, Crew], lines: list[int], prices: Floats, width: int, budget: Budget
    ) -> None:
        """Each takes what regular workers are left, at a price; the last has them for next to nothing."""
        for line in lines:
            room, own_prices = self._room(crews.values()), prices * (1e-3 if line == lines[-1] else 1)
            if not (networks := self._networks([line], own_prices, room, width, budget)):
                return
            networks[0].price(own_prices)
            crews[line] = networks[0].crew(networks[0].best_path())
        self.offer(crews)

    def _networks(
        self, lines: list[int], prices: Floats, room: Ints, width: int, budget: Budget
    ) -> list[Network]:
        networks = []
        for line in lines:
            if (
                not budget.left
                or (found := Beam(self._outlooks[line], prices, room, width, self._parameters).network())
                is None
            ):
                return []
            networks.append(found)
        return networks

    def _market_prices(
        self,
        networks: list[Network],
        prices: Floats,
        box: float,
        room: Ints,
        budget: Budget,
        rounds: int = _PRICE_ROUNDS,
    ) -> Floats:
        """A regular worker's worth in each period, by column generation in a box around `prices`."""
        model, width = LinearModel(), box * self._usual_price
        limits, ones = model.rows(len(room), upper=room), model.rows(len(networks), lower=1, upper=1)
        bought, sold = model.variables(len(room)), model.variables(len(room))
        model.extend(limits, (bought, -1), (sold, 1))
        model.minimise((bought, prices + width), (sold, -np.maximum(prices - width, 0)))
        solver, best, highest = Solver.of(model), prices, -np.inf
        for _ in range(rounds):
            value = -float(prices @ room)
            for network, one in zip(networks, ones, strict=True):
                value += (priced := network.price(prices))
                need = np.array(
                    [arcs.need[arc] for arcs, arc in zip(network.arcs, network.best_path(), strict=True)]
                )
                solver.add_variable(priced - prices @ need, np.append(limits, one), np.append(need, 1.0))
            if value > highest:
                best, highest = prices, value
            answer = solver.relaxation(budget)
            if answer.values is None or answer.objective <= highest * (1 + 1e-4):
                break
            prices = (best + np.maximum(-answer.row_duals[limits], 0)) / 2
        return best
