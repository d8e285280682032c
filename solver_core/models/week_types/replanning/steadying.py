"""As good a supply of hours as the best plan's, with as few changes to the old plan as can be found."""

import numpy as np

from staffplan.solver_core.basics import Floats, Mask
from staffplan.solver_core.engine.highs import QUICK_BRANCHING, Solver
from staffplan.solver_core.engine.incumbent import Best
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.engine.run import Deadline, Run

from ..search.exchange import exchange
from ..search.levelling import Leveller
from ..search.teams import TeamModel, form_teams
from ..season import Draft, Season
from ..shortage import SAME_SHORTAGE, Frame, Judge

_WORKERS_AT_ONCE, _CELLS_AT_ONCE, _PATIENCE = 10, 160, 6


def changes(old: Draft, new: Draft) -> int:
    return int((old.choice != new.choice).sum()) + sum(
        a != b for a, b in zip(old.starts, new.starts, strict=True)
    )


def steadiest(
    season: Season, old: Draft, best: Draft, cap: float, rng: np.random.Generator, deadline: Deadline
) -> Draft:
    """Aim at the nearest supply that would do, and level from there. Failing that, aim at that of `best`."""
    judge = Judge(season)
    if judge(season.supply(old.choice)) <= cap:
        return old
    if _is_solved_at_once(season):
        return best
    target = _nearest_supply(season, old, best, cap, deadline.share(0.2, at_most=0.4))
    near = exchange(season, old, target, rng, deadline.share(0.2), season.weeks // 4, sparingly=True)
    found = Best[Draft](Run(deadline.share(0.6), 0, 0, lambda _: None), SAME_SHORTAGE)
    found.prove(cap - SAME_SHORTAGE)  # so that it stops there
    found.offer(near, judge(season.supply(near.choice)))
    # The larger the staff, the surer the other way is to work.
    for charge, seconds in ((4, 1), (2, min(4, 100 / len(season.rotas)))):
        near = Leveller(season, found, rng, (old, charge)).run(near, found.deadline.share(1, at_most=seconds))
    if found.draft and found.cost <= cap:
        return found.draft
    return min(_follow(season, old, best, cap, rng, deadline), best, key=lambda draft: changes(old, draft))


def _nearest_supply(season: Season, draft: Draft, best: Draft, cap: float, deadline: Deadline) -> Floats:
    teams = TeamModel(season, form_teams(season, season.work.categories))
    model, hours = teams.frame.model, season.hours(draft.choice)
    teams.frame.cap_the_objective(cap)
    for team, group in zip(teams.teams, teams.groups, strict=True):
        moved, now = model.variables(2 * season.weeks).reshape(-1, 2), hours[team].sum(axis=0)
        model.rows(season.weeks, (group.hours, 1), (moved, [1, -1]), lower=now, upper=now)
        # In a spike only some sums can be made, so it is better left alone.
        model.minimise((moved, 1 + season.spikes[:, None]))
    found = Solver.of(model).relaxation(deadline.left).values
    return season.supply(best.choice) if found is None else teams.supply(found)


def _follow(
    season: Season, old: Draft, best: Draft, cap: float, rng: np.random.Generator, deadline: Deadline
) -> Draft:
    """Swaps do nearly all of it. For the few hours that none can move, some take their year from `best`."""
    draft, target, judge = old, season.supply(best.choice), Judge(season)
    stuck = np.zeros(target.shape, dtype=bool)
    for _ in range(_PATIENCE):
        draft = exchange(season, draft, target, rng, deadline, 4 * season.weeks, sparingly=True)
        if judge(supply := season.supply(draft.choice)) <= cap:
            return draft
        missed = np.abs(target - supply) > 1e-6
        stuck |= missed & season.spikes if (missed & season.spikes).any() else missed
        draft = _borrow(season, draft, best, stuck, deadline.share(1, at_most=0.5))
    return best


def revert(
    season: Season, old: Draft, draft: Draft, cap: float, rng: np.random.Generator, deadline: Deadline
) -> Draft:
    """Undo changes for as long as the objective stays within the cap."""
    fruitless, judge = 0, Judge(season)
    while fruitless < _PATIENCE and deadline.left:
        found = _revert_some(season, old, draft, cap, rng, deadline.share(1, at_most=0.4))
        better = (
            changes(old, found) < changes(old, draft)
            and judge(season.supply(found.choice)) <= cap + SAME_SHORTAGE
        )
        draft, fruitless = (found, 0) if better else (draft, fruitless + 1)
        if _is_solved_at_once(season):
            break
    return draft


def _is_solved_at_once(season: Season) -> bool:
    return len(season.rotas) <= _WORKERS_AT_ONCE and len(season.rotas) * season.weeks <= _CELLS_AT_ONCE / 2


def _borrow(season: Season, draft: Draft, best: Draft, cells: Mask, deadline: Deadline) -> Draft:
    """The fewest years that bring these (category, week) cells to the supply of `best`. All of them would."""
    category, week = np.nonzero(cells)
    gains = (season.hours(best.choice) - season.hours(draft.choice))[:, week].T * (
        season.category_of == category[:, None]
    )
    model = LinearModel()
    taken = model.variables(len(season.rotas), upper=1, integer=True)
    model.rows(len(gains), (taken, gains), lower=gains.sum(axis=1), upper=gains.sum(axis=1))
    model.minimise((taken, (best.choice != draft.choice).sum(axis=1)))
    if (values := Solver.of(model).solve(deadline.left, 0.3).values) is None:
        return draft
    sources = [best if value > 0.5 else draft for value in values]
    return Draft(
        np.array([own.choice[w] for w, own in enumerate(sources)]),
        tuple(own.starts[w] for w, own in enumerate(sources)),
    )


def _revert_some(
    season: Season, old: Draft, draft: Draft, cap: float, rng: np.random.Generator, deadline: Deadline
) -> Draft:
    changed = old.choice != draft.choice
    workers = np.argsort(rng.random(len(changed)) - changed.any(axis=1))[:_WORKERS_AT_ONCE].tolist()
    weeks = np.argsort(rng.random(season.weeks) - changed[workers].any(axis=0))[
        : _CELLS_AT_ONCE // len(workers)
    ]
    frame = Frame(season, season.supply(draft.choice, without=workers))
    model = TeamModel(season, [[worker] for worker in workers], frame)
    frame.cap_the_objective(cap)
    for worker, group in zip(workers, model.groups, strict=True):
        frame.model.minimise(group.changes_from(old.choice[worker], old.starts[worker]))
    solver, (variables, values) = Solver.of(frame.model, **QUICK_BRANCHING), model.start(draft)
    kept = np.isin(
        variables, np.concatenate([group.working[~np.isin(group.week, weeks)] for group in model.groups])
    )
    solver.set_bounds(variables[kept], values[kept], values[kept])
    found = solver.solve(deadline.left, 0, (variables, values)).values
    return draft if found is None else model.draft(found, draft)
