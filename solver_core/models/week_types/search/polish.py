"""Solve a few workers and a few weeks exactly, again and again."""

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import QUICK_BRANCHING, Solver
from staffplan.solver_core.engine.incumbent import Incumbent

from ..season import Season, Solution
from ..shortage import Frame, Judge
from .levelling import Leveller
from .teams import TeamModel

_WORKERS_AT_ONCE = 9
_SECONDS_EACH = 0.25


class Polisher:
    """The number of cells set free grows while the solver finishes in time, and shrinks when it does not."""

    def __init__(self, season: Season, best: Incumbent[Solution], rng: np.random.Generator) -> None:
        self._season, self._best, self._rng = season, best, rng
        self._judge, self._cells = Judge(season), 45.0
        self._leveller, self._levelling = Leveller(season, best, rng), 0.6

    def run(self, budget: Budget) -> None:
        solution, seen, best = self._best.solution, self._best.solution, self._best
        while budget.left and solution is not None:
            # Swaps do most of the work, but the solver can change many weeks at once.
            solution = self._leveller.run(solution, budget.share(at_most=self._levelling))
            before = best.cost
            solution = self._step(solution, budget)
            self._levelling = min(1.0, max(0.05, self._levelling * (0.5 if best.cost < before else 1.3)))
            if best.solution is not seen:
                solution = seen = best.solution

    def _step(self, solution: Solution, budget: Budget) -> Solution:
        season, rng = self._season, self._rng
        cost = self._judge(season.supply(solution.choice))
        by_week = self._judge.frame.relative(self._judge.values).max(axis=1)
        count = min(len(season.rotas), int(rng.integers(2, _WORKERS_AT_ONCE + 1)))
        model = self._model(solution, rng.choice(len(season.rotas), count, replace=False))
        solver, (variables, values) = Solver.of(model.frame.model, **QUICK_BRANCHING), model.start(solution)
        free = self._weeks(by_week, max(3, round(self._cells / count)))
        kept = np.isin(variables, np.concatenate([g.working[~np.isin(g.week, free)] for g in model.groups]))
        solver.set_bounds(variables[kept], values[kept], values[kept])
        turn = budget.share(at_most=_SECONDS_EACH)
        answer = solver.solve(turn, 1e-6, (variables, values))
        self._cells *= 1.05 if turn.left > _SECONDS_EACH / 2 else 0.9
        self._cells = min(max(self._cells, 12), _WORKERS_AT_ONCE * season.weeks)
        if answer.values is None:
            return solution
        found = model.solution(answer.values, solution)
        self._best.offer(found, new_cost := self._judge(season.supply(found.choice)), or_equal=True)
        return found if new_cost <= cost else solution

    def _weeks(self, by_week: Floats, count: int) -> Ints:
        """Some of the shortest weeks, and the rest at random."""
        rng, weeks = self._rng, len(by_week)
        urgency = by_week / (by_week.max() + 1e-12) + rng.choice([0.1, 1]) * rng.random(weeks)
        shortest = np.argsort(-urgency)[: rng.integers(1, count // 2 + 1)]
        return np.array(list(dict.fromkeys([*shortest, *rng.permutation(weeks)]))[:count])

    def _model(self, solution: Solution, workers: Ints) -> TeamModel:
        frame = Frame(self._season, self._season.supply(solution.choice, without=workers.tolist()))
        return TeamModel(self._season, [[worker] for worker in workers.tolist()], frame)
