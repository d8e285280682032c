"""The simple case: sheets that stay empty."""

import openpyxl
import pytest

from staffplan import InputError, read_workbook
from staffplan.actions.creating import new_workbook
from tests.support.books import model_book, save, small_book


def simple_book():
    sheets = small_book()
    sheets["Settings"].append(["Temporary cost", 10])
    sheets["Staff"] = [[row[0], *row[2:]] for row in sheets["Staff"]]
    sheets["Demand"] = [["Week", "Kitchen", "Bar", "Total"], *([w, 30, w, 30 + w] for w in range(1, 6))]
    return sheets | {"Tasks": [["Task"]], "Efficiency": [["Category"]]}


def problems_of(path):
    with pytest.raises(InputError) as error:
        read_workbook(path)
    return [str(problem) for problem in error.value.problems]


def test_a_template_needs_only_staff_and_demand(tmp_path):
    new_workbook("annual-hours", tmp_path / "new.xlsx", filled=False)
    book = openpyxl.load_workbook(tmp_path / "new.xlsx")
    book["Staff"]["A5"], book["Staff"]["C5"] = "Cook 01", 1600
    for row, cells in enumerate([("Kitchen", "Bar"), *[(20, 10)] * 52], 4):
        book["Demand"][f"B{row}"], book["Demand"][f"C{row}"] = cells
    book.save(tmp_path / "new.xlsx")
    problem = read_workbook(tmp_path / "new.xlsx").problem
    assert [(task.name, task.temporary_cost) for task in problem.tasks] == [("Kitchen", None), ("Bar", None)]
    assert [category.efficiency for category in problem.categories] == [{"Kitchen": 1, "Bar": 1}]


def test_a_tasks_own_cost_wins_over_the_setting(tmp_path):
    sheets = simple_book()
    book = read_workbook(save(sheets, tmp_path / "a.xlsx"))
    assert [task.temporary_cost for task in book.problem.tasks] == [10, 10]
    assert "Total" in book.warnings[0].message
    sheets["Tasks"] = [["Task", "Temporary cost"], ["Kitchen", 12], ["Bar"]]
    assert [t.temporary_cost for t in read_workbook(save(sheets, tmp_path / "b.xlsx")).problem.tasks] == [
        12,
        10,
    ]


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        (
            {"Tasks": [["Task"], ["Kitchen"], ["Barr"]]},
            'Demand!C1: "Bar" is not on the sheet Tasks. Did you mean',
        ),
        (
            {
                "Efficiency": [["Category", "Kitchen", "Barr"], ["Cook", 1, 1]],
                "Staff": small_book()["Staff"],
            },
            'Efficiency!C1: "Barr" is not on the sheet Demand. Did you mean "Bar"?',
        ),
        (
            {"Staff": [["Worker", "Category", "Annual hours"], ["W1", "Cook", 90], [7, "Waiter", 90]]},
            "Efficiency!A2: Staff has the categories Cook and Waiter.",
        ),
        (
            {"Staff": [["Worker", "Category", "Annual hours"], ["W1", "Cook", 90], [7, None, 90]]},
            "Staff!B3: Category is blank.",
        ),
        (
            {"Demand": [["Week", "A", "Check-in"], [1, 30, 8]]},
            'Demand!C1: "Check-in" may be one of the tasks',
        ),
        ({"Demand": [["Week", 1, 2], ["Kitchen", 30, 40]]}, "Demand!B1: These headings look like weeks."),
        ({"Demand": [["Week"], [1], [2]]}, "Demand!B1: No task is listed."),
    ],
)
def test_nothing_is_guessed(tmp_path, sheets, said):
    (problem,) = problems_of(save(simple_book() | sheets, tmp_path / "book.xlsx"))
    assert problem.startswith(said)


def test_a_missing_sheet_is_not_an_empty_one(tmp_path):
    sheets = simple_book()
    del sheets["Tasks"]
    assert "It may stay empty" in problems_of(save(sheets, tmp_path / "book.xlsx"))[0]


@pytest.mark.parametrize(("model", "sheet"), [("week-types", "Efficiency"), ("contracts", "Stages")])
def test_an_empty_sheet_means_what_the_plain_one_does(tmp_path, model, sheet):
    sheets = model_book(model)
    if sheet == "Stages":
        sheets[sheet] = [row[:1] for row in sheets[sheet]]
    filled = read_workbook(save(sheets, tmp_path / "a.xlsx"))
    del sheets[sheet][1:]
    assert read_workbook(save(sheets, tmp_path / "b.xlsx")) == filled
