"""The least shortage first, then the fewest changes."""

import numpy as np

from ...highs import QUICK_BRANCHING, Solver
from ...revision import Replanning
from ...run import Deadline, Run, Update
from ..literal import search_as_printed
from ..search.auto import Search
from ..search.exchange import exchange
from ..search.teams import TeamModel
from ..season import Draft, Season
from ..shortage import SAME_SHORTAGE, SCALE, SMALL_SHORTAGE, Frame, Judge
from .remainder import Remainder
from .restoring import RestOfTheYear

_WORKERS_AT_ONCE, _CELLS_AT_ONCE, _PATIENCE = 10, 160, 6


def search(replanning: Replanning, run: Run[RestOfTheYear]) -> None:
    remainder, rng = Remainder(replanning, run.deadline), np.random.default_rng(run.seed)
    season, mended = remainder.season, remainder.mended

    def report(update: Update[Draft]) -> None:
        rest = None if update.draft is None else remainder.rest(update.draft)
        run.report(Update(update.stage, rest, update.cost, update.bound, update.settled))

    if mended is None:
        return
    main, judge = Search(season, Run(run.deadline.share(0.7), run.gap, run.seed, report)), Judge(season)
    best = main.best
    best.begin("Cutting the shortage")
    main.offer(mended)
    if replanning.method == "literal":
        search_as_printed(season, best)
    elif best.deadline.left:
        main.first_draft()
        main.polish(best.deadline.share(0.15, at_most=0.9))
        main.improve(best.deadline, first=lambda: None)
    best.begin("Keeping what can stay")
    cap = (
        max(best.cost, best.bound / (1 - 0.99 * run.gap), best.bound + 0.99 * run.gap * SMALL_SHORTAGE)
        + SAME_SHORTAGE / 10
    )
    cheapest = best.draft or mended
    followed = exchange(
        season, mended, season.supply(cheapest.choice), rng, run.deadline.share(0.3), 8 * season.weeks
    )
    within = [draft for draft in (mended, followed) if judge(season.supply(draft.choice)) <= cap]
    draft = min([*within, cheapest], key=lambda draft: _changes(remainder.old, draft))
    fruitless, deadline = 0, run.deadline.share(1, at_most=4)
    while (
        fruitless < _PATIENCE
        and deadline.left
        and _changes(remainder.old, draft) > _changes(remainder.old, mended)
    ):
        found = _revert_some(season, remainder.old, draft, cap, rng, deadline.share(1, at_most=0.5))
        better = (
            _changes(remainder.old, found) < _changes(remainder.old, draft)
            and judge(season.supply(found.choice)) <= cap + SAME_SHORTAGE
        )
        draft, fruitless = (found, 0) if better else (draft, fruitless + 1)
    report(Update(draft=draft, cost=judge(season.supply(draft.choice)), settled=best.is_close_enough))


def _changes(old: Draft, new: Draft) -> int:
    return int((old.choice != new.choice).sum()) + sum(
        a != b for a, b in zip(old.starts, new.starts, strict=True)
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
