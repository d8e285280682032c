"""The year with its past weeks closed to everyone, and the old plan mended to fit it."""

from collections import Counter
from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import Ints
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.faults import Infeasible
from staffplan.solver_core.models.weekly.holidays import Leave, weeks_off
from staffplan.solver_core.models.weekly.replanning import leavers, open_holidays
from staffplan.solver_core.solving.revision import Replanning

from .. import effort
from ..explain import most_that_fit, unexplained
from ..formulation import Group
from ..parameters import Parameters
from ..problem import FREE
from ..season import SLACK, Rota, Season, Solution
from .restoring import RestOfTheYear, old_plan, sick_weeks


class Remainder:
    """`old` is the old plan as far as it can be expressed; `mended` the nearest that keeps every rule."""

    def __init__(self, replanning: Replanning, budget: Budget, parameters: Parameters) -> None:
        self._start, self._plan = replanning.start, old_plan(replanning)
        plan, start, gone = self._plan, self._start, leavers(replanning)
        whole, self._workers = Season.of(plan.problem, parameters), plan.problem.workers
        spend(effort.of_restoring(*plan.hours.shape))
        self._sick = sick_weeks(replanning, plan.problem)
        self._conceded: set[tuple[object, str]] = set()
        past = plan.hours * (np.arange(whole.weeks) < start)
        agreed = [holiday for holiday in plan.holidays if holiday.name != FREE]
        self._holidays = open_holidays(
            replanning, self._workers, [rota.leaves for rota in whole.rotas], agreed
        )
        rotas = [
            self._what_is_left(whole, index, worker.name in gone)
            for index, worker in enumerate(self._workers)
        ]
        self.season = replace(whole, rotas=tuple(rotas), past=whole.work.supply(whole.category_of, past))
        self.old = Solution(
            np.array([self._old_choice(index, rota) for index, rota in enumerate(rotas)]),
            tuple(map(self._old_starts, range(len(rotas)))),
        )
        years = [self._mend(index, rotas, budget) for index in range(len(rotas))]
        self.season = replace(self.season, rotas=tuple(rotas))
        found = [year for year in years if year is not None]
        self.mended = (
            Solution(np.array([year[0] for year in found]), tuple(year[1] for year in found))
            if len(found) == len(years)
            else None
        )

    def rest(self, solution: Solution) -> RestOfTheYear:
        holidays = [
            holiday
            for worker, own, starts in zip(self._workers, self._holidays, solution.starts, strict=True)
            for holiday in own.planned(
                worker.name, self._start, [first - self._start for first in starts[1:]]
            )
        ]
        return RestOfTheYear(self.season.worked(solution.choice), holidays, self._conceded)

    def _what_is_left(self, whole: Season, worker: int, has_left: bool) -> Rota:
        rota, start, holidays, name = (
            whole.rotas[worker],
            self._start,
            self._holidays[worker],
            self._workers[worker].name,
        )
        done = Counter(kind for week in self._plan.worked[worker][:start] for kind in week)
        counts = [
            0 if has_left else count - done.pop(kind.name, 0)
            for kind, count in zip(rota.kinds, rota.counts, strict=True)
        ]
        # A week at just the average neither takes room from a window nor gives it any.
        counted = np.where(self._sick[worker], whole.problem.rolling_average or 0, self._plan.hours[worker])
        limits = np.array(rota.limits) - whole.windows[:, :start] @ counted[:start]
        for rule, broken in (
            ("week counts", min(counts, default=0) < 0 or done),
            ("rolling average", (limits[whole.windows[:, start:].any(axis=1)] < -SLACK).any()),
            ("holidays", holidays.lapsed),
        ):
            if broken:
                self._conceded.add((name, rule))
        leaves = (
            Leave(start, (0,)),
            *(
                Leave(leave.weeks, tuple(start + first for first in leave.starts))
                for leave in holidays.leaves
            ),
        )
        return replace(
            rota,
            counts=tuple(max(count, 0) for count in counts),
            leaves=leaves,
            limits=tuple(np.maximum(limits, 0).tolist()),
        )

    def _old_choice(self, worker: int, rota: Rota) -> list[int]:
        place = {frozenset(kind.name for kind in option): index for index, option in enumerate(rota.options)}
        choice = [place.get(frozenset(names), 0) for names in self._plan.worked[worker]]
        return [
            option * (week >= self._start and (option <= len(rota.kinds) or self.season.spikes[week]))
            for week, option in enumerate(choice)
        ]

    def _old_starts(self, worker: int) -> tuple[int, ...]:
        own = self._holidays[worker]
        return 0, *(
            self._start + (leave.starts[0] if kept is None else kept)
            for leave, kept in zip(own.leaves, own.announced, strict=True)
        )

    def _mend(self, worker: int, rotas: list[Rota], budget: Budget) -> tuple[Ints, tuple[int, ...]] | None:
        """If the weeks owed no longer fit, the rota is given those that do."""
        season, rota, choice, starts = (
            self.season,
            rotas[worker],
            self.old.choice[worker],
            self.old.starts[worker],
        )
        counted, off = (
            Counter(kind for option in choice for kind in rota.options[option]),
            weeks_off(rota.leaves, starts, season.weeks),
        )
        if (
            tuple(counted[kind] for kind in rota.kinds) == rota.counts
            and not choice[off].any()
            and off.sum() == sum(leave.weeks for leave in rota.leaves)
            and (season.windows @ rota.hours[choice] <= np.array(rota.limits) + SLACK).all()
        ):
            return choice, starts
        model = LinearModel()
        group = Group(model, season, [rota])
        model.minimise(group.changes_from(choice, starts))
        answer = Solver.of(model).solve(budget)
        if not answer.infeasible:
            return (
                None if answer.values is None else (group.choice(answer.values), group.starts(answer.values))
            )
        if (counts := most_that_fit(season, rota, budget)) is None or counts == rota.counts:
            if budget.left:
                raise Infeasible(unexplained(season, budget))
            return None
        rotas[worker] = replace(rota, counts=counts)
        self._conceded.add((self._workers[worker].name, "week counts"))
        return self._mend(worker, rotas, budget)
