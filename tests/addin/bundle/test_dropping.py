"""What Solve.cmd makes of a workbook, short of cmd.exe."""

import io
import sys
from pathlib import Path

import pytest

from staffplan.bundle import dropping
from staffplan.bundle.dropped_names import as_dropped
from tests.support.books import model_book, save, summary
from tests.support.plans import Planner
from tests.support.years import mondays, save_with_plan, year_book


@pytest.mark.parametrize(
    ("line", "names"),
    [
        (
            r'C:\WINDOWS\system32\cmd.exe /c ""C:\a b\Solve.cmd" R&D.xlsx "5% a.xlsx""',
            ["R&D.xlsx", "5% a.xlsx"],
        ),
        (r'"C:\Windows\CMD.EXE" /D /C ""C:\solve.cmd" "5% a.xlsx" R&D.xlsx "', ["5% a.xlsx", "R&D.xlsx"]),
        ("cmd /c Solve.cmd R&D.xlsx & echo done", ["passed"]),
        ("cmd /k Solve.cmd R&D.xlsx", ["passed"]),
        ("cmd /c other.cmd R&D.xlsx", ["passed"]),
        ("", ["passed"]),
    ],
)
def test_names_are_taken_from_the_command_line_only_of_a_drop(tmp_path, monkeypatch, line, names):
    monkeypatch.chdir(tmp_path)
    for name in ("R&D.xlsx", "5% a.xlsx"):
        Path(name).touch()
    assert as_dropped(line, ["passed"]) == names


def under_way(path, hours=28, **cells):
    weeks = mondays(count=4)
    actuals = [["Worker", *weeks], ["Cook 01", None, hours]]
    return save_with_plan(year_book(weeks) | {"Actuals": actuals}, path, **cells)


@pytest.fixture
def drop(monkeypatch, capsys):
    def drop(*paths, typed=""):
        monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
        assert dropping.solve_dropped(list(map(str, paths))) == 0
        return capsys.readouterr().out

    return drop


def test_only_actuals_make_a_replan_the_default(tmp_path):
    assert dropping.held_plan(save(model_book("contracts"), tmp_path / "a.xlsx")) is None
    assert dropping.held_plan(under_way(tmp_path / "a.xlsx", None)).goes_on_from is None
    assert dropping.held_plan(under_way(tmp_path / "a.xlsx", "lots")).goes_on_from is not None


def test_unasked_it_replans_from_after_the_actuals(drop, tmp_path):
    planner = Planner(under_way(tmp_path / "a.plan.xlsx"))
    assert "a.plan.xlsx, from 18 Jan 2027" in drop(planner.path)
    assert list(planner.grid()["Cook 01"].values())[:2] == [30, 28] and len(list(tmp_path.iterdir())) == 1


@pytest.mark.slow
def test_a_contracts_plan_goes_on_from_its_actuals_or_its_last_replan(tmp_path):
    planner = Planner(save(model_book("contracts"), tmp_path / "a.xlsx"))
    planner.solve()
    planner.replan(2)
    assert dropping.held_plan(planner.path) == dropping.HeldPlan("period", "2")
    planner.put("Actuals", [["Period", "Product", "Made"], [3, "Chair", 9], [4, "Chair", None]])
    assert dropping.held_plan(planner.path).goes_on_from == "4"


@pytest.mark.slow
@pytest.mark.parametrize(("dropped", "cells"), [("a.xlsx", {"Staff_C2": "lots"}), ("a.plan.xlsx", {})])
def test_a_fresh_solve_never_takes_the_place_of_a_plan_under_way(drop, tmp_path, dropped, cells):
    save(model_book("annual-hours"), tmp_path / "a.xlsx")
    before = under_way(tmp_path / "a.plan.xlsx", **cells).read_bytes()
    assert "is left as it is" in drop(tmp_path / dropped, typed="S\n")
    assert (tmp_path / "a.plan.xlsx").read_bytes() == before
    assert "Total cost" in summary(tmp_path / "a (2).plan.xlsx")
