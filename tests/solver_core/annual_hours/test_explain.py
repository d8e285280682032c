import pytest

from staffplan import Holiday
from tests.support.annual_hours import lone_worker
from tests.support.searching import search

pytestmark = pytest.mark.parametrize("method", ["auto", "literal"])
ROLLING = {"rolling_weeks": 2, "rolling_average": 44}


@pytest.mark.parametrize("annual", [190, 230])
def test_too_many_annual_hours_name_the_rule_and_a_figure_that_works(method, annual):
    (fault,) = search(lone_worker([0] * 4, annual, **ROLLING), method).faults
    assert (fault.part, fault.index, fault.field) == ("workers", 0, "annual_hours")
    assert "44-hour rolling average allow at most 176" in fault.message
    assert search(lone_worker([0] * 4, 176, **ROLLING), method).plan


def test_too_few_annual_hours(method):
    (fault,) = search(lone_worker([0] * 4, 90, least=25), method).faults
    assert "Raise the annual hours to 100" in fault.message


def test_a_minimum_above_the_weak_limit(method):
    (fault,) = search(
        lone_worker([0] * 4, 150, least=35, weak_week_hours=30, min_weak_weeks=1), method
    ).faults
    assert "1 weak week owed" in fault.message and fault.field == "min_weekly_hours"


def test_holidays_that_must_overlap(method):
    holidays = [Holiday("All", "One", 2, 1, 3), Holiday("All", "Two", 2, 1, 3)]
    (fault,) = search(lone_worker([0] * 6, 40, holidays=holidays), method).faults
    assert "without overlapping" in fault.message


def test_demand_that_no_one_may_cover(method):
    (fault,) = search(lone_worker([10, 55], 65, temporary=None), method).faults
    assert (fault.part, fault.field) == ("tasks", "temporary_cost")
