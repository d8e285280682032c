"""The least shortage first, then the fewest changes."""

import numpy as np

from staffplan.solver_core.engine.run import Run, Update
from staffplan.solver_core.solving.revision import Replanning

from ..literal import search_as_printed
from ..search.auto import Search
from ..season import Draft
from ..shortage import SAME_SHORTAGE, SMALL_SHORTAGE, Judge
from .remainder import Remainder
from .restoring import RestOfTheYear
from .steadying import changes, revert, steadiest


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
    draft = steadiest(season, mended, cheapest, cap, rng, run.deadline.share(0.7))
    if changes(remainder.old, draft) > changes(remainder.old, mended):
        many = changes(remainder.old, draft) > 0.15 * draft.choice[:, replanning.start :].size
        draft = revert(
            season, remainder.old, draft, cap, rng, run.deadline.share(1, at_most=5 if many else 0.7)
        )
    report(Update(draft=draft, cost=judge(season.supply(draft.choice)), settled=best.is_close_enough))
