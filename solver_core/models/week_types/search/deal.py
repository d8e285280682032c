"""From a team's counts to a first year for each member, within every rule."""

from collections import Counter

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.faults import Infeasible
from staffplan.solver_core.models.weekly.holidays import place_holidays, weeks_off

from .. import effort
from ..explain import impossible_rotas
from ..formulation import Group
from ..season import SLACK, Option, Rota, Season, Solution, hours_of
from .teams import TeamModel

_SPREADS_TRIED = 4
Year = tuple[Ints, tuple[int, ...]]


def deal(model: TeamModel, values: Floats, rng: np.random.Generator, budget: Budget) -> Solution | None:
    """Holidays and double weeks follow the counts.

    The other weeks are spread evenly, for `exchange` to move.
    """
    season = model.season
    years: dict[int, Year] = {}
    solved: dict[object, Year | None] = {}
    for team, group in zip(model.teams, model.groups, strict=True):
        spend(effort.of_disaggregating(len(team)))
        holidays = _deal_holidays(group, values, rng)
        doubles = _deal_doubles(season, group, values, holidays, rng)
        for worker, rota, starts, fixed in zip(team, group.rotas, holidays, doubles, strict=True):
            year = _spread(season, rota, starts, fixed, rng)
            if year is None and (key := (rota, starts, fixed.tobytes())) not in solved:
                solved[key] = _solve_alone(season, rota, starts, fixed, budget)
            if (year := year or solved[rota, starts, fixed.tobytes()]) is None:
                return None
            years[worker] = year
    choices, starts_of = zip(*(years[worker] for worker in range(len(years))), strict=True)
    return Solution(np.array(choices), starts_of)


def _deal_holidays(group: Group, values: Floats, rng: np.random.Generator) -> list[tuple[int, ...] | None]:
    wanted = np.zeros((len(group.rotas), len(group.leaves)), dtype=int)
    for index, (leave, counts) in enumerate(zip(group.leaves, group.holidays.by_leave, strict=True)):
        middles = [np.mean(rota.movable[index].starts) + rng.random() / 10 for rota in group.rotas]
        picks = np.searchsorted(np.cumsum(values[counts]), np.arange(len(middles)) + 0.5)
        wanted[np.argsort(middles), index] = np.array(leave.starts)[np.minimum(picks, len(counts) - 1)]
    dealt = []
    for rota, own in zip(group.rotas, wanted.tolist(), strict=True):
        wishes = [own.pop(0) if len(leave.starts) > 1 else 0 for leave in rota.leaves]
        nearest = [
            [start for _, start in sorted((abs(start - wish), start) for start in leave.starts)]
            for leave, wish in zip(rota.leaves, wishes, strict=True)
        ]
        dealt.append(place_holidays(rota.leaves, nearest))
    return dealt


def _deal_doubles(
    season: Season,
    group: Group,
    values: Floats,
    holidays: list[tuple[int, ...] | None],
    rng: np.random.Generator,
) -> Ints:
    """Each goes to those with the most weeks left to fit in. The result is 0 elsewhere."""
    fixed = np.zeros((len(group.rotas), season.weeks), dtype=int)
    left = [Counter(dict(zip(rota.kinds, rota.counts, strict=True))) for rota in group.rotas]
    busy = np.array(
        [
            weeks_off(r.leaves, s or (0,) * len(r.leaves), season.weeks)
            for r, s in zip(group.rotas, holidays, strict=True)
        ]
    )
    crowding = np.array([own.total() for own in left]) + busy.sum(axis=1) + rng.random(len(left)) / 2

    def give(member: int, week: int, pair: Option) -> bool:
        rota = group.rotas[member]
        if busy[member, week] or pair not in rota.doubles or not all(left[member][kind] for kind in pair):
            return False
        fixed[member, week], busy[member, week] = rota.options.index(pair), True
        left[member].subtract(pair)
        crowding[member] -= 1
        return True

    for entry in np.flatnonzero(np.isin(group.working, group.doubles) & (values[group.working] >= 0.5)):
        count = round(values[group.working[entry]] + 1e-6)
        for member in np.argsort(-crowding).tolist():
            count -= count and give(member, group.week[entry], group.options[group.option[entry]])
    # Where members differ, the counts can promise hours that only further double weeks deliver.
    longest = np.array([rota.hours[: len(rota.kinds) + 1].max() for rota in group.rotas])
    gain = np.array([rota.hours.max() for rota in group.rotas]) - longest
    for week in np.flatnonzero(season.spikes).tolist():
        doubled = sum(rota.hours[option] for rota, option in zip(group.rotas, fixed[:, week], strict=True))
        lacking = values[group.hours[week]] - doubled - longest @ ~busy[:, week]
        for member in np.argsort(-gain)[: np.count_nonzero(gain)].tolist():
            if lacking > 1 and give(member, week, max(group.rotas[member].doubles, key=hours_of)):
                lacking -= gain[member]
    return fixed


def _spread(
    season: Season, rota: Rota, starts: tuple[int, ...] | None, fixed: Ints, rng: np.random.Generator
) -> Year | None:
    if starts is None:
        return None
    open_weeks = np.flatnonzero(~weeks_off(rota.leaves, starts, season.weeks) & (fixed == 0))
    doubled = Counter(kind for option in fixed[fixed > 0] for kind in rota.options[option])
    counts = [count - doubled[kind] for kind, count in zip(rota.kinds, rota.counts, strict=True)]
    if sum(counts) > len(open_weeks):
        return None
    counts = [len(open_weeks) - sum(counts), *counts]
    options, choice = np.repeat(np.arange(len(counts)), counts), fixed.copy()
    for _ in range(_SPREADS_TRIED):
        moments = np.concatenate([(np.arange(count) + rng.random()) / max(count, 1) for count in counts])
        choice[open_weeks] = options[np.argsort(moments)]
        if (season.windows @ rota.hours[choice] <= np.array(rota.limits) + SLACK).all():
            return choice, starts
    return None


def _solve_alone(
    season: Season, rota: Rota, starts: tuple[int, ...] | None, fixed: Ints, budget: Budget
) -> Year | None:
    """A year that keeps as much of what was dealt as the rules allow."""
    model = LinearModel()
    group = Group(model, season, [rota])
    model.minimise((group.doubles, 1.0))
    if starts is not None:
        variables, dealt = group.counts_in(fixed[None], [starts])
        model.minimise((variables, -3 * dealt))
    answer = Solver.of(model).solve(budget, gap=0.2)
    if answer.infeasible:
        raise Infeasible(impossible_rotas(season, budget.share(0.5, at_most=5), first=rota))
    return None if answer.values is None else (group.choice(answer.values), group.starts(answer.values))
