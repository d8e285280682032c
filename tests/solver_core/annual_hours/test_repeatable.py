"""The same plan, by the same steps, whichever thread is the slower."""

from dataclasses import replace

import pytest

from benchmarks.annual_hours_cases import workplace_case
from staffplan.solver_core.models.annual_hours.model import ANNUAL_HOURS
from staffplan.solver_core.solving.revision import Replanning, written
from tests.support.lopsided import with_a_slow_lane
from tests.support.searching import search


def hard_case():
    """Twelve workers whose gap stays open, so that both lanes keep at work."""
    return replace(workplace_case(1), smoothing="none")


def test_a_search_does_not_depend_on_which_lane_is_slower():
    year = hard_case()
    runs = [with_a_slow_lane(lane, ANNUAL_HOURS.methods["auto"], year, work=1.6) for lane in (0, 1)]
    first, second = ((ANNUAL_HOURS.finish(year, solution).tables(), steps) for solution, steps in runs)
    assert first == second


@pytest.mark.slow
def test_a_replan_does_not_depend_on_which_lane_is_slower():
    year = hard_case()
    old = written(search(year, seconds=0).plan.tables())
    task, *others = year.tasks
    busier = replace(task, demand=[*task.demand[:26], *(1.1 * hours for hours in task.demand[26:])])
    task = Replanning(problem=replace(year, tasks=[busier, *others]), old=old, start=13, move_holidays=True)
    reviser = ANNUAL_HOURS.reviser
    runs = [with_a_slow_lane(lane, reviser.search, task, work=3) for lane in (0, 1)]
    first, second = ((reviser.finish(task, solution).tables(), steps) for solution, steps in runs)
    assert first == second
