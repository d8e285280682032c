"""The best hours within given patterns."""

from collections.abc import Sequence
from typing import NamedTuple

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver

from ..formulation.cover_model import CoverModel
from ..formulation.goal import Goal
from ..formulation.pattern import Pattern, PatternedGroup
from ..formulation.solution import Solution
from ..formulation.year import Year


class Priced(NamedTuple):
    solution: Solution
    prices: Floats


def patterns_of(year: Year, solution: Solution, prices: Floats | None = None) -> list[Pattern]:
    """The patterns that the solution's hours follow. `prices` settle which weeks get the room to spare."""
    return [
        Pattern.around(
            year, employment, starts, hours, None if prices is None else prices[employment.category]
        )
        for employment, starts, hours in zip(year.employments, solution.starts, solution.hours, strict=True)
    ]


def best_hours(
    year: Year,
    patterns: Sequence[Pattern],
    hours: Floats,
    goal: Goal,
    budget: Budget,
    cap: Solution | None = None,
) -> Priced | None:
    """A solution and its prices. `hours` stands in for those whose turn has not come.

    With `cap`, the solution those hours are from, the cost cannot rise and the last turns may be left out.
    """
    alike: dict[object, list[int]] = {}
    for worker, pattern in enumerate(patterns):
        alike.setdefault((year.class_of[worker], pattern.key), []).append(worker)
    cohorts = sorted(
        alike.values(), key=lambda members: (year.category_of[members[0]], patterns[members[0]].starts)
    )
    turns = -(-len(cohorts) // year.parameters.cohorts_at_once)
    found = None
    for turn in range(turns):
        moving = cohorts[turn::turns]
        workers = [worker for cohort in moving for worker in cohort]
        cover_model = CoverModel(year, goal, year.supply(hours, without=workers))
        groups = [
            PatternedGroup(cover_model, year.employments[c[0]], patterns[c[0]], len(c), False) for c in moving
        ]
        if cap is not None and not goal.only_cost:
            cover_model.spend_no_more_than(found.solution if found else cap, workers)
        answer = Solver.of(cover_model.model).relaxation(budget)
        if answer.values is None:
            if cap is None:
                return None
            continue
        hours = hours.copy()
        for cohort, group in zip(moving, groups, strict=True):
            hours[cohort] = answer.values[group.hours] / len(cohort)
        found = Priced(
            cover_model.solution(answer.values, [p.starts for p in patterns], hours),
            cover_model.prices(answer),
        )
    return found
