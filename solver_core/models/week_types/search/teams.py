"""The whole staff as a few groups. However they are grouped, that relaxes the problem."""

import math
from collections.abc import Callable, Hashable

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver

from ..formulation import Group
from ..season import Rota, Season, Solution
from ..shortage import Frame

FEW_TEAMS = 24
_TICKS_AN_HOUR = 600  # minutes and hundredths are both whole numbers of these
_FINEST_STEP = 0.5
_LIKENESS: list[Callable[[Rota], Hashable]] = [
    lambda rota: rota,
    lambda rota: (rota.kinds, rota.counts, rota.movable),
    lambda rota: (rota.kinds, rota.movable),
    lambda rota: rota.kinds,
    lambda rota: None,
]


def form_teams(season: Season, most: int = FEW_TEAMS) -> list[list[int]]:
    """By the strictest likeness that gives no more than `most`."""
    for likeness in _LIKENESS:
        teams: dict[Hashable, list[int]] = {}
        for rota, members in season.classes.items():
            key = rota.category, tuple(leave.weeks for leave in rota.movable), likeness(rota)
            teams.setdefault(key, []).extend(members)
        if len(teams) <= most:
            break
    return list(teams.values())


class TeamModel:
    """A category's hours come in steps, such as 5 for types of 25, 35 and 50. `steps` counts them."""

    def __init__(self, season: Season, teams: list[list[int]], frame: Frame | None = None) -> None:
        self.season, self.teams, self.frame = season, teams, frame or Frame(season)
        model = self.frame.model
        self.groups = [Group(model, season, [season.rotas[worker] for worker in team]) for team in teams]
        self.doubles = np.concatenate([group.doubles for group in self.groups])
        self.steps, self._step_of = np.empty(0, dtype=int), {}
        for category in {group.rotas[0].category for group in self.groups}:
            own = [group for group in self.groups if group.rotas[0].category == category]
            for group in own:
                self.frame.join(category, group.hours)
            if (
                step := _step([kind.hours for group in own for option in group.options for kind in option])
            ) >= _FINEST_STEP:
                steps = model.variables(season.weeks, integer=True)
                model.rows(
                    season.weeks, (steps, -step), *((group.hours, 1) for group in own), lower=0, upper=0
                )
                self.steps, self._step_of[category] = np.append(self.steps, steps), step
        self._most_away = model.variables(len(self.groups))
        for group, most in zip(self.groups, self._most_away, strict=True):
            model.rows(
                season.weeks, (group.holidays.options, group.holidays.covers), (most[None], -1), upper=0
            )

    def supply(self, values: Floats) -> Floats:
        categories = np.array([group.rotas[0].category for group in self.groups])
        return self.season.past_supply + self.season.work.supply(
            categories, np.array([values[group.hours] for group in self.groups])
        )

    def start(self, solution: Solution) -> tuple[Ints, Floats]:
        parts = [
            group.counts_in(solution.choice[team], [solution.starts[worker] for worker in team])
            for team, group in zip(self.teams, self.groups, strict=True)
        ]
        members = [worker for team in self.teams for worker in team]
        hours = self.season.work.supply(
            self.season.category_of[members], self.season.hours(solution.choice)[members]
        )
        parts.append((self.steps, np.ravel([hours[c] / step for c, step in self._step_of.items()]).round()))
        return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])

    def solution(self, values: Floats, others: Solution) -> Solution:
        """For teams of one."""
        choice, starts = others.choice.copy(), list(others.starts)
        for (worker,), group in zip(self.teams, self.groups, strict=True):
            choice[worker], starts[worker] = group.choice(values), group.starts(values)
        return Solution(choice, tuple(starts))

    def ease(self, values: Floats, whole: Ints | None, budget: Budget) -> Floats:
        """Keep the shortage; seek few double weeks, and spread holidays."""
        solver, shortfall = Solver.of(self.frame.model, whole), self.frame.cover.shortfall.ravel()
        solver.set_costs(np.arange(len(values)), 0)
        solver.set_costs(self.doubles, 1000)
        solver.set_costs(self._most_away, 100)
        solver.set_bounds(shortfall, 0, np.maximum(values[shortfall], 0) + 1e-7)
        eased = solver.solve(budget, 1e-3, (solver.integers, values[solver.integers].round())).values
        return values if eased is None else eased


def _step(hours: list[float]) -> float:
    ticks = np.array(hours) * _TICKS_AN_HOUR
    return (
        math.gcd(*ticks.round().astype(int).tolist())
        / _TICKS_AN_HOUR
        * np.allclose(ticks, ticks.round(), 0, 1e-6)
    )
