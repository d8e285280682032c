"""The least shortage first, then the fewest changes."""

import numpy as np

from staffplan.solver_core.engine.run import Run, Update
from staffplan.solver_core.solving.revision import Replanning

from ..literal import search_as_printed
from ..parameters import DEFAULT, Parameters
from ..search.auto import Search
from ..season import Solution
from ..shortage import SAME_SHORTAGE, SMALL_SHORTAGE, Judge
from .remainder import Remainder
from .restoring import RestOfTheYear
from .steadying import changes, revert, steadiest


def search(replanning: Replanning, run: Run[RestOfTheYear], parameters: Parameters = DEFAULT) -> None:
    remainder, rng = Remainder(replanning, run.budget.endless(), parameters), np.random.default_rng(run.seed)
    season, mended = remainder.season, remainder.mended

    def report(update: Update[Solution]) -> None:
        rest = None if update.solution is None else remainder.rest(update.solution)
        run.report(Update(update.stage, rest, update.cost, update.bound))

    if mended is None:
        return
    main, judge = Search(season, Run(run.budget.stage(0.7), run.gap, run.seed, report)), Judge(season)
    best = main.best
    best.begin("Cutting the shortage")
    main.offer(mended)
    if replanning.method == "literal":
        search_as_printed(season, best)
    elif best.budget.left:
        main.first_solution(best.budget)
        main.improve(best.budget, first=lambda: None)
    best.begin("Keeping what can stay")
    cap = (
        max(best.cost, best.bound / (1 - 0.99 * run.gap), best.bound + 0.99 * run.gap * SMALL_SHORTAGE)
        + SAME_SHORTAGE / 10
    )
    cheapest = best.solution or mended
    solution = steadiest(season, mended, cheapest, cap, rng, run.budget.stage(0.7))
    if changes(remainder.old, solution) > changes(remainder.old, mended):
        many = changes(remainder.old, solution) > 0.15 * solution.choice[:, replanning.start :].size
        solution = revert(
            season, remainder.old, solution, cap, rng, run.budget.share(at_most=5 if many else 0.7)
        )
    report(Update(solution=solution, cost=judge(season.supply(solution.choice))))
