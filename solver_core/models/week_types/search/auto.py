"""The fast method: plan hours for teams, deal them out to people, then polish."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.false_proofs import log_false_infeasibility
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.incumbent import Best
from staffplan.solver_core.engine.run import Deadline, Run, Update, side_by_side
from staffplan.solver_core.faults import Infeasible

from ..explain import unexplained
from ..problem import WeekTypesProblem
from ..season import Draft, Season
from ..shortage import SAME_SHORTAGE, SCALE, SMALL_SHORTAGE, Judge
from .deal import deal
from .exchange import exchange
from .polish import Polisher
from .teams import TeamModel, form_teams

_WHOLE_PEOPLE_MATTER, _TINY = 40, 150
_CUSHION = 5.0  # hours


class _Best(Best[Draft]):
    @property
    def is_close_enough(self) -> bool:
        return super().is_close_enough or self.cost - self.bound <= self.run.gap * SMALL_SHORTAGE


class Search:
    def __init__(self, season: Season, run: Run[Draft]) -> None:
        self.best = _Best(run, SAME_SHORTAGE)
        self._season, self._rng = season, np.random.default_rng(run.seed)
        self._teams = TeamModel(season, form_teams(season))

    def offer(self, draft: Draft, or_equal: bool = False) -> None:
        self.best.offer(draft, Judge(self._season)(self._season.supply(draft.choice)), or_equal)

    def first_draft(self) -> None:
        deadline, fractions = self.best.deadline, np.empty(0, dtype=int)
        answer = Solver.of(self._teams.frame.model, fractions).solve(deadline.left)
        if answer.infeasible:
            raise Infeasible(unexplained(self._season, Deadline.after(5)))
        if answer.values is not None:
            self.best.prove(answer.bound / SCALE)
            self._follow(answer.values, fractions, deadline)

    def improve(self, deadline: Deadline, first: Callable[[], None]) -> None:
        """`first` is done beside the work on the bound, before the polishing starts."""

        def polish(deadline: Deadline) -> None:
            first()
            self._polisher().run(deadline)

        side_by_side(deadline, polish, self._tighten)

    def polish(self, deadline: Deadline) -> None:
        if len(self._season.rotas) * self._season.weeks <= _TINY:
            self._branch(self._each_person(), None, deadline)
        else:
            self._polisher().run(deadline)

    def tidy(self, deadline: Deadline) -> None:
        if self.best.draft is not None:
            side_by_side(deadline.share(0.7, at_most=1.5), self._polisher().tidy, self._polisher().tidy)
            self._polisher().drop_needless_doubles(deadline.share(1, at_most=2))

    def _each_person(self) -> TeamModel:
        return TeamModel(self._season, [[worker] for worker in range(len(self._season.rotas))])

    def _polisher(self) -> Polisher:
        return Polisher(self._season, self.best, self._rng.spawn(1)[0])

    def _tighten(self, deadline: Deadline) -> None:
        """Ever closer relaxations: hours in whole steps, whole counts for teams, and each person."""
        season, teams, workers = self._season, self._teams, len(self._season.rotas)
        seconds = 2.0
        while deadline.left:
            if workers * season.weeks > _TINY and len(teams.steps):
                self._branch(teams, teams.steps, deadline.share(1, at_most=seconds))
            if workers > _WHOLE_PEOPLE_MATTER:
                self._polisher().run(deadline.share(1, at_most=seconds / 4))
            elif workers * season.weeks > _TINY:
                fewest = TeamModel(season, form_teams(season, season.work.categories))
                self._branch(fewest, None, deadline.share(1, at_most=seconds))
                self._branch(self._each_person(), None, deadline.share(1, at_most=seconds / 2))
            else:
                self._branch(self._each_person(), None, deadline)
            seconds *= 2

    def _branch(self, model: TeamModel, whole: Ints | None, deadline: Deadline) -> None:
        draft = self.best.draft
        if not deadline.left or draft is None:
            return
        exact = whole is None and len(model.teams) == len(draft.choice)
        solver, (variables, values) = (
            Solver.of(model.frame.model, whole, random_seed=int(self._rng.integers(1_000_000))),
            model.start(draft),
        )
        known, go_on = np.isin(variables, solver.integers), self.best.proving(deadline, SCALE)
        answer = solver.solve(
            deadline.left,
            self.best.run.gap / (2 if exact else 5),
            (variables[known], values[known]),
            (lambda found: self.offer(model.draft(found, draft))) if exact else None,
            go_on,
        )
        if answer.infeasible:
            log_false_infeasibility("The week-types problem", self.best.cost)
        if answer.values is None:
            return
        go_on(answer.bound)
        if exact:
            self.offer(model.draft(answer.values, draft))
        elif self.best.deadline.left and answer.objective / SCALE < self.best.cost:
            self._follow(answer.values, whole, self.best.deadline, model)

    def _follow(
        self, values: Floats, whole: Ints | None, deadline: Deadline, model: TeamModel | None = None
    ) -> None:
        model = model or self._teams
        fractional = whole is not None and not len(whole)
        if fractional or values[model.doubles].any():
            values = model.ease(
                values, whole, deadline.share(0.3, at_most=3 if fractional else 0.4), _CUSHION * fractional
            )
        # Fractional hours cannot be met exactly, and `Leveller` does the rest better.
        patience = self._season.weeks * (1 if fractional else 8)
        if draft := deal(model, values, self._rng, deadline):
            self.offer(draft)
            self.offer(exchange(self._season, draft, model.supply(values), self._rng, deadline, patience))


def best_without_doubles(season: Season, deadline: Deadline, gap: float, seed: int) -> Draft | None:
    """The paper's comparison. None if there is nothing to compare, or no such plan was found."""
    if not season.allows_doubles:
        return None
    single = Search(season.without_doubles(), Run(deadline, gap, seed, lambda _: None))
    with contextlib.suppress(Infeasible):
        single.first_draft()
        single.polish(single.best.deadline)
    return single.best.draft


def search(problem: WeekTypesProblem, run: Run[Draft]) -> None:
    season, single_supply = Season.of(problem), None

    def report(update: Update[Draft]) -> None:
        run.report(replace(update, draft=update.draft and replace(update.draft, single_supply=single_supply)))

    def compare() -> None:
        nonlocal single_supply
        if single := best_without_doubles(season, run.deadline.share(0.25, at_most=2), run.gap, run.seed):
            single_supply = season.supply(single.choice)
            main.offer(single, or_equal=True)

    main = Search(season, replace(run, report=report))
    best = main.best
    best.begin("Placing the weeks")
    main.first_draft()
    best.begin("Cutting the shortage")
    main.polish(best.deadline.share(0.15, at_most=0.9))
    main.improve(best.deadline.share(0.95), first=compare)
    main.tidy(Deadline(run.deadline.at))
    report(Update(draft=best.draft, cost=best.cost, settled=best.is_close_enough))
