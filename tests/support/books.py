"""Workbooks for tests, written and read with openpyxl alone."""

import copy

import openpyxl

# Costs 150: 205 hours of demand, 190 contracted, and 15 more bought at 10.
_SMALL = {
    "Settings": [
        ["Setting", "Value"],
        ["Model", "annual-hours"],
        ["Overtime share 1", 0.03],
        ["Holidays count as weak", "yes"],
    ],
    "Staff": [
        ["Worker", "Category", "Annual hours", "Min weekly hours", "Max weekly hours", "Overtime cost 1"],
        ["W1", "Cook", 100, 10, 37.5, 25],
        [7, "Cook", 90, 10, 40, None],
    ],
    "Tasks": [["Task", "Temporary cost"], ["Kitchen", 10]],
    "Efficiency": [["Category", "Kitchen"], ["Cook", 1]],
    "Demand": [["Week", "Kitchen"], [1, 40], [2, 30], [3, 45], [4, 50], [5, 40]],
    "Holidays": [["Who", "Holiday", "Weeks", "Earliest", "Latest"], ["All", "Break", 1, 1, 3]],
    "Availability": [["Worker", "From", "To", "Min hours", "Max hours"], [7, 5, 5, 0, 20]],
}


def small_book():
    return copy.deepcopy(_SMALL)


def save(sheets, path, **cells):
    """`cells` overwrites single cells, as in Staff_C2=-1."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for place, value in cells.items():
        name, cell = place.rsplit("_", 1)
        book[name.replace("_", " ")][cell] = value
    book.save(path)
    return path


def table(path, sheet, key):
    """The rows of a result table, from its heading on."""
    rows = [list(row) for row in openpyxl.load_workbook(path, data_only=True)[sheet].values]
    rows = rows[[row[0] for row in rows].index(key) :]
    width = max(column for column, heading in enumerate(rows[0]) if heading is not None) + 1
    return [row[:width] for row in rows]


def summary(path):
    return {row[0]: row[1] for row in openpyxl.load_workbook(path)["Plan Summary"].values if row[0]}


def model_book(model):
    """A small workbook of each model, solved to its optimum at once."""
    return copy.deepcopy(_BY_MODEL[model])


_BY_MODEL = {
    "annual-hours": _SMALL,
    "week-types": {
        "Settings": [
            ["Setting", "Value"],
            ["Model", "week-types"],
            ["Double week limit", 60],
            ["Worst shortage weight", 0.9],
        ],
        "Staff": [["Worker", "Category"], ["W1", "Cook"], [7, "Cook"]],
        "Week types": [
            ["Who", "Week type", "Hours", "Weeks"],
            ["All", "Short", 22.5, 2],
            ["All", "Long", 37.5, 2],
        ],
        "Efficiency": [["Category", "Kitchen"], ["Cook", 1]],
        "Demand": [["Week", "Kitchen"], [1, 45], [2, 20], [3, 110], [4, 40], [5, 35]],
        "Spikes": [["Week"], [3]],
    },
    # Costs 560: a worker from period 1 and one from period 5 at 250 each, and 10 chairs kept for a period.
    "contracts": {
        "Settings": [
            ["Setting", "Value"],
            ["Model", "contracts"],
            ["Regular workers", 1],
            ["Working time", 1200],
        ],
        "Demand": [["Period", "Chair"], [1, 10], [2, 30], [3, 10], [4, 10], [5, 20], [6, 20]],
        "Products": [["Product", "Holding cost", "Backorder cost", "Stock limit"], ["Chair", 6, 40, 15]],
        "Stages": [["Stage", "Temporary time factor"], ["Build", 1]],
        "Unit times": [["Product", "Build"], ["Chair", 120]],
        "Contracts": [["Contract", "Stage", "Length", "Wage", "Training cost"], ["Two", "Build", 2, 100, 50]],
    },
    "profiles": {
        "Settings": [["Setting", "Value"], ["Model", "profiles"], ["Annual hours", 1600]],
        "Processes": [
            ["Process", "Group", "Wage", "Backup"],
            ["Cut", "Shop", 30000, 2],
            ["Sew", "Shop", 36000, 1],
            ["Sell", "Office", 28000, 1],
        ],
        "Workload": [["Process", 2025, 2026], ["Cut", 2100, 2200.5], ["Sew", 650, 700], ["Sell", 900, 900]],
        "Current staff": [["Jobholder", "Wage", "Cut", "Sew"], ["A", 31000, "x", None], [7, 37000, "x", "x"]],
    },
}


def roomy_book(model):
    """Large enough for subtotals, merges and an order of weeks to show."""
    work = [[1, 60, 50], [2, 62, 48], [3, 70, 0], [4, 95, 70], [5, 110, 88], [6, 120, 92], [7, 115, 90]]
    work += [[8, 100, 80], [9, 70, 60], [10, 55, 45], [11, 50, 40], [12, 58, 52]]
    people = [["Sum", "Cook"], ["Max", "Cook"], [7, "Waiter"], ["Mean", "Waiter"]]
    weekly = {
        "Efficiency": [["Category", "Kitchen", "Check in"], ["Cook", 1, 1], ["Waiter", None, 1]],
        "Demand": [["Week", "Kitchen", "Check in"], *work],
        "Holidays": [
            ["Who", "Holiday", "Weeks", "Earliest", "Latest"],
            ["Cook", "Main", 1, 4, 8],
            ["Cook", "Short", 1, 9, 12],
            ["Waiter", "Main", 2, 4, 8],
        ],
    }
    terms = [[330, 20, 42, 25], [330, 20, 42, 25], [300, None, 42, 22], [280, 16, 42, None]]
    more = {
        "annual-hours": weekly
        | {
            "Staff": [_SMALL["Staff"][0], *(who + own for who, own in zip(people, terms, strict=True))],
            "Tasks": [["Task", "Temporary cost"], ["Kitchen", 40], ["Check in", 40]],
        },
        "week-types": weekly
        | {
            "Staff": [["Worker", "Category"], *people],
            "Week types": [
                ["Who", "Week type", "Hours", "Weeks"],
                ["All", "Short", 25, 5],
                ["All", "Long", 35, 5],
            ],
        },
        "contracts": {
            "Demand": [["Period", "Chair", "Total care"], *work],
            "Products": [
                ["Product", "Holding cost", "Backorder cost", "Stock limit"],
                ["Chair", 6, 40, 150],
                ["Total care", 6, None, 150],
            ],
            "Unit times": [["Product", "Build"], ["Chair", 120], ["Total care", 120]],
        },
    }
    return model_book(model) | copy.deepcopy(more.get(model, {}))
