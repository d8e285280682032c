"""The same plan, by the same steps, whichever thread is the slower."""

from dataclasses import replace

from benchmarks.contracts_cases import ordinary_case
from staffplan.solver_core.models.contracts.model import CONTRACTS
from staffplan.solver_core.solving.revision import Replanning, written
from tests.support.lopsided import with_a_slow_lane
from tests.support.searching import search

PLANT = ordinary_case(1)


def test_a_search_does_not_depend_on_which_lane_is_slower():
    runs = [with_a_slow_lane(lane, CONTRACTS.methods["auto"], PLANT, work=1.2) for lane in (0, 1)]
    first, second = ((CONTRACTS.finish(PLANT, solution).tables(), steps) for solution, steps in runs)
    assert first == second


def test_a_replan_does_not_depend_on_which_lane_is_slower():
    old = written(search(PLANT, seconds=0).plan.tables())
    product, *others = PLANT.products
    busier = replace(product, demand=[*product.demand[:6], *(units + 50 for units in product.demand[6:])])
    task = Replanning(problem=replace(PLANT, products=[busier, *others]), old=old, start=3)
    runs = [with_a_slow_lane(lane, CONTRACTS.reviser.search, task, work=1.4) for lane in (0, 1)]
    first, second = ((plan.tables(), steps) for plan, steps in runs)
    assert first == second


def test_a_budget_too_small_for_anything_still_gives_a_plan():
    assert search(PLANT, seconds=0).plan


def test_annealing_that_only_its_budget_ends_repeats_itself():
    first, second = (search(PLANT, "annealing", seconds=0.4).plan.tables() for _ in range(2))
    assert first == second
