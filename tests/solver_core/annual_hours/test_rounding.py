import numpy as np
import pytest

from staffplan.solver_core.models.annual_hours.finishing.rounding import round_running_totals
from tests.support.annual_hours import lone_worker
from tests.support.searching import search


def test_no_run_of_weeks_moves_by_a_whole_step():
    hours = np.random.default_rng(0).uniform(0, 48, (50, 52))
    error = np.cumsum(round_running_totals(hours, 2) - hours, axis=1)
    assert np.ptp(np.pad(error, ((0, 0), (1, 0))), axis=1).max() < 0.01


def test_even_hours_add_up_to_the_contract():
    plan = search(lone_worker([0, 0, 0], 100, smoothing="both")).plan
    assert sorted(plan.hours[0]) == [33.33, 33.33, 33.34]


def test_a_finer_contract_gets_more_decimals():
    assert search(lone_worker([0, 0], 70.125)).plan.hours.sum() == pytest.approx(70.125, abs=1e-9)


def test_rounding_does_not_uncover_demand():
    plan = search(lone_worker([33.333, 0, 44.447], 90, temporary=None, smoothing="both")).plan
    assert plan.hours[0, 0] >= 33.333 and plan.hours[0, 2] >= 44.447
    assert (plan.hours == plan.hours.round(2)).all()
