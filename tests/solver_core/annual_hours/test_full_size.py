"""Whole years. The limits on time are far above what is needed: speed is for the benchmarks."""

from dataclasses import replace

import pytest

from benchmarks.annual_hours_cases import paper_case
from staffplan.solver_core.engine.run import relative_gap
from tests.support.searching import search


@pytest.mark.parametrize("varied", [False, True])
@pytest.mark.slow
def test_a_large_staff_with_room_to_spare_costs_exactly_nothing(varied):
    plan = search(paper_case(120, peaks=0, load=0.97, varied=varied), gap=0.01, seconds=200).plan
    assert plan.objective == 0
    assert plan.irregularity < 0.75 * plan.irregularity_before


def test_the_bound_sees_hard_blocks_where_the_peak_meets_no_holiday():
    problem = replace(paper_case(90, peaks=1, load=0.99, peak_week=16, swing=0.3), smoothing="none")
    found = search(problem, gap=0.02, seconds=200)
    assert 0 <= relative_gap(found.plan.objective, found.bound) <= 0.02
    assert found.bound <= found.plan.objective


def without_temporary_staff_for_one_task(load):
    problem = replace(paper_case(45, peaks=0, load=load), smoothing="none")
    tasks = [replace(problem.tasks[0], temporary_cost=None), *problem.tasks[1:]]
    return replace(problem, tasks=tasks, rules=replace(problem.rules, overtime_share_2=0.1))


@pytest.mark.slow
def test_a_task_without_temporary_staff_is_covered_in_full():
    plan = search(without_temporary_staff_for_one_task(1.05), gap=0.05).plan
    assert not plan.tasks.shortfall[:, 0].any()


@pytest.mark.parametrize("load", [1.08, 1.3])  # 1.08 is short by about 40 hours in 27,500
@pytest.mark.slow
def test_demand_beyond_a_large_staff_is_proven_impossible(load):
    faults = search(without_temporary_staff_for_one_task(load)).faults
    assert [(fault.part, fault.index) for fault in faults] == [("tasks", 0)]
