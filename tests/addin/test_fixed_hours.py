"""The sheet Fixed hours, in both weekly models."""

import pytest

from tests.support.books import model_book, save, summary
from tests.support.plans import Planner

HEADINGS = ["Worker", "From", "To", "Hours"]


def book(tmp_path, model, *rows, **settings):
    sheets = model_book(model) | {"Fixed hours": [HEADINGS, *rows]}
    return Planner(save(sheets, tmp_path / "book.xlsx"), **settings)


@pytest.mark.parametrize("method", ["auto", "literal"])
@pytest.mark.slow
def test_fixed_hours_replace_the_bounds_and_the_step_and_bar_holidays(tmp_path, method):
    planner = book(tmp_path, "annual-hours", ["W1", 1, 1, 0], ["W1", 2, 2, 41.5], Method=method)
    planner.settings["Hours step"] = 1
    outcome = planner.solve()
    assert [planner.grid()["W1"][week] for week in (1, 2, 3)] == [0, 41.5, 0]
    assert ["W1", "Break", 3, 3] in planner.rows("Plan Holidays", "Worker")
    assert [(warning.sheet, warning.cell) for warning in outcome.warnings] == [("Fixed hours", "D3")]
    cell = planner.edit("Plan Hours", {("W1", 2): 37})
    assert any(p.cell == cell and "fixed at 41.5" in p.message for p in planner.check().problems)


@pytest.mark.parametrize("method", ["auto", "literal"])
def test_fixed_hours_choose_the_week_type(tmp_path, method):
    planner = book(tmp_path, "week-types", ["W1", 2, 2, 37.5], ["W1", 3, 3, 0], [7, 3, 3, 60], Method=method)
    assert planner.solve().exit_code == 0
    weeks = planner.grid("Plan Weeks")
    assert (weeks["W1"][2], weeks["W1"][3], weeks[7][3]) == ("Long", "Holiday", "Short + Long")


@pytest.mark.parametrize(
    ("model", "rows", "code", "cell", "words"),
    [
        ("annual-hours", [["W1", 4, 5, 20], ["W1", 5, 5, 21]], 2, "B3", "An earlier row"),
        ("annual-hours", [["W1", 5, 4, 20]], 2, "C2", "ends before"),
        ("annual-hours", [["W2", 4, 4, 20]], 2, "A2", "one of the staff"),
        ("annual-hours", [["W1", 1, 3, 20]], 2, "B2", "no room for Break"),
        ("annual-hours", [["W1", 4, 5, 10]], 3, "D2", "5 hours short"),
        ("annual-hours", [[7, 4, 5, 40]], 3, "D2", "10 hours over"),
        ("week-types", [["W1", 1, 1, 60]], 2, "D2", "0, 22.5 or 37.5"),
        ("week-types", [["W1", 1, 3, 37.5]], 2, "D2", "more weeks of 37.5"),
    ],
)
def test_rows_that_cannot_stand_are_named(tmp_path, model, rows, code, cell, words):
    outcome = book(tmp_path, model, *rows).solve()
    (problem,) = outcome.problems
    assert (outcome.exit_code, problem.sheet, problem.cell) == (code, "Fixed hours", cell)
    assert words in problem.message


@pytest.mark.slow
def test_a_replan_keeps_new_fixed_hours_and_says_what_gave_way(tmp_path):
    planner = book(tmp_path, "annual-hours")
    planner.solve()
    planner.add("Fixed hours", ["W1", 4, 5, 0])
    assert "hours short" in planner.replan(4).problems[0].message
    assert [planner.grid()["W1"][week] for week in (4, 5)] == [0, 0]
    assert any("Fixed hours stand" in text for text in summary(planner.path))
