"""The calendar as a planner meets it: in cells, on the result sheets and in Check."""

from datetime import date, datetime

import openpyxl
import pytest

from staffplan import InputError, read_workbook
from staffplan.workbook_templates.models.annual_hours import balances_report
from tests.support.books import save, small_book, summary, table
from tests.support.plans import Planner


def factory():
    """Eight weeks from 26 April 2027. France closes on Thursday 6 May and Monday 17 May."""
    return {
        "Settings": [
            ["Setting", "Value"],
            ["Model", "annual-hours"],
            ["First day", date(2027, 4, 26)],
            ["Closed on public holidays", "FR"],
            ["Smoothing", "none"],
        ],
        "Staff": [
            [
                "Worker",
                "Category",
                "Annual hours",
                "Max weekly hours",
                "Start",
                "End",
                "Opening balance",
                "Leave days",
            ],
            ["W1", "Fitter", 180, 48, None, None, "-5:00", 20],
            ["W2", "Fitter", 180, 48, 5, None, None, None],
            ["W3", "Fitter", 180, 48, None, date(2027, 5, 14), 100, None],
        ],
        "Tasks": [["Task", "Temporary cost"], ["Line", 30]],
        "Efficiency": [["Category", "Line"], ["Fitter", 1]],
        "Demand": [["Week", "Line"], *([week, 40] for week in range(1, 9))],
        "Holidays": [["Who", "Holiday", "Weeks", "Earliest", "Latest"], ["All", "Spring", 2, 1, 4]],
        "Absence": [
            ["Who", "From", "To", "Kind"],
            ["All", 8, None, "Leave"],
            ["W1", date(2027, 5, 24), date(2027, 6, 1), "Sick"],
            ["W2", 7, 7, "Leave"],
        ],
    }


def test_the_sheets_show_each_sum_and_why_a_week_is_empty(tmp_path):
    planner = Planner(save(factory(), tmp_path / "book.xlsx"))
    assert planner.solve().as_json()["warnings"] == []
    owed = planner.grid("Plan Owed")
    assert [[own[name] for name in ("Owed", "Credited", "To work")] for own in owed.values()] == [
        [180, 42, 143],
        [90, 0, 90],
        [67.5, 0, 0],
    ]
    last = [row for row in table(planner.path, "Plan Balances", "Worker") if row[1] == datetime(2027, 6, 1)]
    assert [row[5] for row in last] == pytest.approx([0, 0, 32.5])
    grid = openpyxl.load_workbook(planner.path)["Plan Hours"]
    assert [grid[cell].number_format[-2] for cell in ("F5", "B6", "H6", "I6")] == ["A", "N", "L", "C"]
    assert {"A: absent, credited", "C: closed"} <= {cell.value for cell in grid[3]}
    text = " ".join(summary(planner.path))
    assert "still owed" in text and "W2's Spring (1 week)" in text
    assert "W3 leaves 32.5 hours ahead" in text and "FR: 6 May and 17 May" in text

    assert planner.check().exit_code == 0
    cell = planner.edit("Plan Hours", {("W2", 1): 8})
    found = {problem["cell"]: problem["message"] for problem in planner.check().as_json()["problems"]}
    assert "outside their employment" in found[cell]


def test_whoever_drifts_far_is_named(tmp_path):
    sheets = factory()
    sheets["Staff"][1:] = [["W1", "Fitter", 160, 48]]
    sheets["Demand"][1:] = [[week, 40 * (week < 5)] for week in range(1, 17)]
    del sheets["Settings"][2:4], sheets["Absence"], sheets["Holidays"]
    planner = Planner(save(sheets, tmp_path / "book.xlsx"))
    planner.solve()
    assert "W1 (120 hours after weeks 1 to 4)" in next(
        line for line in summary(planner.path) if "Far ahead" in line
    )


def test_what_the_season_does_to_all_names_nobody(tmp_path):
    sheets = factory()
    sheets["Staff"][1:] = [[f"W{number}", "Fitter", 160, 40] for number in range(1, 5)]
    sheets["Demand"][1:] = [[week, 160 * (week < 5)] for week in range(1, 17)]
    del sheets["Settings"][2:4], sheets["Absence"], sheets["Holidays"]
    planner = Planner(save(sheets, tmp_path / "book.xlsx"))
    planner.solve()
    (said,) = (line for line in summary(planner.path) if "weeks ahead" in line or "Far ahead" in line)
    assert "leaves 4 workers over 2.5 average weeks ahead, by up to 120 hours" in said and "W1" not in said


@pytest.mark.parametrize(
    ("cells", "place"),
    [
        ({"Staff_F3": 4}, "Staff!F3"),
        ({"Staff_E3": date(2028, 5, 3)}, "Staff!E3"),
        ({"Settings_B4": "Gaul"}, "Settings!B4"),
        ({"Absence_A4": "W1", "Absence_B4": 6}, "Absence!B4"),
        ({"Absence_B2": date(2026, 6, 14)}, "Absence!B2"),
        ({"Absence_D2": None}, "Absence!D2"),
    ],
)
def test_a_bad_entry_is_refused_at_its_cell(tmp_path, cells, place):
    with pytest.raises(InputError) as error:
        read_workbook(save(factory(), tmp_path / "book.xlsx", **cells))
    assert [f"{problem.sheet}!{problem.cell}" for problem in error.value.problems] == [place]


@pytest.mark.parametrize(
    ("cells", "place", "words"),
    [
        ({"Absence_D4": "Holiday"}, "Absence!D4", "enter Leave"),
        ({"Absence_B2": date(2027, 5, 1)}, "Absence!B2", "None of these days is a working day"),
        ({"Absence_B4": 1, "Absence_C4": 1}, "Absence!B4", "not employed"),
        ({"Absence_C3": date(2027, 9, 1)}, "Absence!C3", "Only the days within it count"),
    ],
)
def test_an_entry_that_is_seldom_meant_gets_a_warning(tmp_path, cells, place, words):
    (warning,) = read_workbook(save(factory(), tmp_path / "book.xlsx", **cells)).warnings
    assert str(warning).startswith(place) and words in warning.message


@pytest.mark.parametrize(("entry", "region"), [("no", None), ("NO", "NO"), ("England", "England")])
def test_no_is_not_taken_for_norway(tmp_path, entry, region):
    assert (
        read_workbook(save(factory(), tmp_path / "book.xlsx", Settings_B4=entry)).problem.public_holidays
        == region
    )


def test_a_large_plain_plan_says_that_it_has_no_balances(tmp_path, monkeypatch):
    monkeypatch.setattr(balances_report, "_MOST_WITHOUT_A_CALENDAR", 1)
    planner = Planner(save(small_book(), tmp_path / "book.xlsx"))
    planner.solve()
    assert "Plan Balances" not in openpyxl.load_workbook(planner.path)
    assert "Plan Balances is left out" in " ".join(summary(planner.path))
