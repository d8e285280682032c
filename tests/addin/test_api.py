import re
import subprocess
import sys
from datetime import date

import pytest

import staffplan
from tests.support.annual_hours import lone_worker
from tests.support.books import save, small_book
from tests.support.plans import Planner
from tests.support.tools import ROOT


def test_every_public_name_loads_and_no_other():
    assert all(getattr(staffplan, name).__name__ == name for name in staffplan.__all__)
    assert not hasattr(staffplan, "solve_file")


def test_a_workbook_solves_to_pandas_tables(tmp_path):
    book = staffplan.read_workbook(save(small_book(), tmp_path / "book.xlsx"))
    tables = staffplan.solve(book.problem, book.options).tables
    assert list(tables) == ["Plan Hours", "Plan Holidays", "Plan Tasks", "Plan Cover"]
    assert tables["Plan Cover"]["Temporary"].sum() == pytest.approx(15)


def test_a_bad_problem_raises_with_every_fault():
    with pytest.raises(staffplan.InputError) as error:
        staffplan.solve(
            lone_worker([1, float("nan")], -5, smoothing="lots"), staffplan.Options(method="magic")
        )
    places = [problem.message.partition(":")[0] for problem in error.value.problems]
    assert places == ["options.method", "smoothing", "tasks[0].demand[1]", "workers[0].annual_hours"]


def test_an_impossible_problem_is_a_result_with_reasons():
    result = staffplan.solve(lone_worker([0, 0], 500))
    assert result.status == "infeasible" and "at most 100" in result.reasons[0]


@pytest.mark.parametrize(
    "call",
    [staffplan.check_workbook, staffplan.compare_workbook, lambda path: staffplan.replan_workbook(path, 2)],
)
def test_a_bad_workbook_raises_with_its_cell(tmp_path, call):
    with pytest.raises(staffplan.InputError, match="Staff!C2"):
        call(save(small_book(), tmp_path / "book.xlsx", Staff_C2=-1))
    assert [file.name for file in tmp_path.iterdir()] == ["book.xlsx"]


def test_inputs_are_checked_without_solving(tmp_path):
    sound = staffplan.check_workbook(save(small_book(), tmp_path / "a.xlsx", Staff_A1="Employee"))
    assert (sound.model, sound.status, sound.objective, sound.problems) == ("annual-hours", None, None, ())
    assert [(warning.sheet, warning.cell) for warning in sound.warnings] == [("Staff", "A1")]
    impossible = staffplan.check_workbook(save(small_book(), tmp_path / "b.xlsx", Staff_C2=900))
    assert (impossible.status, impossible.problems[0].cell) == ("infeasible", "C2")


def test_a_plan_is_checked_and_replanned_from_a_date(tmp_path):
    sheets = small_book()
    sheets["Settings"].append(["First day", date(2027, 1, 4)])
    planner = Planner(tmp_path / "book.plan.xlsx")
    staffplan.solve_workbook(save(sheets, tmp_path / "book.xlsx", Staff_A1="Employee"))
    planner.edit("Demand", {(5, "Kitchen"): 50})
    planner.put("Actuals", [["Worker", 1], ["W1", 39]])
    stale = staffplan.check_workbook(planner.path)
    assert (stale.optimised, stale.changed_inputs, stale.bound) == (150, ("Demand",), None)

    result = staffplan.replan_workbook(planner.path, date(2027, 1, 13), tmp_path / "next.xlsx")
    assert result.tables["Plan Hours"].set_index("Worker").loc["W1", 1] == 39
    assert [(problem.sheet, problem.cell) for problem in result.problems] == [("Actuals", "B2")]
    assert result.warnings[0].cell == "A1" and "Plan Changes" in result.tables
    after = staffplan.check_workbook(result.output)
    assert (after.objective, after.changed_inputs, after.problems) == (result.objective, (), ())


def test_scenarios_come_back_with_their_plans(tmp_path):
    rows = [
        ["Scenario", "Sheet", "Row", "Column", "Value"],
        ["Dear", "Tasks", "Kitchen", "Temporary cost", 20],
        ["Muddled", "Staff", "All", "Min weekly hours", 39],
    ]
    book = save(small_book() | {"Scenarios": rows}, tmp_path / "book.xlsx", Staff_A1="Employee")
    compared = staffplan.compare_workbook(book, jobs=1)
    assert list(compared.scenarios["status"]) == ["optimal", "optimal", "invalid"]
    assert compared.scenarios.set_index("scenario").loc["Dear", "difference"] == 150
    assert {name: result.objective for name, result in compared.results.items()} == {"Base": 150, "Dear": 300}
    assert compared.warnings[0].cell == "A1" and compared.output.samefile(tmp_path / "book.plan.xlsx")


@pytest.mark.slow
def test_the_documented_example_runs_as_a_plain_script(tmp_path):
    page = (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")
    code, printed = re.search(r"```python\n(.*?)```\s+```text\n(.*?)```", page, re.DOTALL).groups()
    (tmp_path / "example.py").write_text(code, encoding="utf-8")
    assert (
        subprocess.run([sys.executable, tmp_path / "example.py"], capture_output=True, text=True).stdout
        == printed
    )
