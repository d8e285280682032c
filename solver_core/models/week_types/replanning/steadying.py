"""As good a supply of hours as the best plan's, with as few changes to the old plan as can be found."""

import numpy as np

from staffplan.solver_core.basics import Floats, Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import QUICK_BRANCHING, Solver
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.engine.run import Run

from ..search.exchange import exchange
from ..search.levelling import Leveller
from ..search.teams import TeamModel, form_teams
from ..season import Season, Solution
from ..shortage import SAME_SHORTAGE, Frame, Judge

_WORKERS_AT_ONCE, _CELLS_AT_ONCE, _PATIENCE = 10, 160, 6


def changes(old: Solution, new: Solution) -> int:
    return int((old.choice != new.choice).sum()) + sum(
        a != b for a, b in zip(old.starts, new.starts, strict=True)
    )


def steadiest(
    season: Season, old: Solution, best: Solution, cap: float, rng: np.random.Generator, budget: Budget
) -> Solution:
    """Aim at the nearest supply that would do, and level from there. Failing that, aim at that of `best`."""
    judge = Judge(season)
    if judge(season.supply(old.choice)) <= cap:
        return old
    if _is_solved_at_once(season):
        return best
    target = _nearest_supply(season, old, best, cap, budget.share(0.2, at_most=0.4))
    near = exchange(season, old, target, rng, budget.share(0.2), season.weeks // 4, sparingly=True)
    found = Incumbent[Solution](Run(budget.share(0.6), 0, 0, lambda _: None), SAME_SHORTAGE)
    found.prove(cap - SAME_SHORTAGE)  # so that it stops there
    found.offer(near, judge(season.supply(near.choice)))
    # The larger the staff, the surer the other way is to work.
    for charge, seconds in ((4, 1), (2, min(4, 100 / len(season.rotas)))):
        near = Leveller(season, found, rng, (old, charge)).run(near, found.budget.share(at_most=seconds))
    if found.solution and found.cost <= cap:
        return found.solution
    return min(
        _follow(season, old, best, cap, rng, budget), best, key=lambda solution: changes(old, solution)
    )


def _nearest_supply(season: Season, solution: Solution, best: Solution, cap: float, budget: Budget) -> Floats:
    teams = TeamModel(season, form_teams(season, season.work.categories))
    model, hours = teams.frame.model, season.hours(solution.choice)
    teams.frame.cap_the_objective(cap)
    for team, group in zip(teams.teams, teams.groups, strict=True):
        moved, now = model.variables(2 * season.weeks).reshape(-1, 2), hours[team].sum(axis=0)
        model.rows(season.weeks, (group.hours, 1), (moved, [1, -1]), lower=now, upper=now)
        # In a spike only some sums can be made, so it is better left alone.
        model.minimise((moved, 1 + season.spikes[:, None]))
    found = Solver.of(model).relaxation(budget).values
    return season.supply(best.choice) if found is None else teams.supply(found)


def _follow(
    season: Season, old: Solution, best: Solution, cap: float, rng: np.random.Generator, budget: Budget
) -> Solution:
    """Swaps do nearly all of it. For the few hours that none can move, some take their year from `best`."""
    solution, target, judge = old, season.supply(best.choice), Judge(season)
    stuck = np.zeros(target.shape, dtype=bool)
    for _ in range(_PATIENCE):
        solution = exchange(season, solution, target, rng, budget, 4 * season.weeks, sparingly=True)
        if judge(supply := season.supply(solution.choice)) <= cap:
            return solution
        missed = np.abs(target - supply) > 1e-6
        stuck |= missed & season.spikes if (missed & season.spikes).any() else missed
        solution = _borrow(season, solution, best, stuck, budget.share(at_most=0.5))
    return best


def revert(
    season: Season, old: Solution, solution: Solution, cap: float, rng: np.random.Generator, budget: Budget
) -> Solution:
    """Undo changes for as long as the objective stays within the cap."""
    fruitless, judge = 0, Judge(season)
    while fruitless < _PATIENCE and budget.left:
        found = _revert_some(season, old, solution, cap, rng, budget.share(at_most=0.4))
        better = (
            changes(old, found) < changes(old, solution)
            and judge(season.supply(found.choice)) <= cap + SAME_SHORTAGE
        )
        solution, fruitless = (found, 0) if better else (solution, fruitless + 1)
        if _is_solved_at_once(season):
            break
    return solution


def _is_solved_at_once(season: Season) -> bool:
    return len(season.rotas) <= _WORKERS_AT_ONCE and len(season.rotas) * season.weeks <= _CELLS_AT_ONCE / 2


def _borrow(season: Season, solution: Solution, best: Solution, cells: Mask, budget: Budget) -> Solution:
    """The fewest years that bring these (category, week) cells to the supply of `best`. All of them would."""
    category, week = np.nonzero(cells)
    gains = (season.hours(best.choice) - season.hours(solution.choice))[:, week].T * (
        season.category_of == category[:, None]
    )
    model = LinearModel()
    taken = model.variables(len(season.rotas), upper=1, integer=True)
    model.rows(len(gains), (taken, gains), lower=gains.sum(axis=1), upper=gains.sum(axis=1))
    model.minimise((taken, (best.choice != solution.choice).sum(axis=1)))
    if (values := Solver.of(model).solve(budget, 0.3).values) is None:
        return solution
    sources = [best if value > 0.5 else solution for value in values]
    return Solution(
        np.array([own.choice[w] for w, own in enumerate(sources)]),
        tuple(own.starts[w] for w, own in enumerate(sources)),
    )


def _revert_some(
    season: Season, old: Solution, solution: Solution, cap: float, rng: np.random.Generator, budget: Budget
) -> Solution:
    changed = old.choice != solution.choice
    workers = np.argsort(rng.random(len(changed)) - changed.any(axis=1))[:_WORKERS_AT_ONCE].tolist()
    weeks = np.argsort(rng.random(season.weeks) - changed[workers].any(axis=0))[
        : _CELLS_AT_ONCE // len(workers)
    ]
    frame = Frame(season, season.supply(solution.choice, without=workers))
    model = TeamModel(season, [[worker] for worker in workers], frame)
    frame.cap_the_objective(cap)
    for worker, group in zip(workers, model.groups, strict=True):
        frame.model.minimise(group.changes_from(old.choice[worker], old.starts[worker]))
    solver, (variables, values) = Solver.of(frame.model, **QUICK_BRANCHING), model.start(solution)
    kept = np.isin(
        variables, np.concatenate([group.working[~np.isin(group.week, weeks)] for group in model.groups])
    )
    solver.set_bounds(variables[kept], values[kept], values[kept])
    found = solver.solve(budget, 0, (variables, values)).values
    return solution if found is None else model.solution(found, solution)
