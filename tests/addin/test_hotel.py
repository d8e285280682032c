"""The hotel example through a year of monthly replans and into the next, with its sums done again here."""

import contextlib
from datetime import date, datetime, timedelta

import openpyxl
import pytest

from staffplan import read_workbook
from staffplan.actions.books import FileBook
from staffplan.actions.creating import new_workbook
from staffplan.actions.job import Job
from staffplan.actions.rolling_over import rollover
from tests.support.books import summary
from tests.support.plans import Planner

FIRST_DAY = date(2028, 4, 3)
# The first Monday of each month from May, and the year's last week.
REPLANS = [FIRST_DAY + timedelta(weeks=week) for week in (4, 9, 13, 18, 22, 26, 31, 35, 39, 44, 48, 51)]
QUICK = {"Time limit": 12, "Stop at gap": 0.25}


def moment(month, day):
    return datetime(2028 + (month < 4), month, day)


def enter(planner, sheet, values):
    """In the first free row, by heading."""
    book = openpyxl.load_workbook(planner.path)
    headings, *rows = book[sheet].iter_rows(min_row=4)
    free = next(row for row in rows if row[0].value is None)
    for heading, cell in zip(headings, free, strict=True):
        cell.value = values.get(heading.value)
    book.save(planner.path)


def absent(planner, who, first, last, kind):
    enter(planner, "Absence", {"Who": who, "From": first, "To": last, "Kind": kind})


def results(planner):
    """The grid, by worker and heading, and the rows of Plan Balances. Streamed, as it is done each month."""
    with contextlib.closing(openpyxl.load_workbook(planner.path, read_only=True)) as book:
        headings, *rows = book["Plan Hours"].iter_rows(min_row=4, values_only=True)
        months = list(book["Plan Balances"].iter_rows(min_row=5, values_only=True))
    return {row[0]: dict(zip(headings, row, strict=False)) for row in rows}, months


def assert_sound(planner):
    """Check passes, and each balance follows from Staff, Absence and the grid. Returns what is left."""
    assert planner.check().exit_code == 0
    problem = read_workbook(planner.path).problem
    year = [problem.first_day + timedelta(day) for day in range(364) if day % 7 < 5]
    grid, months = results(planner)
    closing = {}
    for worker in problem.workers:
        employed = {day for day in year if (worker.start or day) <= day <= (worker.end or day)}
        away = {
            day
            for row in problem.absences
            if row.who == worker.name and row.kind != "Leave"
            for day in employed
            if row.first <= day <= (row.last or row.first)
        }
        hours = {week.date(): own for week, own in grid[worker.name].items() if isinstance(week, datetime)}
        for week, worked in hours.items():
            days = sum(week + timedelta(day) in employed - away for day in range(5))
            assert worked <= worker.max_weekly_hours * days / 5 + 1e-6, (worker.name, week)
        own = [row[2:] for row in months if row[0] == worker.name]
        balance = worker.opening_balance
        for owed, worked, credited, shown, *_ in own:
            balance += worked + credited - owed
            assert shown == pytest.approx(balance, abs=1e-3)
        owed, worked, credited, _, taken, planned = (sum(row[i] for row in own) for i in range(6))
        part = len(employed) / 260
        assert (owed, worked, credited) == pytest.approx(
            (worker.annual_hours * part, sum(hours.values()), len(away) / 5 * worker.annual_hours / 48),
            abs=1e-3,
        )
        assert own[-1][-1] == pytest.approx(worker.leave_days * part - taken - planned, abs=1e-3)
        closing[worker.name] = balance - grid[worker.name]["Overtime 1"] - grid[worker.name]["Overtime 2"]
    return closing


@pytest.mark.slow
def test_the_hotel_goes_through_a_year_and_into_the_next(tmp_path):
    new_workbook("annual-hours-hotel", tmp_path / "hotel.xlsx", filled=True)
    planner = Planner(tmp_path / "hotel.xlsx", **QUICK)
    assert planner.solve().exit_code == 0
    assert all(-1 < balance <= 1e-3 for balance in assert_sound(planner).values())
    assert "Waiter 02's Summer" in " ".join(summary(planner.path))
    swapped = {}

    def swap():
        cooks = [results(planner)[0][name] for name in ("Cook 01", "Cook 02")]
        weeks = [moment(2, 5) + timedelta(weeks=week) for week in range(4)]
        week = max(
            weeks, key=lambda week: (all(own[week] for own in cooks), cooks[0][week] != cooks[1][week])
        )
        swapped.update({("Cook 01", week): cooks[1][week], ("Cook 02", week): cooks[0][week]})
        planner.edit("Plan Hours", swapped)

    joiner = {"Worker": "Housekeeper 08", "Category": "Housekeeper", "Annual hours": 1035, "Leave days": 30}
    joiner |= {"Min weekly hours": 14, "Max weekly hours": 30, "Start": moment(10, 18)}
    events = {
        0: lambda: absent(planner, "Cook 02", moment(4, 25), moment(4, 27), "Sick"),
        2: lambda: absent(planner, "Reception 01", moment(6, 22), moment(7, 11), "Sick"),
        5: lambda: enter(planner, "Staff", joiner),
        6: lambda: planner.edit("Staff", {("Housekeeper 02", "End"): moment(11, 15)}),
        7: swap,
        9: lambda: absent(planner, "Waiter 01", moment(1, 30), moment(1, 30), "Sick"),
    }
    for index, week in enumerate(REPLANS):
        events.get(index, lambda: None)()
        assert planner.replan(week).exit_code == 0, week
        closing = assert_sound(planner)
        grid, _ = results(planner)
        assert {key: grid[key[0]][key[1]] for key in swapped} == swapped
    assert "Housekeeper 02 leaves" in " ".join(summary(planner.path))

    following = Planner(tmp_path / "next.xlsx", **QUICK)
    assert rollover(FileBook(planner.path), Job(), following.path).exit_code == 0
    problem = read_workbook(following.path).problem
    staying = {name: own for name, own in closing.items() if name not in ("Housekeeper 02", "Housekeeper 04")}
    assert {w.name: w.opening_balance for w in problem.workers} == pytest.approx(staying, abs=0.01)
    assert problem.first_day == date(2029, 4, 2)
    assert following.solve().exit_code == 0
    assert len(assert_sound(following)) == 17
