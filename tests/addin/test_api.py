import re
import subprocess
import sys

import pytest

import staffplan
from tests.support.annual_hours import lone_worker
from tests.support.books import save, small_book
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


def test_the_documented_example_runs_as_a_plain_script(tmp_path):
    page = (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")
    code, printed = re.search(r"```python\n(.*?)```\s+```text\n(.*?)```", page, re.DOTALL).groups()
    (tmp_path / "example.py").write_text(code, encoding="utf-8")
    assert (
        subprocess.run([sys.executable, tmp_path / "example.py"], capture_output=True, text=True).stdout
        == printed
    )
