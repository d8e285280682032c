"""The two-level search: regular workers outside, production inside."""

import math
import random
import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...best import Best
from ...run import Run, Update
from ..plant import Draft, Plant
from ..problem import ContractsProblem
from ..production import plan_cost
from ..search.crews import CrewSearch
from ..search.proof import Proof
from .fitness import LineJudge

_INNER_ITERATIONS = 5
# Fitted temperatures, as shares of the dearest contract.
_HOT, _COLD = 0.14, 0.06
_EXACT = 0.92  # the share of moves that just fill or free a worker


@dataclass
class _Regular:
    """A regular worker in one period, and their line and stage."""

    period: int
    place: tuple[int, int]


class Annealer:
    def __init__(self, plant: Plant, best: Best[Draft]) -> None:
        self._plant, self._best, self._rng = plant, best, random.Random(best.run.seed)
        self._scale = max((offer.cost for line in plant.lines for offer in line.offers), default=0) or max(
            1, *(line.stock_cost(line.due / line.periods).max() for line in plant.lines)
        )
        self._judges = [LineJudge(line, 2 * self._scale) for line in plant.lines]
        self._places = [
            (index, stage) for index, line in enumerate(plant.lines) for stage in range(len(line.stages))
        ]
        self._regular = [[[0] * plant.periods for _ in line.stages] for line in plant.lines]
        # 4.1: the regular workers at random. 4.3: production spread evenly.
        self._workers = [
            _Regular(period, self._rng.choice(self._places))
            for period, count in enumerate(plant.regular_workers.tolist())
            for _ in range(count if self._places else 0)
        ]
        for worker in self._workers:
            self._regular[worker.place[0]][worker.place[1]][worker.period] += 1
        self._output: list[list[int]] = [
            np.diff(np.linspace(0, line.total, plant.periods + 1).round()).astype(int).tolist()
            for line in plant.lines
        ]
        self._costs = [self._judge(line, output) for line, output in enumerate(self._output)]

    def run(self) -> None:
        given, deadline = self._plant.problem.annealing, self._best.deadline
        hot = given.initial_temperature or _HOT * self._scale
        temperature, cold = hot, min(hot, _COLD * self._scale)
        started, seconds, least = time.monotonic(), deadline.left, math.inf
        iteration = 0
        while iteration != given.outer_iterations and (iteration % 64 or self._has_time(seconds)):
            iteration += 1
            accepted = self._outer_step(temperature, given.inner_iterations or _INNER_ITERATIONS)
            if given.cooling_rate is not None:
                temperature /= 1 + accepted * given.cooling_rate * temperature
            else:
                # The same law, 1/T rising evenly, paced to reach the end with the iterations or the time.
                done = (
                    iteration / given.outer_iterations
                    if given.outer_iterations
                    else (time.monotonic() - started) / seconds
                )
                temperature = 1 / (1 / hot + done * (1 / cold - 1 / hot))
            if sum(self._costs) < least:
                least = sum(self._costs)
                draft = tuple(map(LineJudge.crew, self._judges, self._output, self._regular))
                self._best.offer(draft, plan_cost(self._plant, draft))

    def _has_time(self, seconds: float) -> bool:
        return self._best.deadline.left > seconds / 3 * (self._best.draft is None)

    def _outer_step(self, temperature: float, inner_iterations: int) -> int:
        """Move a regular worker, then try moves of production. The worker stays if any is accepted."""
        rng, accepted, pending = self._rng, 0, {}
        worker = rng.choice(self._workers) if self._workers and rng.random() < 0.8 else None
        if worker:
            period, home = worker.period, worker.place
            self._move(worker, rng.choice(self._places))
            pending = {line: self._judge(line, self._output[line]) for line in (home[0], worker.place[0])}
        for _ in range(inner_iterations):
            line = rng.choice(list(pending)) if pending else rng.randrange(len(self._judges))
            output = self._shift_production(line, period if pending else None)
            costs = pending | {line: self._judge(line, output)}
            rise = sum(cost - self._costs[changed] for changed, cost in costs.items())
            if rise <= 0 or rng.random() < math.exp(-rise / temperature):
                self._output[line], pending, accepted = output, {}, accepted + 1
                for changed, cost in costs.items():
                    self._costs[changed] = cost
        if worker and pending:
            self._move(worker, home)
        return accepted

    def _shift_production(self, line: int, around: int | None) -> list[int]:
        """4.4. The quantity is at random, or just what fills or frees a worker."""
        rng, output, judge = self._rng, self._output[line].copy(), self._judges[line]
        source = rng.randrange(len(output)) if around is None else around
        sink = (
            source + rng.choice((-2, -1, -1, 1, 1, 2)) if rng.random() < 0.85 else rng.randrange(len(output))
        ) % len(output)
        source, sink = (source, sink) if rng.random() < 0.5 else (sink, source)
        units = rng.randint(0, output[source])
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
        period, (line, stage) = worker.period, worker.place
        self._regular[line][stage][period] -= 1
        self._regular[place[0]][place[1]][period] += 1
        worker.place = place

    def _judge(self, line: int, output: Sequence[int]) -> float:
        return self._judges[line].cost(output, self._regular[line])


def search(problem: ContractsProblem, run: Run[Draft]) -> None:
    plant, best = Plant.of(problem), Best(run)
    best.begin("Annealing")
    crews = CrewSearch(plant, best)
    proof = Proof(plant, best)
    proof.accept(crews.prices, crews.outlook_bounds(crews.prices))
    Annealer(plant, best).run()
    if best.draft is None:  # annealing cannot tell a hard problem from an impossible one
        proof.branch(best.deadline, tight=False)
    run.report(Update(settled=best.deadline.left > 0))
