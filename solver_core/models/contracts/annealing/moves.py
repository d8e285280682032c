"""The two-level search: regular workers outside, production inside."""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.run import SAME_COST, Run

from ..parameters import DEFAULT, Parameters
from ..plant import Plant, Solution
from ..problem import ContractsProblem
from ..production import plan_cost
from ..search.crews import CrewSearch
from ..search.proof import Proof
from .fitness import LineJudge

_INNER_ITERATIONS = 5
# Fitted temperatures, as shares of the dearest contract.
_HOT, _COLD = 0.2, 0.05
# A contract is saved only once all its periods are emptied. Letting off idle wages rewards each on the way.
_FIRST_RELIEF, _LAST_RELIEF = 0.5, 0.1
# Outer iterations for each line, stage and period. Several such coolings beat a single long one.
_A_COOLING = 1200
_FRUITLESS_COOLINGS = 5
_BETWEEN_LOOKS, _REMEMBERED = 40, 400_000
_WORKER_MOVES = 0.8  # the share of outer iterations that move one
_EXACT = 0.92  # the share of moves that just fill or free a worker


@dataclass
class _Regular:
    """A regular worker in one period, and their line and stage."""

    period: int
    place: tuple[int, int]


class Annealer:
    def __init__(self, plant: Plant, best: Incumbent[Solution]) -> None:
        self._plant, self._best, self._rng = plant, best, random.Random(best.run.seed)
        self._scale = max((offer.cost for line in plant.lines for offer in line.offers), default=0) or max(
            1, *(line.stock_cost(line.due / line.periods).max() for line in plant.lines)
        )
        self._judges = [
            LineJudge(line, 2 * self._scale, _REMEMBERED // len(plant.lines)) for line in plant.lines
        ]
        self._places = [
            (index, stage) for index, line in enumerate(plant.lines) for stage in range(len(line.stages))
        ]
        self._regular = [[(0,) * len(line.stages)] * plant.periods for line in plant.lines]
        # 4.1: the regular workers at random. 4.3: production spread evenly.
        self._workers = [
            _Regular(period, self._rng.choice(self._places))
            for period, count in enumerate(plant.regular_workers.tolist())
            for _ in range(count if self._places else 0)
        ]
        for worker in self._workers:
            self._count(worker, 1)
        self._output: list[list[int]] = [
            np.diff(np.linspace(0, line.total, plant.periods + 1).round()).astype(int).tolist()
            for line in plant.lines
        ]
        self._costs: list[float] = []
        self._relief, self._least = 0.0, math.inf
        self._spare = best.budget.left / 3  # left over for the solver if there is still no plan

    def run(self) -> None:
        given = self._plant.problem.annealing
        if given.outer_iterations is not None or given.cooling_rate is not None:
            self._cool(given.outer_iterations or math.inf)
            return
        fruitless = 0
        while self._work_left > 0 and fruitless < _FRUITLESS_COOLINGS:
            before = self._best.cost
            self._cool(_A_COOLING * self._plant.periods * max(1, len(self._places)))
            fruitless = 0 if self._best.cost < before - SAME_COST else fruitless + 1

    @property
    def _work_left(self) -> float:
        return self._best.budget.left - self._spare * (self._best.solution is None)

    def _cool(self, iterations: float) -> None:
        given, work = self._plant.problem.annealing, self._best.budget.left
        hot = given.initial_temperature or _HOT * self._scale
        temperature, cold, iteration = hot, min(hot, _COLD * self._scale), 0
        while iteration < iterations and self._work_left > 0:
            by_work = 0 if given.outer_iterations else 1 - self._best.budget.left / work
            done = max(iteration / iterations, by_work)
            if given.cooling_rate is None:
                # The paper's law, 1/T rising evenly, paced to end with the iterations or the budget.
                temperature = 1 / (1 / hot + done * (1 / cold - 1 / hot))
            self._set_relief(_FIRST_RELIEF + done * (_LAST_RELIEF - _FIRST_RELIEF))
            for _ in range(steps := int(min(_BETWEEN_LOOKS, iterations - iteration))):
                accepted = self._outer_step(temperature, given.inner_iterations or _INNER_ITERATIONS)
                temperature /= 1 + accepted * (given.cooling_rate or 0) * temperature
            iteration += steps
            self._offer_if_promising(2 * temperature)

    def _set_relief(self, relief: float) -> None:
        self._relief = relief
        self._costs = [self._judge(line, output) for line, output in enumerate(self._output)]

    def _offer_if_promising(self, margin: float) -> None:
        """The best production for these crews is cheaper than the annealer's, by up to about `margin`."""
        self._set_relief(0)
        if sum(self._costs) < self._least + margin:
            self._least = min(self._least, sum(self._costs))
            solution = tuple(map(LineJudge.crew, self._judges, self._output, self._regular))
            self._best.offer(solution, plan_cost(self._plant, solution))

    def _outer_step(self, temperature: float, inner_iterations: int) -> int:
        """Returns how many moves were accepted."""
        rng = self._rng
        if self._workers and rng.random() < _WORKER_MOVES:
            return self._try_a_worker(rng.choice(self._workers), temperature, inner_iterations)
        accepted = 0
        for _ in range(inner_iterations):
            line = rng.randrange(len(self._judges))
            output = self._shift_production(line, None)
            accepted += self._accept({line: (self._judge(line, output), output)}, temperature)
        return accepted

    def _try_a_worker(self, worker: _Regular, temperature: float, inner_iterations: int) -> bool:
        """Move them, and let both lines answer with the best of their moves of production."""
        home = worker.place
        self._move(worker, self._rng.choice(self._places))
        answers = {}
        for line in {home[0], worker.place[0]}:
            shifted = (self._shift_production(line, worker.period) for _ in range(0, inner_iterations, 2))
            answers[line] = min(
                (self._judge(line, output), output) for output in (self._output[line], *shifted)
            )
        if not (accepted := self._accept(answers, temperature)):
            self._move(worker, home)
        return accepted

    def _accept(self, changes: Mapping[int, tuple[float, list[int]]], temperature: float) -> bool:
        rise = sum(cost - self._costs[line] for line, (cost, _) in changes.items())
        if accepted := rise <= 0 or self._rng.random() < math.exp(-rise / temperature):
            for line, change in changes.items():
                self._costs[line], self._output[line] = change
        return accepted

    def _shift_production(self, line: int, around: int | None) -> list[int]:
        """4.4. The quantity is at random, or just what fills or frees a worker."""
        rng, output, judge = self._rng, self._output[line].copy(), self._judges[line]
        source = rng.randrange(len(output)) if around is None else around
        sink = (
            source + rng.choice((-2, -1, -1, 1, 1, 2)) if rng.random() < 0.85 else rng.randrange(len(output))
        ) % len(output)
        source, sink = (source, sink) if rng.random() < 0.5 else (sink, source)
        units = round(rng.random() * output[source])
        if judge.line.stages and rng.random() < _EXACT:
            up = rng.random() < 0.5
            period = sink if up else source
            units = (
                output[source]
                if rng.random() < 0.25
                else judge.step_near(period, output[period], self._regular[line], rng, up)
            )
        units = min(units, output[source])
        output[source] -= units
        output[sink] += units
        return output

    def _move(self, worker: _Regular, place: tuple[int, int]) -> None:
        self._count(worker, -1)
        worker.place = place
        self._count(worker, 1)

    def _count(self, worker: _Regular, change: int) -> None:
        line, stage = worker.place
        placed = list(self._regular[line][worker.period])
        placed[stage] += change
        self._regular[line][worker.period] = tuple(placed)

    def _judge(self, line: int, output: Sequence[int]) -> float:
        return self._judges[line].cost(output, self._regular[line], self._relief)


def search(problem: ContractsProblem, run: Run[Solution], parameters: Parameters = DEFAULT) -> None:
    plant, best = Plant.of(problem), Incumbent(run)
    best.begin("Annealing")
    crews = CrewSearch(plant, best, parameters)
    proof = Proof(plant, best, parameters)
    proof.accept(crews.prices, crews.outlook_bounds(crews.prices))
    Annealer(plant, best).run()
    if best.solution is None:  # annealing cannot tell a hard problem from an impossible one
        proof.find_a_plan(best.budget.endless())
        proof.branch(best.budget, tight=False)
