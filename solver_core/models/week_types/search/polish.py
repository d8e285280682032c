"""Solve a few workers and a few weeks exactly, again and again."""

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import QUICK_BRANCHING, Solver
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.run import OPTIMAL_GAP

from ..season import Season, Solution
from ..shortage import Frame, Judge
from .levelling import Leveller
from .teams import TeamModel

_WORKERS_AT_ONCE = 9
_SECONDS_EACH = 0.25
_PATIENCE = 12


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
            if self._season.parameters.uses("levelling"):
                solution = self._leveller.run(solution, budget.share(at_most=self._levelling))
            before = best.cost
            if self._season.parameters.uses("lns"):
                solution = self._step(solution, budget)
            self._levelling = min(1.0, max(0.05, self._levelling * (0.5 if best.cost < before else 1.3)))
            if best.solution is not seen:
                solution = seen = best.solution

    def tidy(self, budget: Budget) -> None:
        """The gap hardly sees the mean shortage, so go on while steps still cut it."""
        best, fruitless = self._best, 0
        while (
            budget.left
            and best.solution
            and fruitless < _PATIENCE
            and best.cost > best.bound * (1 + OPTIMAL_GAP) + best.same
        ):
            before = best.cost
            self._step(best.solution, budget)
            fruitless = 0 if best.cost < before * (1 - OPTIMAL_GAP) else fruitless + 1

    def drop_needless_doubles(self, budget: Budget) -> None:
        season, solution = self._season, self._best.solution
        assert solution is not None
        doubling = self._rng.permutation(np.flatnonzero(season.is_double(solution.choice).any(axis=1)))
        for first in range(0, len(doubling), _WORKERS_AT_ONCE):
            others = self._rng.permutation(len(season.rotas))[:3]
            model = self._model(solution, np.union1d(doubling[first : first + _WORKERS_AT_ONCE], others))
            solver, (variables, values) = Solver.of(model.frame.model), model.start(solution)
            solver.set_bounds(variables, values, values)
            if (now := solver.relaxation(budget).values) is None:
                return
            eased = model.ease(now, None, budget.share(at_most=2 * _SECONDS_EACH))
            if eased[model.doubles].sum() > now[model.doubles].sum() - 0.5:
                return
            solution = model.solution(eased, solution)
            self._best.offer(solution, self._judge(season.supply(solution.choice)), or_equal=True)

    def _step(self, solution: Solution, budget: Budget) -> Solution:
        season, rng = self._season, self._rng
        cost = self._judge(season.supply(solution.choice))
        by_week = self._judge.frame.relative(self._judge.values).max(axis=1)
        count = min(len(season.rotas), int(rng.integers(2, _WORKERS_AT_ONCE + 1)))
        model = self._model(solution, rng.choice(len(season.rotas), count, replace=False))
        pressing = (
            cost - self._best.bound > 0.02 * cost
            and rng.random() < 0.7
            and season.parameters.uses("pressing")
        )
        if pressing:
            model.frame.press_on_weeks_above(max(self._best.bound, 0.7 * by_week.max()))
        solver, (variables, values) = Solver.of(model.frame.model, **QUICK_BRANCHING), model.start(solution)
        free = self._weeks(by_week, max(3, round(self._cells / count)), model, solution)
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
        return found if new_cost <= cost * (1 + 0.01 * pressing) else solution

    def _weeks(self, by_week: Floats, count: int, model: TeamModel, solution: Solution) -> Ints:
        """Some of the shortest weeks, some at random, and now and then a holiday with the weeks beside it."""
        rng, weeks = self._rng, len(by_week)
        urgency = by_week / (by_week.max() + 1e-12) + rng.choice([0.1, 1]) * rng.random(weeks)
        shortest = np.argsort(-urgency)[: rng.integers(1, count // 2 + 1)]
        (worker,) = model.teams[rng.integers(len(model.teams))]
        around = []
        for leave, start in zip(self._season.rotas[worker].leaves, solution.starts[worker], strict=True):
            if len(leave.starts) > 1 and rng.random() < 0.4 and self._season.parameters.uses("around"):
                around += [
                    week
                    for first in (start, rng.choice(leave.starts))
                    for week in range(first, first + leave.weeks)
                ]
        return np.array(
            list(dict.fromkeys([*shortest, *around, *rng.permutation(weeks)]))[: max(count, len(around) + 2)]
        )

    def _model(self, solution: Solution, workers: Ints) -> TeamModel:
        frame = Frame(self._season, self._season.supply(solution.choice, without=workers.tolist()))
        return TeamModel(self._season, [[worker] for worker in workers.tolist()], frame)
