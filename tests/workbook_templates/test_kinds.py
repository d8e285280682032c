"""Each way of typing a workbook: what is read, what is refused at which cell, and what is said."""

from datetime import date, datetime, timedelta

import openpyxl
import pytest
from openpyxl.styles import Font

from staffplan import InputError, read_workbook
from staffplan.workbook_templates.reading.meaning.labels import Labels, faults_of_order
from tests.support.books import roomy_book, save
from tests.support.disguises import Shown, save_disguised


@pytest.fixture
def book(tmp_path):
    """Reads a roomy workbook after `change(sheets)` and then `mark(openpyxl workbook)`."""

    def read(change=None, mark=None, model="annual-hours", **cells):
        sheets = roomy_book(model)
        if change:
            change(sheets)
        path = save(sheets, tmp_path / "book.xlsx", **cells)
        if mark:
            mark(loaded := openpyxl.load_workbook(path))
            loaded.save(path)
        return read_workbook(path)

    return read


def said(read):
    return "\n".join(map(str, read.warnings))


def refusal(book, *arguments, **cells):
    with pytest.raises(InputError) as error:
        book(*arguments, **cells)
    return str(error.value)


def add_column(sheet, heading, value):
    def change(sheets):
        header, *rows = sheets[sheet]
        sheets[sheet] = [
            [*header, heading],
            *([*row, value(row) if callable(value) else value] for row in rows),
        ]

    return change


def add_sheet(name, rows):
    return lambda sheets: sheets.update({name: rows})


def rename(old, new):
    return lambda sheets: sheets.update({new: sheets.pop(old)})


MONDAYS = [date(2026, 11, 30) + timedelta(weeks=week) for week in range(10)]
MONTHS = [date(2026 + month // 12, month % 12 + 1, 1) for month in range(8, 18)]
WEEKS = {
    "numbers": list(range(1, 11)),
    "over the new year": [48, 49, 50, 51, 52, 1, 2, 3, 4, 5],
    "with a week 53": [49, 50, 51, 52, 53, 1, 2, 3, 4, 5],
    "KW": [f"KW {week:02}" for week in range(5, 15)],
    "year and week": [202648, 202649, 202650, 202651, 202652, 202701, 202702, 202703, 202704, 202705],
    "week of the year": [f"{day.isocalendar().week}/{day.isocalendar().year}" for day in MONDAYS],
    "ISO": ["{}-W{:02}".format(*day.isocalendar()) for day in MONDAYS],
    "dates": MONDAYS,
    "dates as digits": [int(f"{day:%Y%m%d}") for day in MONDAYS],
    "decimals": [2027 + week / 100 for week in range(5, 15)],
    "ordinals": ["1st", "2nd", "3rd", *(f"{week}th" for week in range(4, 11))],
    "Roman": ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"],
    "short spans": [
        f"{day.day}-{day + timedelta(days=6):%d %b}" if day.day < 25 else f"{day:%d %b}-" for day in MONDAYS
    ],
    "serial numbers": [46356 + 7 * week for week in range(10)],
    "w/c": [f"w/c {day:%d/%m/%Y}" for day in MONDAYS],
    "American": [f"Week of {day:%b} {day.day}" for day in MONDAYS],
    "day and month": [f"{day:%d.%m.}" for day in MONDAYS],
    "spans": [f"{day.day} {day:%b} - {day + timedelta(days=6):%d %b}" for day in MONDAYS],
    "number and day": [f"Week {week} ({day.day} {day:%b})" for week, day in enumerate(MONDAYS, 1)],
    "within months": [
        f"{month} W{week}"
        for month, last in (("Jan", 5), ("Feb", 4), ("Mar", 1))
        for week in range(1, last + 1)
    ],
}
PERIODS = {
    "first days": MONTHS,
    "last days": [day - timedelta(days=1) for day in MONTHS],
    "names": [f"{day:%B}" for day in MONTHS],
    "names and years": [f"{day:%b-%y}" for day in MONTHS],
    "German": ["Sep", "Okt", "Nov", "Dez", "Jan", "Feb", "Mär", "Apr", "Mai", "Jun"],
    "year and month": [f"{day:%Y-%m}" for day in MONTHS],
    "quarters": [f"Q{quarter % 4 + 1} {2027 + quarter // 4}" for quarter in range(10)],
    "a financial year": [7, 8, 9, 10, 11, 12, 1, 2, 3, 4],
    "tens": list(range(10, 110, 10)),
    "four, four, five": [date(2027, 1, 4) + timedelta(weeks=13 * (n // 3) + 4 * (n % 3)) for n in range(10)],
}
RUNS = [
    pytest.param(labels, noun, id=f"{noun}s, {name}")
    for noun, runs in (("week", WEEKS), ("period", PERIODS))
    for name, labels in runs.items()
]


@pytest.mark.parametrize(("labels", "noun"), RUNS)
def test_a_missing_or_misplaced_label_is_found_however_they_are_written(labels, noun):
    assert list(faults_of_order(labels, noun)) == []
    for gone in (1, 2, 6, 7):
        ((index, message),) = faults_of_order(labels[:gone] + labels[gone + 1 :], noun)
        assert index == gone and "missing between" in message
    for muddled in (labels[::-1], [*labels[:2], labels[3], labels[2], *labels[4:]]):
        ((_, message),) = faults_of_order(muddled, noun)
        assert "out of order" in message


@pytest.mark.parametrize(
    "labels",
    [
        ["Lent", "Easter", "Whitsun", "Harvest"],
        [1, 2, 3, "Easter", 5, 6],
        ["W50", "W51", "W52 Christmas"],
        [date(2027, 1, 1), *(date(2027, 1, 4) + timedelta(weeks=week) for week in range(5))],
        [1],
    ],
)
def test_labels_that_are_in_order_in_their_own_way_pass(labels):
    assert list(faults_of_order(labels, "week")) == []


@pytest.mark.parametrize(
    ("labels", "text"),
    [
        (["2026-W51", "2026-W52", "2027-W01"], "missing between 2026-W52"),
        ([1, 3, 5, 7], "missing between 1 and 3"),
        ([1, 2, 3, "Budget"], '"Budget" is not a week'),
        (MONTHS, "These are months"),
        (PERIODS["names"], "These are months"),
        ([date(2027, 1, day) for day in range(1, 15)], "These are days"),
        ([*MONDAYS[:2], MONDAYS[1] + timedelta(days=2), *MONDAYS[2:]], "in the same week"),
    ],
)
def test_what_is_no_run_of_weeks_is_refused(labels, text):
    assert text in next(faults_of_order(labels, "week"))[1]


@pytest.mark.parametrize(
    ("labels", "noun", "heading", "typed", "meant"),
    [
        (MONDAYS, "week", "Week", date(2026, 12, 13), MONDAYS[1]),
        (MONDAYS, "week", "Week", date(2026, 11, 29), None),
        (MONDAYS, "week", "Week", MONDAYS[-1] + timedelta(days=7), None),
        (MONDAYS, "week", "Week ending", date(2026, 12, 1), MONDAYS[1]),
        (MONDAYS, "week", "Week", 2, None),
        (WEEKS["w/c"], "week", "Week", "9 Dec 2026", "w/c 07/12/2026"),
        (WEEKS["ISO"], "week", "Week", 2, "2027-W02"),
        (WEEKS["KW"], "week", "Week", 4, None),
        (WEEKS["within months"], "week", "Week", 2, None),
        (WEEKS["numbers"], "week", "Week", "week 04", 4),
        (MONTHS, "period", "Period", date(2026, 10, 31), MONTHS[1]),
        (MONTHS, "period", "Period", date(2027, 7, 1), None),
        (PERIODS["last days"], "period", "Period", date(2026, 9, 1), date(2026, 9, 30)),
    ],
)
def test_a_week_is_found_by_any_day_in_it_or_by_its_number(labels, noun, heading, typed, meant):
    assert Labels(labels, noun, heading).find(typed) == meant


@pytest.mark.parametrize(
    ("change", "text"),
    [
        (add_column("Staff", "Hourly wage", 14), 'Staff!G1: The column "Hourly wage" is not read.'),
        (add_column("Staff", "FTE", 0.8), '"FTE" is not read'),
        (add_column("Staff", "Overtime last year", 30), '"Overtime last year" is not read'),
        (add_column("Staff", "Start date", datetime(2020, 1, 6)), '"Start date" is not read'),
        (add_column("Staff", "Note on max hours", 30), '"Note on max hours" is not read'),
        (add_column("Staff", None, 5), 'Staff!G2: Outside the table, and not read: G2 "5"'),
        (add_column("Demand", "Both", lambda row: row[1] + row[2]), '"Both" is not read'),
        (add_column("Demand", "Month", 1), '"Month" is not read'),
        (
            add_sheet("Holidays (old)", [["Who", "Holiday", "Weeks"], ["All", "Old", 1]]),
            "Holidays (old): This sheet looks like Holidays",
        ),
        (add_sheet("Staff (2)", [["Worker", "Category"], ["X", "Cook"]]), 'was not read. "Staff" was.'),
        (add_sheet("Spikes", [["Week"], [3]]), "the annual-hours model has no such input"),
        (
            add_sheet("Bank holidays", [["Date", "Name"], [datetime(2027, 1, 1), "New Year"]]),
            "Bank holidays: This sheet",
        ),
        (add_sheet("Sheet9", [["Worker", 51, 52], ["Max", 44, 44]]), "Sheet9: This sheet was not read"),
        (
            lambda sheets: sheets["Demand"].insert(1, ["Winter"]),
            'as a note or heading: the row of A2 "Winter"',
        ),
        (lambda sheets: sheets["Demand"].insert(1, ["Year", 965, 715]), 'as a total: the row of A2 "Year"'),
        (lambda sheets: sheets["Staff"].insert(3, ["Cook total", "Cook", 660]), 'the row of A4 "Cook total"'),
        (lambda sheets: sheets["Staff"].append([None, None, 0, 0]), "Staff!A6: Passed over"),
        (
            lambda sheets: sheets["Tasks"].extend([[], ["Source: last year's invoices"]]),
            "Tasks!A5: Passed over",
        ),
        (lambda sheets: sheets["Settings"].append(["Agreed with the council"]), "Settings!A5: Not settings"),
        (lambda sheets: sheets["Settings"].append(["Rolling weeks", 4]), "rolling average is off"),
        (rename("Holidays", "Vacation 2027"), 'Vacation 2027: This sheet was read as "Holidays".'),
    ],
)
def test_what_is_the_planners_own_is_passed_over_and_said_to_be(book, change, text):
    clean, typed = book(), book(change)
    assert text in said(typed)
    assert (typed.problem.workers, typed.problem.tasks, typed.problem.holidays) == (
        clean.problem.workers,
        clean.problem.tasks,
        clean.problem.holidays,
    )


def test_a_sheet_of_notes_gets_no_warning(book):
    assert book(add_sheet("Read me", [["Ask before changing anything."]])).warnings == ()


@pytest.mark.parametrize(
    ("cells", "text"),
    [
        (
            {"Staff_E1": "Höchststunden"},
            'Staff!E1: "Höchststunden" is not a known heading. Did you mean "Max weekly hours"?',
        ),
        ({"Staff_E1": "Max hours per day"}, "Staff!E1"),
        ({"Staff_E1": "Max hours (per day)"}, "Staff!E1: These figures are given in hours per day"),
        ({"Staff_C1": "Contracted hours (weekly)"}, "Staff!C1: These figures are given in hours per week"),
        ({"Staff_E1": None}, "Staff!E1: These figures have no heading"),
        ({"Staff_C2": 0.8}, "Staff!C2: 0.8 looks like a share of full time"),
        (
            {"Staff_F1": "Overtime rate", "Staff_F2": 1.5, "Staff_F3": 1.5, "Staff_F4": 1.5},
            "multiple of the wage",
        ),
        ({"Staff_F1": "Overtime cost 1 (%)"}, "Staff!F1: These figures are given in percent"),
        ({"Staff_E1": "Max hours", "Staff_G1": "Weekly limit", "Staff_G2": 40}, "Staff!G1: Both"),
        ({"Staff_A6": "Total", "Staff_B6": "Cook", "Staff_C6": 99}, 'Staff!A6: "Total" may be a total'),
        ({"Staff_A6": "New starter", "Staff_C6": 310}, "Staff!B6: Category is blank"),
        ({"Holidays_C1": "Length (days)"}, "Holidays!C1: These figures are given in days"),
        ({"Holidays_D1": "Fenster"}, 'Holidays!D1: "Fenster" is not a known heading'),
        ({"Holidays_D2": 11, "Holidays_E2": 2}, "over the end of the year"),
        ({"Availability_E2": "-"}, 'Availability!E2: "-" could mean 0'),
        ({"Demand_B2": "n/a"}, 'Demand!B2: "n/a" could mean 0'),
        ({"Demand_D1": "Laundry", "Demand_D2": 5}, 'Demand!D1: "Laundry" is not on the sheet Tasks'),
        ({"Demand_B1": "Kitchen (people)"}, "Demand!B1: These figures are given in people"),
        (
            {"Settings_A3": "Overtime share 1 (%)", "Settings_B3": 0.5},
            "Settings!B3: Under a heading in percent",
        ),
        ({"Settings_B3": None, "Settings_C3": 0.05}, "Settings!C3: This figure is beside the column Value"),
        ({"Settings_A5": "Max average", "Settings_B5": 44}, 'Settings!A5: There is no setting "Max average"'),
    ],
)
def test_what_cannot_be_settled_is_refused_at_its_cell(book, cells, text):
    assert text in refusal(book, **cells)


@pytest.mark.parametrize(
    ("change", "text"),
    [
        (rename("Holidays", "Sheet3"), "Sheet3!A1: This sheet may be the sheet Holidays"),
        (
            lambda s: s.update({"Holidays 2026": s["Holidays"], "Holidays 2027": s.pop("Holidays")}),
            'or "Holidays 2027"',
        ),
        (lambda s: s["Demand"].insert(0, ["Demand in FTE"]), "Demand!A1: These figures are given in FTE"),
        (lambda s: s["Demand"].insert(1, [None, "FTE", "FTE"]), "Demand!B1: These figures are given in FTE"),
        (lambda s: s["Demand"].insert(0, [None, "FTE", "FTE"]), "Demand!B2: These figures are given in FTE"),
        (lambda s: s["Demand"].insert(7, ["Week", "Check in", "Kitchen"]), "Demand!B8"),
        (lambda s: s["Staff"].insert(0, s["Staff"].pop()), "Staff!A1: This looks like a row of the table"),
        (add_sheet("Previous hours", [["Worker", 52, 51, 50], ["Max", 1, 2, 3]]), "the oldest first"),
        (
            add_sheet("Previous hours", [["Worker", 49, 50, 52], ["Max", 1, 2, 3]]),
            "missing between 50 and 52",
        ),
        (
            add_sheet("Previous hours", [["Worker", 51, 52, "Shoe size"], ["Max", 1, 2, 3]]),
            'Previous hours!D1: "Shoe size"',
        ),
        (
            add_sheet("Demand", [["Week", "Task", "Hours"], [1, "Kitchen", 5], [1, "Kitchen", 6]]),
            "Demand!C3: 1 / Kitchen is listed twice",
        ),
        (
            add_sheet("Demand", [["Week", "Task", "Hours"], [1, "Kitchen", 5], [2, "Check in", 6]]),
            'no row for "Check in" in 1',
        ),
        (
            add_sheet("Demand", [["Week", 1, 2], ["Kitchen", 5, "lots"], ["Check in", 5, 6]]),
            'Demand!C2: "lots"',
        ),
        (
            add_sheet("Demand", [["Month", 1, 2], ["Kitchen", 5, 5], ["Check in", 5, 6]]),
            "These months have no year",
        ),
    ],
)
def test_a_layout_that_cannot_be_settled_is_refused(book, change, text):
    assert text in refusal(book, change)


@pytest.mark.parametrize(
    "headings",
    [[50, 51, 52], ["W-3", "W-2", "W-1"], ["3 weeks ago", "2 weeks ago", "1 week ago"], [-3, -2, -1]],
)
def test_last_years_weeks_may_count_up_or_down_to_the_new_year(book, headings):
    read = book(add_sheet("Previous hours", [["Worker", *headings, "FTE"], ["Max", 20, 20, 40, 1]]))
    assert read.problem.previous_hours == {"Max": [20, 20, 40]}


def test_a_filled_sheet_or_column_beats_the_templates_empty_one(book):
    def change(sheets):
        sheets["Holiday"], sheets["Holidays"] = sheets["Holidays"], sheets["Holidays"][:1]
        add_column("Staff", "Max hours", 42)(sheets)

    assert book(change, **{f"Staff_E{row}": None for row in range(2, 6)}) == book()


@pytest.mark.parametrize(
    "header",
    [
        [
            ["Worker", "Category", "Annual", "Min weekly", "Max weekly", "Overtime"],
            [None, None, "hours", "hours", "hours", "cost 1"],
        ],
        [
            [None, None, "Annual", "Min weekly", "Max weekly", "Overtime"],
            ["Worker", "Category", "hours", "hours", "hours", "cost 1"],
        ],
        [
            ["Worker", "Category", "Annual hours", "Weekly hours", None, "Overtime cost"],
            [None, None, None, "Min", "Max", 1],
        ],
        [["Who", None, "Hours", None, None, "Cost"], ["Name", "Role", "Year", "Min", "Max", "Overtime"]],
    ],
)
def test_headings_may_take_two_rows(book, header):
    assert book(lambda sheets: sheets.update(Staff=header + sheets["Staff"][1:])) == book()


@pytest.mark.parametrize("corner", [None, "Task", "Task / week", "Week"])
@pytest.mark.parametrize("model", ["annual-hours", "week-types"])
def test_demand_may_run_across_under_any_corner(book, corner, model):
    def change(sheets):
        rows = [list(row) for row in zip(*sheets["Demand"], strict=True)]
        sheets["Demand"] = [[corner, *rows[0][1:], "Total"], *([*row, sum(row[1:])] for row in rows[1:])]

    assert book(change, model=model) == book(model=model)


def test_a_week_forecast_by_formula_is_still_a_week(book, tmp_path):
    sheets = roomy_book("annual-hours")
    sheets["Demand"][-1][1] = Shown(58, formula=("AVERAGE", 3))
    sheets["Staff"][3][2] = Shown(300, formula=("AVERAGE", 2))
    assert read_workbook(save_disguised(sheets, tmp_path / "a.xlsx", [], 0)) == book()


def test_percentages_under_a_percent_heading_need_no_sign(book):
    read = book(
        Settings_A3="Overtime share 1 (%)", Settings_B3=3, Efficiency_B1="Kitchen (%)", Efficiency_B2=100
    )
    assert read == book()


def test_a_merged_demand_is_refused_and_a_merged_title_is_no_worker(book):
    assert "Demand!B2: This merged figure" in refusal(book, None, lambda b: b["Demand"].merge_cells("B2:B3"))
    read = book(lambda s: s["Staff"].insert(1, ["Kitchen"]), lambda b: b["Staff"].merge_cells("A2:F2"))
    assert read == book() and 'A2 "Kitchen"' in said(read)


def test_struck_rows_and_cells_are_named(book):
    def strike(loaded):
        for cell in (*loaded["Staff"][3], loaded["Tasks"]["B2"], loaded["Settings"]["A3"]):
            cell.font = Font(strike=True)

    assert [(w.sheet, w.cell) for w in book(None, strike).warnings] == [
        ("Settings", "A3"),
        ("Staff", "A3"),
        ("Tasks", "B2"),
    ]


def test_a_number_in_a_date_format_is_not_taken_for_hours(book):
    def as_date(loaded):
        loaded["Demand"]["B4"].number_format = "dd/mm/yyyy"

    assert "Demand!B4: This number is formatted as a date" in refusal(book, None, as_date)


@pytest.mark.parametrize(
    ("model", "cells", "text"),
    [
        ("annual-hours", {"Staff_C2": 20, "Staff_D2": 0}, "Staff!C2: 20 is far below the usual"),
        ("annual-hours", {"Demand_B6": 1100}, "Demand!B6: 1,100 is far above"),
        (
            "annual-hours",
            {f"Demand_{c}{r}": 2 for c in "BC" for r in range(2, 14)},
            "Check that both are in hours",
        ),
        (
            "annual-hours",
            {"Demand_A14": 13, "Demand_B14": 965, "Demand_C14": 715},
            "Demand!A14: The figures for",
        ),
        ("annual-hours", {"Settings_B3": 1}, "Settings!B3: This allows 100%"),
        ("annual-hours", {"Tasks_B2": 0}, "Tasks!B2: Temporary staff are free"),
        ("week-types", {"Efficiency_B2": 3}, "Efficiency!B2: An efficiency of 3"),
        ("contracts", {"Settings_B4": 20}, "in the same unit"),
        ("profiles", {"Processes_C2": 2500}, "Processes!C2: 2,500 is far below"),
    ],
)
def test_what_is_lawful_but_implausible_gets_a_warning(book, model, cells, text):
    assert text in said(book(model=model, **cells))


def test_times_in_two_units_are_refused(book):
    cells = {"Settings_A4": "Working time (hours)", "Unit_times_B1": "Build (min)"}
    assert "Unit times!B1: These times are in minutes" in refusal(book, model="contracts", **cells)


JOBS = [
    ["Job", "Cut", "Sew", "Sell"],
    ["Shirts", 900, 200, 100],
    ["Coats", 700, 400, 300],
    ["Hats", 500, 60, 500],
]


@pytest.mark.parametrize(
    ("place", "row"),
    [
        (1, ["Year 2027", 2100, 660, 900]),
        (3, ["Customer A", 1600, 600, 400]),
        (4, ["Per job", 700, 220, 300]),
    ],
)
def test_a_total_under_any_name_is_no_job(book, place, row):
    def with_jobs(rows):
        return book(lambda sheets: sheets.update(Jobs=rows, Workload=[["Process"]]), model="profiles")

    read = with_jobs([*JOBS[:place], row, *JOBS[place:]])
    assert read == with_jobs(JOBS) and row[0] in said(read)


def test_a_sum_under_any_name_is_no_worker_but_two_halves_may_equal_one(book):
    assert book(lambda sheets: sheets["Staff"].append(["Whole team", "Cook", 1240])) == book()
    halves = [["A", "Cook", 150, 10, 20], ["B", "Cook", 150, 10, 20], [7, "Cook", 300, 20, 40]]
    read = book(lambda sheets: sheets.update(Staff=[sheets["Staff"][0][:5], *halves]))
    assert len(read.problem.workers) == 3


@pytest.mark.parametrize(
    ("cells", "text"),
    [
        (
            {"Demand_B1": "Kitchen FTE", "Efficiency_B1": "Kitchen FTE"},
            "Demand!B1: These figures are given in FTE",
        ),
        ({"Demand_A15": "All figures in FTE"}, "Demand!A15: These figures are given in FTE"),
        ({"Demand_B1": "=A1"}, "Demand!B1: This formula has no calculated value"),
    ],
)
def test_a_task_that_is_named_by_its_heading_is_checked_too(book, cells, text):
    assert text in refusal(book, model="week-types", **cells)


def test_a_unit_in_a_number_format_is_heeded(book):
    def in_fte(loaded):
        loaded["Demand"]["B4"].number_format = '0.0 "FTE"'

    assert "Demand!B4: These figures are given in FTE" in refusal(book, None, in_fte)


def test_a_pivot_table_is_read(book):
    def pivot(sheets):
        header = ["Row Labels", "Sum of Kitchen", "Sum of Check in"]
        sheets["Demand"] = [header, *sheets["Demand"][1:], ["Grand Total", 965, 715]]

    assert book(pivot) == book()


def test_a_limit_on_overtime_is_read_and_doubted_where_none_is_allowed(book):
    limited = book(lambda sheets: sheets["Settings"].append(["Max overtime hours", "12:30"]))
    assert limited.problem.rules.max_overtime_hours == 12.5 and "none is allowed" not in said(limited)
    assert "none is allowed" in said(book(Settings_A3="Max overtime hours", Settings_B3=12))
