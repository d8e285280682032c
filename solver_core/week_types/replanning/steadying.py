"""As good a supply of hours as the best plan's, with as few changes to the old plan as can be found."""

import numpy as np

from ...basics import Mask
from ...highs import QUICK_BRANCHING, Solver
from ...linear import LinearModel
from ...run import Deadline
from ..search.exchange import exchange
from ..search.teams import TeamModel
from ..season import Draft, Season
from ..shortage import SAME_SHORTAGE, SCALE, Frame, Judge

_WORKERS_AT_ONCE, _CELLS_AT_ONCE, _PATIENCE = 10, 160, 6


def changes(old: Draft, new: Draft) -> int:
    return int((old.choice != new.choice).sum()) + sum(
        a != b for a, b in zip(old.starts, new.starts, strict=True)
    )


def follow(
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
    return draft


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
    frame.model.row(*frame.objective, upper=cap * SCALE)
    frame.model.minimise(*frame.objective, weight=-1)
    for worker, group in zip(workers, model.groups, strict=True):
        frame.model.minimise(group.changes_from(old.choice[worker], old.starts[worker]))
    solver, (variables, values) = Solver.of(frame.model, **QUICK_BRANCHING), model.start(draft)
    kept = np.isin(
        variables, np.concatenate([group.working[~np.isin(group.week, weeks)] for group in model.groups])
    )
    solver.set_bounds(variables[kept], values[kept], values[kept])
    found = solver.solve(deadline.left, 0, (variables, values)).values
    return draft if found is None else model.draft(found, draft)
