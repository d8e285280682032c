"""Checking a plan that the planner has overtyped."""

import pytest

from tests.support.books import model_book, save
from tests.support.plans import Planner
from tests.support.tools import ROOT, staffplan


def solved(tmp_path, model, **settings):
    planner = Planner(save(model_book(model), tmp_path / "book.xlsx"), **settings)
    return planner, planner.solve().result.objective


@pytest.mark.parametrize(
    ("model", "sheet", "cell", "value", "text", "at_that_cell"),
    [
        ("annual-hours", "Plan Hours", ("W1", 4), 60, "outside 10 to 37.5", True),
        ("annual-hours", "Plan Holidays", (7, "First week"), 4, "must last 1 week", True),
        ("week-types", "Plan Weeks", ("W1", 1), "Short + Long", "may not combine", True),
        ("week-types", "Plan Hours", ("W1", 3), 70, "Change the type on Plan Weeks", True),
        ("contracts", "Plan Hiring", (5, "Hired"), 0, "the staff of Build can do 10", False),
        ("contracts", "Plan Hiring", (5, "Last period"), 5, "runs to period 6", True),
        ("contracts", "Plan Staffing", (3, "Regular"), 2, "there are 1", True),
        ("contracts", "Plan Production", (6, "Produced"), 19, "1 short", True),
        ("profiles", "Plan Staff", ("Shop 1", "Cut"), None, "Cut gets", False),
    ],
)
def test_each_rule_broken_is_listed_with_its_cell(tmp_path, model, sheet, cell, value, text, at_that_cell):
    planner, optimised = solved(tmp_path, model)
    untouched = planner.check()
    assert (untouched.exit_code, untouched.result.objective) == (0, optimised)
    address = planner.edit(sheet, {cell: value})
    outcome = planner.check()
    found = [(problem.sheet, problem.cell) for problem in outcome.problems if text in problem.message]
    assert outcome.exit_code == 3 and found and outcome.as_json()["optimised"] == optimised
    assert ((sheet, address) in found) == at_that_cell and all(problem.cell for problem in outcome.problems)


def test_an_edit_within_the_rules_gets_its_cost_beside_the_optimised_one(tmp_path):
    planner, _ = solved(tmp_path, "contracts")
    planner.edit("Plan Hiring", {(5, "Hired"): 2})
    run = staffplan("check", planner.path)
    assert run.returncode == 0 and "comes to 810; as optimised, 560" in run.stdout


def test_changed_inputs_are_named_but_not_a_changed_time_limit(tmp_path):
    planner, _ = solved(tmp_path, "annual-hours", **{"Min weak weeks": 1, "Weak week hours": 30})
    planner.add("Settings", ["Time limit", 5])
    assert planner.check().as_json()["changed_inputs"] == []
    planner.edit("Tasks", {("Kitchen", "Temporary cost"): 20})
    outcome = planner.check()
    assert "changed since the plan was made: Tasks" in outcome.message
    assert (outcome.result.objective, outcome.result.bound) == (300, None)


@pytest.mark.parametrize(
    "path",
    sorted((ROOT / "tests" / "formats").glob("*/*.xlsx")),
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_a_plan_saved_by_any_release_opens_whole(path):
    outcome = Planner(path).check()
    answer = outcome.as_json()
    assert (outcome.exit_code, answer["changed_inputs"], answer["objective"]) == (0, [], answer["optimised"])
