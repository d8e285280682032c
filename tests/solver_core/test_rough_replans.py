"""Whatever the past, a replan gives the closest plan and reports what it does not keep."""

from dataclasses import replace

import pytest

from tests.support import annual_hours, week_types
from tests.support.searching import search_again
from tests.support.surprises import surprised, windows_over_the_average

CASES = [
    *(pytest.param(annual_hours, 0.02, seed, id=f"annual-hours-{seed}") for seed in (2, 3, 64, 80, 129, 146)),
    *(pytest.param(week_types, 2e-6, seed, id=f"week-types-{seed}") for seed in (0, 1, 3)),
]


@pytest.mark.parametrize(("cases", "tolerance", "seed"), CASES)
def test_any_past_gets_a_plan_a_true_bound_and_a_full_report(cases, tolerance, seed):
    task = surprised(cases, seed)
    fast = search_again(task)
    reference = search_again(replace(task, method="literal"))
    assert (fast.plan is None) == (reference.plan is None)
    if fast.plan is None:
        # Only demand and Max on holiday are never eased.
        assert {fault.part for fault in (*fast.faults, *reference.faults)} <= {"tasks", "max_on_holiday"}
        return
    cheapest = min(fast.plan.objective, reference.plan.objective)
    assert max(fast.bound, reference.bound) <= cheapest * (1 + 1e-6) + tolerance
    # Leaving out a change of under 0.05 hours can cost that much temporary work, at 40 an hour.
    assert fast.plan.objective == pytest.approx(reference.plan.objective, abs=100 * tolerance)
    sizes = [abs(c.after - c.before) for c in fast.plan.changes if c.what.endswith(": hours")]
    assert min(sizes, default=1) > 0.0499
    staff = {worker.name for worker in task.problem.workers}
    reported = {(b.at.key[0], b.at.column) for b in fast.plan.reported if b.rule == "rolling average"}
    over = windows_over_the_average(task, fast.plan)
    assert reported <= over and not {name for name, _ in over - reported} & staff
    assert not [b for b in fast.plan.found if b.rule == "weekly hours" and b.last >= task.start]
