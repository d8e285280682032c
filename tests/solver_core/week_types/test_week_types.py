from dataclasses import replace

import pytest

from benchmarks.week_types_cases import paper_case
from staffplan import Holiday
from staffplan.solver_core.models.week_types.audit import audit
from staffplan.solver_core.models.week_types.plan import relative_shortage
from tests.support.searching import search
from tests.support.week_types import lone_worker, random_problem

MENU = {"Short": (25, 1), "Normal": (35, 1), "Long": (50, 1)}
both_methods = pytest.mark.parametrize("method", ["auto", "literal"])


def weeks_of(plan):
    return plan.tables()["Plan Weeks"].rows[0][1:-2]


@both_methods
def test_types_follow_the_demand_and_the_rest_is_free(method):
    plan = search(lone_worker([35, 0, 100, 25], MENU), method).plan
    assert weeks_of(plan) == ["Normal", "Holiday", "Long", "Short"]
    assert plan.objective == pytest.approx(0.99 * 0.5 + 0.01 * 0.5 / 4)
    assert plan.tables()["Plan Holidays"].rows == [["W", "Free", 2, 2]]
    assert plan.beyond_single_weeks == [2]


@both_methods
def test_a_double_week_cuts_the_spike_and_earns_a_holiday(method):
    # 35 + 50 would be over the limit, and 25 + 50 would leave only 35 for week 1.
    plan = search(lone_worker([50, 0, 70], MENU, spikes=[3], double_week_limit=75), method).plan
    assert weeks_of(plan) == ["Long", "Holiday", "Short + Normal"]
    assert relative_shortage(plan.tasks).max() == pytest.approx(1 / 7)
    assert relative_shortage(plan.without_doubles).max() == pytest.approx(0.3)


@both_methods
def test_a_type_is_never_doubled_with_itself(method):
    assert (
        weeks_of(search(lone_worker([50, 0], {"Short": (25, 2)}, spikes=[1]), method).plan) == ["Short"] * 2
    )


@both_methods
def test_the_limit_does_not_bar_a_single_week(method):
    assert (
        search(lone_worker([50, 25, 35], MENU, spikes=[1], double_week_limit=40), method).plan.objective == 0
    )


def test_no_double_week_is_worked_without_need():
    plan = search(lone_worker([0, 20, 0, 0], MENU, spikes=[1, 2, 3, 4])).plan
    assert not plan.doubles.any()


@both_methods
def test_the_rolling_average_parts_long_weeks(method):
    problem = lone_worker([50, 50, 0], {"Long": (50, 2)}, rolling_weeks=2, rolling_average=44)
    assert weeks_of(search(problem, method).plan) == ["Long", "Holiday", "Long"]


@both_methods
def test_an_agreed_holiday_moves_within_its_window(method):
    problem = lone_worker([50, 0, 0, 50, 0], {"Long": (50, 2)}, holidays=[Holiday("W", "Summer", 2, 1, 4)])
    assert search(problem, method).plan.tables()["Plan Holidays"].rows == [
        ["W", "Summer", 2, 3],
        ["W", "Free", 5, 5],
    ]


@both_methods
@pytest.mark.parametrize(
    ("rules", "named", "fitting"),
    [
        ({"holidays": [Holiday("W", "Summer", 2)]}, "only 3 weeks outside their agreed holidays", 3),
        ({"rolling_weeks": 3, "rolling_average": 20}, "rolling average of 20 hours over 3 weeks", 2),
    ],
)
def test_counts_that_cannot_fit_name_the_worker_the_rule_and_a_cure(method, rules, named, fitting):
    (fault,) = search(lone_worker([9] * 5, {"Long": (50, 4)}, **rules), method).faults
    assert fault.message.startswith("W must work 4 Long weeks") and named in fault.message
    assert f"lower Long to {fitting} weeks" in fault.message and (fault.part, fault.index) == (
        "week_types",
        0,
    )
    assert search(lone_worker([9] * 5, {"Long": (50, fitting)}, **rules), method).plan


@pytest.mark.parametrize("seed", [*range(7), 8, 9, 10])
def test_auto_agrees_with_literal_and_double_weeks_never_hurt(seed):
    problem = random_problem(seed)
    auto, literal = search(problem), search(problem, "literal")
    single = search(replace(problem, spikes=[]))
    assert (auto.plan is None) == (literal.plan is None)
    if auto.plan:
        assert auto.plan.objective == pytest.approx(literal.plan.objective, abs=1e-6)
        assert max(auto.bound, literal.bound) <= auto.plan.objective + 1e-6
    if single.plan:
        assert auto.plan.objective <= single.plan.objective + 1e-6


@pytest.mark.parametrize("varied", [False, True])
def test_a_large_staff_meets_the_bound_that_the_spike_sets(varied):
    found = search(paper_case(90, spike=2.2, varied=varied), gap=0.01)
    assert found.bound - 1e-9 <= found.plan.objective <= 1.0101 * found.bound
    assert relative_shortage(found.plan.without_doubles).max() > found.plan.objective + 0.05


@pytest.mark.parametrize(
    ("worked", "rule"),
    [
        ([("Long",), (), ("Short", "Short")], "week counts"),
        ([("Short", "Normal"), (), ("Long",)], "double week"),
        ([("Short",), (), ("Normal", "Long")], "double week limit"),
        ([("Short",), ("Normal",), ("Long",)], "holidays"),
        ([(), ("Long",), ("Short", "Normal")], "rolling average"),
    ],
)
def test_the_audit_catches_each_breach(worked, rule):
    problem = lone_worker(
        [50, 0, 70], MENU, spikes=[3], double_week_limit=60, rolling_weeks=2, rolling_average=45
    )
    assert rule in {breach.rule for breach in audit(replace(search(problem).plan, worked=[worked]))}
