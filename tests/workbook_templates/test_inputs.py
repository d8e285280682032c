import zipfile
from datetime import date, datetime, timedelta

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from staffplan import Availability, Holiday, InputError, Worker, read_workbook
from staffplan.workbook_templates.schema.declarations import FORMAT_VERSION
from tests.support.books import save, small_book


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def problems(path, **settings):
    with pytest.raises(InputError) as error:
        read_workbook(path, settings)
    return {(problem.sheet, problem.cell): problem.message for problem in error.value.problems}


def dated_book():
    sheets = small_book()
    for index, row in enumerate(sheets["Demand"][1:]):
        row[0] = datetime(2027, 1, 4) + timedelta(weeks=index)
    sheets["Holidays"][1][3:] = ["2027-01-04", "18/01/2027"]
    del sheets["Availability"]
    return sheets


def test_a_workbook_becomes_a_problem(path):
    book = read_workbook(save(small_book(), path), {"time limit": "5"})
    assert book.problem.workers == [Worker("W1", "Cook", 100, 10, 37.5, 25), Worker("7", "Cook", 90, 10, 40)]
    assert book.problem.holidays == [Holiday("All", "Break", 1, 1, 3)]
    assert book.problem.availability == [Availability("7", 5, 5, 0, 20)]
    assert book.problem.tasks[0].demand == [40, 30, 45, 50, 40]
    assert (book.options.time_limit, book.options.stop_at_gap, book.problem.smoothing) == (
        5,
        0.01,
        "keep holidays",
    )


def test_an_untidy_workbook_gives_the_same_problem(path):
    clean = read_workbook(save(small_book(), path)).problem
    untidy = {"Notes": [["Worker"]]}
    for name, (header, *rows) in small_book().items():
        body = [
            [None, "a remark", *(f" {value}\u00a0" if value is not None else None for value in row[::-1])]
            for row in rows
        ]
        total = [None, None, *[999] * (len(header) - 1), "Total"]
        untidy[f"{name.upper()} "] = [
            [name],
            [],
            [None, "Note", *(f"{h.lower()} " for h in header[::-1])],
            body[0],
            [],
            *body[1:],
            total,
        ]
    assert read_workbook(save(untidy, path)).problem == clean


def test_weeks_may_be_dates(path):
    assert read_workbook(save(dated_book(), path)).problem.holidays[0].latest == date(2027, 1, 18)


def test_every_problem_is_reported_at_once(path):
    found = problems(
        save(
            small_book(),
            path,
            Settings_A3="Overtime shar 1",
            Staff_C2=-5,
            Staff_B3="Cok",
            Staff_D3=45,
            Demand_B3=None,
            Demand_B4="#REF!",
            Demand_B5="=1+1",
            Holidays_E2=9,
            Availability_A2="W2",
        ),
        Smoothing="nope",
    )
    expected = {
        ("Settings", None): "Smoothing, as set for this run",
        ("Settings", "A3"): 'Did you mean "Overtime share 1"?',
        ("Staff", "C2"): "Enter 0 or more",
        ("Staff", "B3"): 'Did you mean "Cook"?',
        ("Staff", "D3"): "above the maximum",
        ("Demand", "B3"): "or 0 if there is none",
        ("Demand", "B4"): "#REF!",
        ("Demand", "B5"): "no calculated value",
        ("Holidays", "E2"): 'no week "9"',
        ("Availability", "A2"): 'no worker or category "W2"',
    }
    assert list(found) == list(expected)
    assert all(text in found[place] for place, text in expected.items())


@pytest.mark.parametrize(
    ("cells", "place", "text"),
    [
        ({"Staff_A3": "w1", "Availability_A2": "W1"}, ("Staff", "A3"), "listed twice"),
        ({"Staff_C1": "Anual hours"}, ("Staff", "C1"), 'Did you mean "Annual hours"?'),
        ({"Staff_E1": "Max weeky hours"}, ("Staff", "E1"), 'Did you mean "Max weekly hours"?'),
        ({"Demand_B1": "Kitchn"}, ("Demand", "B1"), 'Did you mean "Kitchen"?'),
        (
            {"Demand_A6": 6, "Availability_B2": 6, "Availability_C2": 6},
            ("Demand", "A6"),
            "missing between 4 and 6",
        ),
        ({"Holidays_C2": 4}, ("Holidays", "C2"), "do not fit"),
        ({"Efficiency_B2": 0}, ("Efficiency", "A2"), "can do no task"),
        ({"Settings_B3": 3}, ("Settings", "B3"), "3 means 300%"),
        ({"Settings_B2": "anual hours"}, ("Settings", "B2"), 'Did you mean "annual-hours"?'),
        ({"Settings_A5": "Hours step", "Settings_B5": 0.001}, ("Settings", "B5"), "0.01 hours or more"),
    ],
)
def test_one_slip_gives_one_message(path, cells, place, text):
    found = problems(save(small_book(), path, **cells))
    assert list(found) == [place]
    assert text in found[place]


def test_a_missing_sheet_is_named(path):
    sheets = small_book()
    sheets["Dmnd"] = [["To do"]]
    del sheets["Demand"]
    assert 'Rename "Dmnd"' in problems(save(sheets, path))["Demand", None]


@pytest.mark.parametrize(
    ("content", "text"),
    [
        (None, "no file"),
        (b"a,b", "not a workbook"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
)
def test_what_is_no_workbook_is_refused(path, content, text):
    if content:
        path.write_bytes(content)
    assert text in problems(path)[None, None]


def test_xml_entities_are_not_expanded(path, tmp_path):
    with (
        zipfile.ZipFile(save(small_book(), tmp_path / "clean.xlsx")) as clean,
        zipfile.ZipFile(path, "w") as rigged,
    ):
        for name in clean.namelist():
            content = clean.read(name)
            if name.endswith("sheet5.xml"):
                content = b'<!DOCTYPE worksheet [<!ENTITY n "45">]>' + content.replace(b">45<", b">&n;<")
            rigged.writestr(name, content)
    assert "damaged" in problems(path)[None, None]


def test_a_newer_format_is_refused(path):
    book = openpyxl.load_workbook(save(small_book(), path))
    book.defined_names.add(DefinedName("Staffplan_Format", attr_text=str(FORMAT_VERSION + 1)))
    book.save(path)
    assert "Upgrade" in problems(path)[None, None]
