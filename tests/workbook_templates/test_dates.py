"""Dates where a week is asked for, windows over the new year, and demand by day, month or unit."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from staffplan import InputError, read_workbook
from staffplan.actions.books import FileBook
from staffplan.solver_core.models.annual_hours.audit import audit
from staffplan.workbook_templates.reading.inputs import read_inputs
from staffplan.workbook_templates.reading.old_plan import position_of
from staffplan.workbook_templates.reading.scenarios.reading import read_scenarios
from staffplan.workbook_templates.sheets.how_read import HowRead
from tests.support.books import model_book, save
from tests.support.searching import search

APRIL = date(2027, 4, 5)
JANUARY = date(2027, 1, 4)
MONTHS = [date(2027, month, 1) for month in range(1, 13)]
both_models = pytest.mark.parametrize("model", ["annual-hours", "week-types"])


def year_book(model="annual-hours", first_day=APRIL, weeks=range(1, 53), heading="Week", **sheets):
    book = model_book(model)
    for name in ("Availability", "Spikes", "Holidays"):
        book.pop(name, None)
    book["Settings"] += [["First day", first_day]]
    book["Demand"] = [[heading, "Kitchen"], *([week, 210] for week in weeks)]
    return book | {name.replace("_", " "): rows for name, rows in sheets.items()}


def holiday(*window, weeks=2):
    return [["Who", "Holiday", "Weeks", "Earliest", "Latest"], ["All", "Winter", weeks, *window]]


@pytest.fixture
def read(tmp_path):
    return lambda book: read_inputs(FileBook(save(book, tmp_path / "book.xlsx")).open(to_write=False), {})


def refusals(read, book):
    with pytest.raises(InputError) as raised:
        read(book)
    return list(map(str, raised.value.problems))


def warnings(inputs):
    return "\n".join(map(str, HowRead.of(inputs).warnings))


@both_models
@pytest.mark.parametrize(
    ("first_day", "weeks", "meant"),
    [
        (APRIL, range(1, 53), (31, 48)),
        (APRIL, [*range(14, 53), *range(1, 14)], (44, 9)),
        (None, [APRIL + timedelta(weeks=week) for week in range(52)], (date(2027, 11, 1), date(2028, 2, 28))),
        (
            None,
            [f"{2027 + (w > 52)}-W{(w - 1) % 52 + 1:02}" for w in range(14, 66)],
            ("2027-W44", "2028-W09"),
        ),
    ],
)
def test_a_date_stands_for_its_week(read, model, first_day, weeks, meant):
    inputs = read(year_book(model, first_day, weeks, Holidays=holiday(date(2027, 11, 3), "29 Feb 2028")))
    (row,) = inputs.problem.holidays
    assert (row.earliest, row.latest) == meant and "Holidays" not in warnings(inputs)
    assert position_of(inputs, "2027-04-18") == 1 and position_of(inputs, "19 Apr 2027") == 2


def test_dates_on_the_other_sheets(read):
    spell = [7, date(2027, 4, 13), date(2027, 4, 19), 22.5]
    fixed = [["Worker", "From", "To", "Hours"], spell]
    problem = read(
        year_book("week-types", Fixed_hours=fixed, Spikes=[["Week"], [date(2027, 12, 24)]])
    ).problem
    assert (problem.fixed_hours[0].first, problem.fixed_hours[0].last, problem.spikes) == (2, 3, [38])
    (row,) = read(year_book(Availability=[["Who", "From", "To", "Max hours"], spell])).problem.availability
    assert (row.first, row.last) == (2, 3)


@pytest.mark.parametrize(
    ("first_day", "window", "said"),
    [
        (None, (date(2027, 6, 1), 30), "D2: 1 Jun 2027 is a date, and the weeks have none. Set First day"),
        (
            APRIL,
            (date(2027, 6, 1), date(2028, 9, 30)),
            "E2: 30 Sep 2028 is outside the year, which runs from",
        ),
        (APRIL, (date(2027, 11, 1), date(2027, 2, 28)), "E2: 28 Feb 2027 is outside the year"),
        (APRIL, (35, 22), "E2: The window ends before it starts. Swap"),
        (APRIL, (52, 1), "C2: 2 weeks do not fit a window of 1 week and 1 week"),
    ],
)
def test_a_bad_window_gets_its_cell(read, first_day, window, said):
    (problem,) = refusals(read, year_book(first_day=first_day, Holidays=holiday(*window)))
    assert problem.startswith(f"Holidays!{said}")


def test_a_window_that_overhangs_the_year_or_wraps_is_read_with_a_warning(read):
    inputs = read(year_book(first_day=JANUARY, Holidays=holiday(date(2027, 11, 1), date(2028, 2, 28))))
    assert inputs.problem.holidays[0].latest == 52
    assert "E2: 28 Feb 2028 is outside the year, so only the part up to week 52" in warnings(inputs)
    wrapped = read(year_book(Holidays=holiday(48, 8)))
    assert "E2: This window was read as running over the new year: weeks 48 to 52, or 1 to 8" in warnings(
        wrapped
    )


@pytest.mark.parametrize(("first_day", "said"), [(None, "Set First day"), (APRIL, "outside the year")])
def test_replanning_from_a_date_that_is_in_no_week(read, first_day, said):
    with pytest.raises(InputError, match=said):
        position_of(read(year_book(first_day=first_day)), "2027-03-01")


@both_models
@pytest.mark.parametrize(
    "months",
    [MONTHS, [f"{month:%B}" for month in MONTHS], [f"{month:%Y-%m}" for month in MONTHS], range(1, 13)],
)
def test_months_are_spread_by_working_days(read, model, months):
    inputs = read(year_book(model, JANUARY, months, "Month"))
    demand = inputs.problem.tasks[0].demand
    assert (inputs.problem.weeks[0], len(demand)) == (JANUARY, 52)
    # January has 21 working days, February 20, March 23 and April 22.
    assert [demand[0], demand[4], demand[12]] == pytest.approx([50, 52.5, 3 * 210 / 23 + 2 * 210 / 22])
    assert "A2: The demand of 1 Jan 2027 is left out" in warnings(inputs)


def test_closed_days_get_none_of_a_months_demand(read):
    closure = [["Who", "From", "To", "Kind"], ["All", date(2027, 8, 2), date(2027, 8, 22), "Leave"]]
    book = year_book(first_day=JANUARY, weeks=MONTHS, heading="Month", Absence=closure)
    book["Settings"] += [["Closed on public holidays", "FR"]]
    demand = read(book).problem.tasks[0].demand
    assert demand[30:34] == [0, 0, 0, 150] and sum(demand) == pytest.approx(12 * 210)


@both_models
def test_days_are_summed_in_units(read, model):
    days = [date(2027, 1, 3) + timedelta(day) for day in range(14)]
    book = year_book(model, None, Tasks=[["Task", "Hours per unit"], ["Kitchen", 0.25]])
    book["Demand"] = [
        ["Day", "Week", "Kitchen (meals)"],
        *([day, 1 + day.day // 10, day.day] for day in days),
    ]
    problem = read(book).problem
    assert (problem.weeks, problem.tasks[0].demand) == (days[::7], [42 / 4, 91 / 4])


def test_a_column_of_months_beside_the_weeks_only_describes_them(read):
    book = year_book()
    book["Demand"] = [["Month", "Week", "Kitchen"], *([f"{MONTHS[w // 5]:%b}", w, 40] for w in range(1, 53))]
    assert read(book).problem.weeks == list(range(1, 53))


@pytest.mark.parametrize(
    ("first_day", "labels", "heading", "said"),
    [
        (JANUARY, MONTHS[:3] + MONTHS[4:], "Month", "A5: A month is missing between March 2027 and May 2027"),
        (JANUARY, [*MONTHS, MONTHS[1]], "Month", "A14: February 2027 is listed twice"),
        (None, ["Jan", "Feb", "Mar"], "Month", "A2: These months have no year. Set First day"),
        (APRIL, range(1, 13), "Month", "A2: The year begins in April, so it is unclear"),
        (date(2026, 1, 5), MONTHS, "Month", "A2: The demand runs from January 2027 to December 2027, but"),
        (None, [JANUARY, date(2027, 1, 20)], "Day", "A3: A whole week is missing"),
        (None, range(1, 9), "Day", 'A2: "1" is not a day'),
        (None, MONTHS, "Week", 'A2: These are months, not weeks. Head this column "Month"'),
    ],
)
def test_bad_days_and_months_get_their_cell(read, first_day, labels, heading, said):
    (problem,) = refusals(read, year_book("annual-hours", first_day, labels, heading, Holidays=holiday(1, 3)))
    assert problem.startswith(f"Demand!{said}")


@both_models
def test_twelve_numbered_weeks_for_a_years_contracts_are_taken_for_months(tmp_path, model):
    cells = {"Staff_C2": 1607, "Staff_C3": 1607} if model == "annual-hours" else {"Week_types_D2": 44}
    with pytest.raises(InputError, match=r'Demand!A1: .* head this column "Month"'):
        read_workbook(save(year_book(model, None, range(1, 13)), tmp_path / "book.xlsx", **cells))


def test_a_scenario_changes_the_planners_own_months(read):
    rows = [["Scenario", "Sheet", "Row", "Column", "Value"], ["Rush", "Demand", "February", "Kitchen", "x2"]]
    base, rush = read_scenarios(read(year_book("annual-hours", JANUARY, MONTHS, "Month", Scenarios=rows)))
    before, after = (scenario.inputs.problem.tasks[0].demand for scenario in (base, rush))
    assert [week for week in range(52) if after[week] != before[week]] == [4, 5, 6, 7] and after[4] == 105


@pytest.mark.parametrize(
    "rows",
    [
        [
            [None, "hours", "hours"],
            ["Month", "Kitchen"],
            *([month, 210] for month in MONTHS),
            ["Total", 2520],
        ],
        [["Month", *MONTHS], ["Kitchen", *[210] * 12]],
        [["Month", "Task", "Hours"], *([month, "Kitchen", 210] for month in MONTHS)],
    ],
    ids=["template", "across", "list"],
)
def test_months_in_any_layout(read, rows):
    assert read(year_book(first_day=JANUARY, Demand=rows)).problem.tasks[0].demand[0] == 50


def test_the_most_specific_row_of_availability_counts(read):
    rows = [["W1", 2, 2, 30, 30], ["Cook", 2, 3, 20, 20], ["everyone", 1, 3, 12, 12]]
    book = model_book("annual-hours") | {"Holidays": [["Who", "Holiday", "Weeks"]]}
    book["Availability"] = [["Who", "From", "To", "Min hours", "Max hours"], *rows]
    problem = read(book).problem
    for method in ("auto", "literal"):
        assert search(problem, method).plan.hours[:, :3].tolist() == [[12, 30, 20], [12, 20, 20]]


@both_models
def test_a_unit_of_no_time_gets_its_cell(read, model):
    (problem,) = refusals(read, year_book(model, Tasks=[["Task", "Hours per unit"], ["Kitchen", 0]]))
    assert problem.startswith("Tasks!B2: A unit cannot take 0 hours")


@pytest.mark.parametrize("method", ["auto", "literal"])
def test_a_wrapped_window_is_kept_by_the_solver_and_the_audit(read, method):
    book = year_book(Holidays=holiday(48, 8))
    book["Settings"] += [["Smoothing", "none"]]
    book["Staff"] = [book["Staff"][0][:5], ["W1", "Cook", 1500, 30, 30]]
    idle = (7, 8, 20, 21, 52)
    book["Demand"][1:] = [[week, 0 if week in idle else 30] for week in range(1, 53)]
    plan = search(read(book).problem, method).plan
    (winter,) = plan.holidays
    assert (winter.first, winter.last, plan.objective) == (6, 7, 0)
    in_may = replace(plan, holidays=[replace(winter, first=19, last=20)])
    assert "holiday window" in {breach.rule for breach in audit(in_may)}
