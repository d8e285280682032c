import threading
from dataclasses import replace

import pytest

from staffplan import Holiday, Options
from staffplan.solver_core.models.annual_hours.model import ANNUAL_HOURS
from staffplan.solver_core.solving.driver import solve
from tests.support.annual_hours import lone_worker

PROBLEM = lone_worker([60, 40], 90)


@pytest.fixture
def using(monkeypatch):
    return lambda name: monkeypatch.setitem(
        ANNUAL_HOURS.methods, "auto", f"tests.support.bad_searches:{name}"
    )


@pytest.mark.parametrize("method", ["auto", "literal"])
def test_a_proven_plan_is_optimal(method):
    result = solve(PROBLEM, Options(method=method))
    assert (result.status, result.objective, result.gap, result.ending) == ("optimal", 100, 0, "finished")


def test_a_search_that_hangs_is_killed_at_the_limit(using):
    using("hang")
    result = solve(PROBLEM, Options(time_limit=0.5))
    assert (result.status, result.ending, result.objective, result.tables) == (
        "stopped",
        "time limit",
        None,
        {},
    )


def test_stopping_keeps_the_best_plan(using):
    using("plan_then_hang")
    stop = threading.Event()
    result = solve(PROBLEM, Options(time_limit=500), lambda progress: progress.objective and stop.set(), stop)
    assert (result.status, result.ending, result.objective, result.bound) == (
        "feasible",
        "interrupted",
        100,
        0,
    )


def test_a_plan_outlives_the_death_of_its_search(using):
    using("plan_then_die")
    result = solve(PROBLEM, Options())
    assert (result.status, result.ending, result.objective) == ("feasible", "failed", 100)


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ("crash", "ZeroDivisionError"),
        ("crash_natively", "(?s)corrupt heap.*in crash_natively"),
        ("break_the_rules", "failed its audit"),
    ],
)
def test_our_own_faults_are_never_passed_off_as_results(using, search, message):
    using(search)
    problem = replace(lone_worker([60, 40], 40), holidays=[Holiday("All", "Break", 1, 1, 1)])
    with pytest.raises(RuntimeError, match=message):
        solve(problem, Options())
