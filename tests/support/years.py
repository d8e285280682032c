"""A small dated year with a plan typed in, so that what goes on from a plan is tested without a search."""

from datetime import date, timedelta

import openpyxl
from openpyxl.workbook.defined_name import DefinedName

from tests.support.books import save

FIRST_DAY = date(2027, 1, 4)


def mondays(first=FIRST_DAY, count=52):
    return [first + timedelta(weeks=week) for week in range(count)]


def year_book(weeks=None, names=("Cook 01", "Cook 02", "Cook 03")):
    """Each works 30 hours in every week, which is what they owe."""
    weeks = weeks or mondays()
    return {
        "Settings": [["Setting", "Value"], ["Model", "annual-hours"]],
        "Staff": [
            ["Worker", "Category", "Annual hours"],
            *([name, "Cook", 30 * len(weeks)] for name in names),
        ],
        "Tasks": [["Task", "Temporary cost"], ["Kitchen", 10]],
        "Efficiency": [["Category", "Kitchen"], ["Cook", 1]],
        "Demand": [["Week", "Kitchen"], *([week, 20 + place] for place, week in enumerate(weeks))],
        "Plan Hours": [["Worker", *weeks], *([name, *[30] * len(weeks)] for name in names)],
        "Plan Holidays": [["Worker", "Holiday", "First week", "Last week"]],
    }


def save_with_plan(sheets, path, **cells):
    """With the Plan sheets marked as Staffplan's."""
    book = openpyxl.load_workbook(save(sheets, path, **cells))
    for sheet in book:
        if sheet.title.startswith("Plan "):
            sheet.defined_names.add(DefinedName("Staffplan_Result", attr_text="1"))
    book.save(path)
    return path
