"""Whatever the past, a replan gives the closest plan and reports what it does not keep."""

from dataclasses import replace

import pytest

from tests.support import annual_hours, week_types
from tests.support.searching import search_again
from tests.support.surprises import surprised, windows_over_the_average

SEEDS = range(12)


@pytest.mark.parametrize(
    ("cases", "tolerance"), [(annual_hours, 0.02), (week_types, 2e-6)], ids=["annual-hours", "week-types"]
)
@pytest.mark.parametrize("seed", SEEDS)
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
