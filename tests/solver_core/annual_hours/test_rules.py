"""One rule at a time, on problems small enough to solve by hand. An uncovered hour costs 10."""

from dataclasses import replace

import pytest

from staffplan import Availability, Category, Holiday, Task, Worker
from tests.support.annual_hours import lone_worker
from tests.support.searching import search

pytestmark = pytest.mark.parametrize("method", ["auto", "literal"])
HARD = {"hard_block_weeks": 2, "hard_block_average": 40, "rest_weeks": 1, "rest_week_hours": 20}


def cost(problem, method):
    return search(problem, method).plan.objective


def test_overtime_fills_the_cheap_block_first(method):
    # 30 hours short: 10 at 2, 10 at 3, and 10 temporary.
    problem = lone_worker([45, 45, 40], 100, overtime=(2, 3), overtime_share_1=0.1, overtime_share_2=0.1)
    assert cost(problem, method) == pytest.approx(150)


def test_a_block_without_a_cost_is_closed(method):
    problem = lone_worker([45, 45, 40], 100, overtime=(2, None), overtime_share_1=0.1, overtime_share_2=0.1)
    assert cost(problem, method) == pytest.approx(20 + 200)


@pytest.mark.parametrize(("most", "expected"), [(0, 300), (4, 8 + 260), (15, 20 + 15 + 150), (25, 150)])
def test_max_overtime_hours_cuts_the_dear_block_first(method, most, expected):
    blocks = {"overtime": (2, 3), "overtime_share_1": 0.1, "overtime_share_2": 0.1}
    problem = lone_worker([45, 45, 40], 100, **blocks, max_overtime_hours=most)
    assert cost(problem, method) == pytest.approx(expected)


def test_the_weekly_minimum_wastes_hours(method):
    assert cost(lone_worker([0, 50], 50, least=20), method) == pytest.approx(200)


def test_availability_replaces_the_weekly_bounds(method):
    spells = [Availability("W", 1, 1, None, 0), Availability("W", 2, 2, None, 60)]
    assert cost(lone_worker([10, 60], 60, least=20, availability=spells), method) == pytest.approx(100)


@pytest.mark.parametrize(("ignores", "expected"), [(False, 0), (True, 100)])
def test_a_holiday_in_the_rolling_average(method, ignores, expected):
    # Counted as 0 hours, the holiday leaves room for the 50 beside it; ignored, that week may have 40.
    rule = {"rolling_weeks": 2, "rolling_average": 40, "rolling_average_ignores_holidays": ignores}
    problem = lone_worker([50, 0, 10], 60, holidays=[Holiday("All", "H", 1, 2, 2)], **rule)
    assert cost(problem, method) == pytest.approx(expected)


def test_a_hard_block_is_followed_by_rest(method):
    # 50, 50 and a rest of 20 leave 10 hours over; avoiding the block would leave 20.
    assert cost(lone_worker([50, 50, 30, 0], 130, **HARD), method) == pytest.approx(100)


def test_no_hard_block_ends_the_year(method):
    assert cost(lone_worker([0, 0, 50, 50], 100, **HARD), method) == pytest.approx(200)


def test_strong_weeks_are_limited(method):
    problem = lone_worker([50, 47, 0], 97, strong_week_hours=44, max_strong_weeks=1)
    assert cost(problem, method) == pytest.approx(30)


@pytest.mark.parametrize(("counts", "expected"), [(True, 0), (False, 50)])
def test_a_holiday_as_a_weak_week(method, counts, expected):
    rule = {"weak_week_hours": 30, "min_weak_weeks": 1, "holidays_count_as_weak": counts}
    problem = lone_worker([0, 35, 40], 75, holidays=[Holiday("All", "H", 1)], **rule)
    assert cost(problem, method) == pytest.approx(expected)


@pytest.mark.parametrize(("mode", "expected"), [("planned", 50), ("requested", 400)])
def test_planned_holidays_fall_in_the_trough(method, mode, expected):
    problem = lone_worker([40, 5, 40], 80, holidays=[Holiday("All", "H", 1, 1, 3, 1)], holiday_mode=mode)
    assert cost(problem, method) == pytest.approx(expected)


def test_holidays_never_overlap(method):
    holidays = [Holiday("All", "One", 1), Holiday("All", "Two", 1)]
    assert cost(lone_worker([0, 20, 30], 30, holidays=holidays), method) == pytest.approx(200)


def test_the_most_specific_holiday_wins(method):
    holidays = [Holiday("W", "H", 1, 3, 3), Holiday("A", "H", 1, 2, 2), Holiday("All", "H", 2, 1, 2)]
    plan = search(lone_worker([10, 10, 10], 20, holidays=holidays), method).plan
    assert plan.tables()["Plan Holidays"].rows == [["W", "H", 3, 3]]


def test_a_request_is_granted_when_it_is_free(method):
    plan = search(lone_worker([0, 0, 0, 30], 30, holidays=[Holiday("All", "H", 1, 1, 4, 2)]), method).plan
    assert plan.holidays[0].first == 1


def test_efficiency_stretches_the_hours(method):
    problem = replace(lone_worker([40], 40), categories=[Category("A", {"T": 0.8})])
    assert cost(problem, method) == pytest.approx(80)


def test_penalties_choose_among_equal_costs(method):
    both = {"X": 1, "Y": 1}
    problem = replace(
        lone_worker([0], 0),
        workers=[Worker("V", "A", 30), Worker("W", "B", 30)],
        categories=[Category("A", both, {"X": 5, "Y": 1}), Category("B", both, {"X": 1, "Y": 5})],
        tasks=[Task("X", [30], 10), Task("Y", [30], 10)],
    )
    assert search(problem, method).plan.tables()["Plan Tasks"].rows == [[1, "A", "Y", 30], [1, "B", "X", 30]]


def test_smoothing_spreads_the_spare_hours_at_no_cost(method):
    plan = search(lone_worker([45, 0, 0, 0], 120, smoothing="keep holidays"), method).plan
    assert (plan.objective, plan.hours[0, 0], plan.irregularity) == (0, 45, pytest.approx(30))


@pytest.mark.parametrize(
    ("smoothing", "start", "irregularity"),
    [("keep holidays", 0, 20), ("move holidays", 2, 0), ("both", 2, 0)],
)
def test_smoothing_may_move_holidays(method, smoothing, start, irregularity):
    # The request is granted at first, which keeps the worker in for the week capped at 20.
    holidays, spells = [Holiday("All", "H", 1, 1, 3, 1)], [Availability("W", 3, 3, 0, 20)]
    plan = search(
        lone_worker([0, 0, 0], 60, holidays=holidays, availability=spells, smoothing=smoothing), method
    ).plan
    assert (plan.holidays[0].first, plan.irregularity) == (start, pytest.approx(irregularity))
