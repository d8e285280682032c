"""Workbooks dropped on Solve.cmd."""

import subprocess

import pytest

from tests.support.books import summary
from tests.support.plans import Planner
from tests.support.windows.programs import (
    AWKWARD,
    BUNDLE,
    PATIENCE,
    as_explorer_starts,
    press_ctrl_c,
    quick_book,
    read_until,
    run_script,
    slow_book,
    started,
)

SOLVE = BUNDLE / "Solve.cmd"


def test_each_dropped_workbook_gets_its_plan(tmp_path):
    (tmp_path / AWKWARD).mkdir()
    names = [f"{AWKWARD}/a [1] !x! 5%.xlsx", "a,b;c=d^e(%OS%).xlsx", "R&mkdir,ran.xlsx"]
    code, shown = run_script(SOLVE, *(quick_book(tmp_path / name) for name in names), cwd=tmp_path)
    assert code == 0 and "3 of 3 workbooks" in shown, shown
    for name in names:
        assert summary((tmp_path / name).with_suffix(".plan.xlsx"))["Total cost"] == 150
    assert not (tmp_path / "ran.xlsx").exists()


def test_the_window_stays_open_with_the_verdict_and_the_problems(tmp_path):
    books = [quick_book(tmp_path / "bad.xlsx", Staff_C2="lots"), quick_book(tmp_path / "good.xlsx")]
    with started(as_explorer_starts(SOLVE, *books), stdin=subprocess.PIPE) as process:
        shown = read_until(process, "Press any key")
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(1)
        process.communicate(b"\r\n", PATIENCE)
    assert process.returncode == 2 and "Staff!C2" in shown and "150" in shown and "None for bad.xlsx" in shown
    assert [path.name for path in tmp_path.glob("*.plan.xlsx")] == ["good.plan.xlsx"]


def test_a_double_click_says_what_to_do():
    code, shown = run_script(SOLVE)
    assert code == 2 and "Drag one or more workbooks" in shown and "Press any key" in shown


def test_a_workbook_with_actuals_is_replanned_from_the_week_that_is_typed(tmp_path):
    planner = Planner(quick_book(tmp_path / "a.plan.xlsx"))
    planner.solve()
    planner.lay_out_actuals()
    planner.edit("Actuals", {("W1", 1): 12})
    code, shown = run_script(SOLVE, planner.path, typed="4\r\n")
    assert code == 0 and "Enter for 2" in shown and "from 4" in shown, shown
    assert planner.grid()["W1"][1] == 12


def test_ctrl_c_keeps_the_plan_and_leaves_the_rest(tmp_path):
    books = [slow_book(tmp_path / "a.xlsx"), quick_book(tmp_path / "b.xlsx")]
    with started(as_explorer_starts(SOLVE, *books)) as process:
        read_until(process, ": cost")
        press_ctrl_c(process)
        read_until(process, "None for b.xlsx")
    assert summary(tmp_path / "a.plan.xlsx")["Why it stopped"] == "Stopped"
