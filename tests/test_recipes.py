"""The tables of docs/recipes.md, entered in a workbook as they stand."""

import re
from datetime import date

import pytest

import staffplan
from tests.support.books import save
from tests.support.tools import ROOT

_PAGE = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
_TABLE = re.compile(r"[Oo]n ([A-Z][\w ]+):\n\n((?:\|.*\n)+)")
RECIPES = {
    section.partition("\n")[0]: tables
    for section in _PAGE.split("\n## ")
    if (tables := _TABLE.findall(section))
}


def kitchen():
    """Three cooks, who are 1,050 hours short of a year with a summer rush."""
    settings = {
        "Model": "annual-hours",
        "First day": date(2027, 1, 4),
        "Temporary cost": 30,
        "Smoothing": "none",
    }
    contract = {"Category": "Cook", "Annual hours": 1650, "Min weekly hours": 15, "Max weekly hours": 45}
    return {
        "Settings": [{"Setting": name, "Value": value} for name, value in settings.items()],
        "Staff": [{"Worker": f"Cook 0{number}", **contract} for number in (1, 2, 3)],
        "Demand": [
            {"Week": week, "Kitchen": 190 if 24 <= week < 34 else 100 * (week < 52)} for week in range(1, 53)
        ],
        "Holidays": [{"Who": "All", "Holiday": "Summer", "Weeks": 2, "Earliest": 22, "Latest": 36}],
    }


def workbook_for(recipe, folder):
    """A row for a worker who is there already changes theirs."""
    book = kitchen()
    for sheet, table in RECIPES[recipe]:
        headings, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
        for row in rows:
            same = [own for own in book.setdefault(sheet, []) if own.get(headings[0]) == row[0]]
            if not same:
                book[sheet].append({})
            (same or book[sheet])[-1].update(zip(headings, row, strict=True))
    sheets = {"Tasks": [["Task"]], "Efficiency": [["Category"]]}
    for sheet, rows in book.items():
        headings = list({heading: None for row in rows for heading in row})
        sheets[sheet] = [headings, *([row.get(heading) for heading in headings] for row in rows)]
    return save(sheets, folder / "kitchen.xlsx")


def hours(tables, worker, weeks=range(1, 53)):
    return tables["Plan Hours"].set_index("Worker").loc[worker, list(weeks)].tolist()


def first_weeks(tables):
    return tables["Plan Holidays"].set_index("Worker")["First week"]


PROMISED = {
    "Part-timers": lambda t: (
        sum(hours(t, "Cook 04")) == pytest.approx(800) and not any(hours(t, "Cook 04", range(29, 36)))
    ),
    "A closure": lambda t: hours(t, "Cook 01", [52]) == [0] and hours(t, "Cook 01", [35])[0] <= 36,
    "A minimum presence": lambda t: first_weeks(t).sort_values().diff().min() >= 2,
    "Shifts": lambda t: (
        not any(own % 7.5 for own in hours(t, "Cook 01")) and not (t["Plan Cover"]["Temporary"] % 6).any()
    ),
    "A promise": lambda t: (
        hours(t, "Cook 01", [10, 11, 12]) == [16] * 3 and first_weeks(t).tolist()[1:] == [30, 35]
    ),
    "A hire": lambda t: "Summer help" in set(t["Plan Hiring"]["Contract"]),
    "Overtime": lambda t: sum(hours(t, "Cook 01")) == pytest.approx(1650 * 1.05),
    "Different skills": lambda t: t["Plan Cover"]["Staff"].sum() == pytest.approx(3 * 1650 + 400 / 2),
}


@pytest.mark.parametrize("recipe", RECIPES)
def test_a_recipe_is_read_without_a_warning(recipe, tmp_path):
    found = staffplan.check_workbook(workbook_for(recipe, tmp_path))
    assert (found.problems, found.warnings) == ((), ())


@pytest.mark.slow
@pytest.mark.parametrize("recipe", RECIPES)
def test_a_recipe_does_what_it_says(recipe, tmp_path):
    path = workbook_for(recipe, tmp_path)
    if "Scenarios" in dict(RECIPES[recipe]):
        assert staffplan.compare_workbook(path).scenarios["difference"][1] > 0
    else:
        assert PROMISED[recipe](staffplan.solve_workbook(path, settings={"Stop at gap": "5%"}).tables)
