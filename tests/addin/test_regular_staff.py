"""The regular staff of a contracts plan, through the commands."""

import pytest

from staffplan import read_workbook
from staffplan.actions.books import FileBook
from staffplan.actions.creating import new_workbook
from staffplan.actions.job import Job
from staffplan.actions.rolling_over import rollover
from tests.support.books import summary, table
from tests.support.plans import Planner

WORKFORCE = "Plan Workforce"


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    path = tmp_path_factory.mktemp("red-tomato") / "book.xlsx"
    new_workbook("contracts-red-tomato", path, filled=True)
    planner = Planner(path)
    return planner.solve(), planner.path.read_bytes()


@pytest.fixture
def planner(solved, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(solved[1])
    return Planner(tmp_path / "book.xlsx")


def staff(planner):
    return [row[1] for row in table(planner.path, WORKFORCE, "Period")[1:]]


def test_red_tomato_is_proven_and_shown(solved, planner):
    outcome = solved[0]
    assert (outcome.status, outcome.result.objective, outcome.warnings) == ("optimal", 422_660, [])
    heading, first, *_ = table(planner.path, WORKFORCE, "Period")
    assert heading == ["Period", "Regular", "Hired", "Laid off", "Overtime"]
    assert first in ([1, 64, 0, 16, 0], [1, 65, 0, 15, 0])  # at the same cost
    assert table(planner.path, "Plan Production", "Period")[0][-1] == "Subcontracted"
    assert summary(planner.path)["Layoffs"] == 8000
    assert planner.check().status == "optimal"


def test_check_counts_a_typed_head_count(planner):
    planner.edit(WORKFORCE, {(3, "Regular"): 60})
    (problem,) = planner.check().problems
    assert "there are 60" in problem.message


@pytest.mark.slow
def test_typed_hires_layoffs_and_head_counts_are_kept_until_cleared(planner):
    planner.edit(WORKFORCE, {(1, "Laid off"): 5, (3, "Hired"): 2, (5, "Regular"): 50})
    assert not planner.replan(1).problems
    planner.edit("Settings", {("Regular wage", "Value"): 700})
    assert not planner.replan(1).problems and planner.check().exit_code == 0
    kept = staff(planner)
    assert (kept[0], kept[2] - kept[1], kept[4]) == (75, 2, 50)
    planner.edit(WORKFORCE, {(1, "Laid off"): None, (3, "Hired"): None, (5, "Regular"): None})
    planner.edit("Settings", {("Regular wage", "Value"): 640})
    assert planner.replan(1).result.objective == 422_660


def test_a_typed_hire_that_cannot_stand_is_named(planner):
    before = staff(planner)
    planner.edit(WORKFORCE, {(3, "Hired"): 2})
    planner.edit("Settings", {("Hiring cost", "Value"): None})
    (problem,) = planner.replan(2).problems
    assert problem.sheet == WORKFORCE and "without a Hiring cost" in problem.message
    assert staff(planner) == before


def test_rollover_carries_the_staff_and_keeps_the_closing_stock(planner, tmp_path):
    assert rollover(FileBook(planner.path), Job(), tmp_path / "next.xlsx", "3").exit_code == 0
    problem = read_workbook(tmp_path / "next.xlsx").problem
    assert (problem.regular_workers, problem.products[0].closing_stock) == (staff(planner)[1], 500)
