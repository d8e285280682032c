"""The fast method: plan hours for teams, deal them out to people, then polish."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.budget import Budget, Patience, side_by_side
from staffplan.solver_core.engine.false_proofs import log_false_infeasibility
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.lanes import Shared
from staffplan.solver_core.engine.run import Run, Update
from staffplan.solver_core.faults import Infeasible

from ..explain import unexplained
from ..parameters import DEFAULT, Parameters
from ..problem import WeekTypesProblem
from ..season import Season, Solution
from ..shortage import SAME_SHORTAGE, SCALE, SMALL_SHORTAGE, Judge
from .deal import deal
from .exchange import exchange
from .polish import Polisher
from .teams import TeamModel, form_teams

_WHOLE_PEOPLE_MATTER, _TINY = 40, 150


class _Best(Incumbent[Solution]):
    @property
    def is_close_enough(self) -> bool:
        return super().is_close_enough or self.cost - self.bound <= self.run.gap * SMALL_SHORTAGE


class Search:
    def __init__(self, season: Season, run: Run[Solution]) -> None:
        self.best = _Best(run, SAME_SHORTAGE, Patience(season.parameters.patience))
        self._season = season
        # One for each lane.
        self._rng, self._polishing_rng = np.random.default_rng(run.seed).spawn(2)
        self._teams = TeamModel(season, form_teams(season))

    def offer(self, solution: Solution, or_equal: bool = False) -> None:
        self.best.offer(solution, Judge(self._season)(self._season.supply(solution.choice)), or_equal)

    def first_solution(self, budget: Budget) -> None:
        fractions = np.empty(0, dtype=int)
        answer = Solver.of(self._teams.frame.model, fractions).solve(budget)
        if answer.infeasible:
            raise Infeasible(unexplained(self._season, Budget.of(5)))
        if answer.values is not None:
            self.best.prove(answer.bound / SCALE)
            self._follow(answer.values, fractions, budget)

    def improve(self, budget: Budget, first: Callable[[], None]) -> None:
        """`first` is done beside the work on the bound, before the polishing starts."""

        def polish(budget: Budget) -> None:
            first()
            self._polisher(self._polishing_rng).run(budget)

        side_by_side(budget, polish, self._tighten)

    def polish(self, budget: Budget) -> None:
        if len(self._season.rotas) * self._season.weeks <= _TINY:
            self._branch(self._each_person(), None, budget)
        else:
            self._polisher(self._polishing_rng).run(budget)

    def _each_person(self) -> TeamModel:
        return TeamModel(self._season, [[worker] for worker in range(len(self._season.rotas))])

    def _polisher(self, rng: np.random.Generator) -> Polisher:
        return Polisher(self._season, self.best, rng.spawn(1)[0])

    def _tighten(self, budget: Budget) -> None:
        """Ever closer relaxations: hours in whole steps, whole counts for teams, and each person."""
        season, teams, workers = self._season, self._teams, len(self._season.rotas)
        seconds = 2.0
        while budget.left:
            if workers * season.weeks > _TINY and len(teams.steps):
                self._branch(teams, teams.steps, budget.share(at_most=seconds))
            if workers > _WHOLE_PEOPLE_MATTER:
                self._polisher(self._rng).run(budget.share(at_most=seconds / 4))
            elif workers * season.weeks > _TINY:
                fewest = TeamModel(season, form_teams(season, season.work.categories))
                self._branch(fewest, None, budget.share(at_most=seconds))
            else:
                self._branch(self._each_person(), None, budget)
            seconds *= 2

    def _branch(self, model: TeamModel, whole: Ints | None, budget: Budget) -> None:
        solution = self.best.solution
        if not budget.left or solution is None:
            return
        exact = whole is None and len(model.teams) == len(solution.choice)
        solver, (variables, values) = (
            Solver.of(model.frame.model, whole, random_seed=int(self._rng.integers(1_000_000))),
            model.start(solution),
        )
        known, callback = np.isin(variables, solver.integers), self.best.proving(budget, SCALE)
        answer = solver.solve(
            budget,
            self.best.run.gap / (2 if exact else 5),
            (variables[known], values[known]),
            (lambda found: self.offer(model.solution(found, solution))) if exact else None,
            callback,
        )
        if answer.infeasible:
            log_false_infeasibility("The week-types problem", self.best.cost)
        if answer.values is None:
            return
        callback(answer.bound)
        if exact:
            self.offer(model.solution(answer.values, solution))
        elif self.best.budget.left and answer.objective / SCALE < self.best.cost:
            self._follow(answer.values, whole, self.best.budget, model)

    def _follow(
        self, values: Floats, whole: Ints | None, budget: Budget, model: TeamModel | None = None
    ) -> None:
        model = model or self._teams
        fractional = whole is not None and not len(whole)
        if fractional or values[model.doubles].any():
            values = model.ease(values, whole, self.best.budget.share(0.3, at_most=3 if fractional else 0.4))
        # Fractional hours cannot be met exactly, and `Leveller` does the rest better.
        patience = self._season.weeks * (1 if fractional else 8)
        if solution := deal(model, values, self._rng, budget):
            self.offer(solution)
            self.offer(
                exchange(self._season, solution, model.supply(values), self._rng, self.best.budget, patience)
            )


def best_without_doubles(season: Season, budget: Budget, gap: float, seed: int) -> Solution | None:
    """The paper's comparison. None if there is nothing to compare, or no such plan was found."""
    if not season.allows_doubles:
        return None
    single = Search(season.without_doubles(), Run(budget, gap, seed, lambda _: None))
    with contextlib.suppress(Infeasible):
        single.first_solution(single.best.budget)
        single.polish(single.best.budget)
    return single.best.solution


def search(problem: WeekTypesProblem, run: Run[Solution], parameters: Parameters = DEFAULT) -> None:
    season = Season.of(problem, parameters)
    single_supply = Shared[Floats | None](None, lambda _, written: written)

    def report(update: Update[Solution]) -> None:
        run.report(
            replace(
                update,
                solution=update.solution and replace(update.solution, single_supply=single_supply.value),
            )
        )

    def compare() -> None:
        if single := best_without_doubles(season, run.budget.share(0.25, at_most=2), run.gap, run.seed):
            single_supply.set(season.supply(single.choice))
            main.offer(single, or_equal=True)

    main = Search(season, replace(run, report=report))
    best = main.best
    best.begin("Placing the weeks")
    main.first_solution(best.budget.endless())
    best.begin("Cutting the shortage")
    main.improve(best.budget, first=compare)
    report(Update(solution=best.solution, cost=best.cost))
