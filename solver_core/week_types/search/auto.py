"""The fast method: plan hours for teams, deal them out to people, then polish."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...basics import Floats, Ints
from ...best import Best
from ...faults import Infeasible
from ...highs import Solver
from ...run import Deadline, Run, Update, side_by_side
from ..explain import unexplained
from ..problem import WeekTypesProblem
from ..season import Draft, Season
from ..shortage import SAME_SHORTAGE, SCALE, Judge
from .deal import deal
from .exchange import exchange
from .polish import Polisher
from .teams import TeamModel, form_teams

# Near no shortage a relative gap is out of reach and of no interest, so it is taken of at least this much.
_SMALL_SHORTAGE = 0.01
_WHOLE_PEOPLE_MATTER, _TINY = 40, 150
_CUSHION = 5.0  # hours


class _Best(Best[Draft]):
    @property
    def is_close_enough(self) -> bool:
        return super().is_close_enough or self.cost - self.bound <= self.run.gap * _SMALL_SHORTAGE


class Search:
    def __init__(self, season: Season, run: Run[Draft]) -> None:
        self.best = _Best(run, SAME_SHORTAGE)
        self._season, self._rng = season, np.random.default_rng(run.seed)
        self._teams = TeamModel(season, form_teams(season))

    def offer(self, draft: Draft, or_equal: bool = False) -> None:
        self.best.offer(draft, Judge(self._season)(self._season.supply(draft.choice)), or_equal)

    def first_draft(self) -> None:
        deadline, fractions = self.best.deadline, np.empty(0, dtype=int)
        answer = Solver.of(self._teams.frame.model, fractions).solve_surely(deadline)
        if answer.infeasible:
            raise Infeasible(unexplained(self._season, Deadline.after(5)))
        if answer.values is not None:
            self.best.prove(answer.bound / SCALE)
            self._follow(answer.values, fractions, deadline)

    def improve(self, deadline: Deadline, first: Callable[[], None]) -> None:
        """`first` is done beside the work on the bound, before the polishing starts."""

        def polish(deadline: Deadline) -> None:
            first()
            self.polish(deadline)

        side_by_side(deadline, polish, self._tighten)

    def polish(self, deadline: Deadline) -> None:
        self._polisher(0).run(deadline)

    def tidy(self, deadline: Deadline) -> None:
        if self.best.draft is not None:
            side_by_side(deadline.share(0.7, at_most=1.5), self._polisher(2).tidy, self._polisher(3).tidy)
            self._polisher(4).drop_needless_doubles(deadline.share(1, at_most=2))

    def _polisher(self, number: int) -> Polisher:
        return Polisher(self._season, self.best, np.random.default_rng([self.best.run.seed, number]))

    def _tighten(self, deadline: Deadline) -> None:
        """Ever closer relaxations: hours in whole steps, whole counts for teams, and each person."""
        season, teams, workers = self._season, self._teams, len(self._season.rotas)
        if workers * season.weeks > _TINY and len(teams.steps):
            self._branch(teams, teams.steps, deadline.share(0.15 if workers <= _WHOLE_PEOPLE_MATTER else 0.6))
        if workers > _WHOLE_PEOPLE_MATTER:
            self._polisher(1).run(deadline)
            return
        if workers * season.weeks > _TINY:
            self._branch(
                TeamModel(season, form_teams(season, season.work.categories)), None, deadline.share(0.4)
            )
        self._branch(TeamModel(season, [[worker] for worker in range(workers)]), None, deadline)

    def _branch(self, model: TeamModel, whole: Ints | None, deadline: Deadline) -> None:
        draft = self.best.draft
        if not deadline.left or draft is None:
            return
        exact = whole is None and len(model.teams) == len(draft.choice)
        solver, (variables, values) = Solver.of(model.frame.model, whole), model.start(draft)
        known, go_on = np.isin(variables, solver.integers), self.best.proving(deadline, SCALE)
        answer = solver.solve(
            deadline.left,
            self.best.run.gap / (2 if exact else 5),
            (variables[known], values[known]),
            (lambda found: self.offer(model.draft(found, draft))) if exact else None,
            go_on,
        )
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
        if draft := deal(model, values, self._rng, deadline):
            self.offer(draft)
            self.offer(exchange(self._season, draft, model.supply(values), self._rng, deadline))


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
    main.improve(best.deadline.share(0.95), first=compare)
    main.tidy(Deadline(run.deadline.at))
    report(Update(draft=best.draft, cost=best.cost, settled=best.is_close_enough))
