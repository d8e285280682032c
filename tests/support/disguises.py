"""The traits by which a typed workbook differs from a clean one, to be mixed at random.

A trait in `UNDERSTOOD` must leave the problem as it is. One in `DOUBTFUL` may be refused as well.
"""

import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

_LABELLED = {"Week", "Period", "Earliest", "Latest", "From", "To", "Last period"}
_MONDAY = datetime(2026, 11, 16)
LABELS = {
    "numbers": lambda n: n,
    "W": lambda n: f"W{n}",
    "words": lambda n: f"Week {n:02}",
    "over the new year": lambda n: (n + 46) % 52 + 1,
    "ISO": lambda n: "{}-W{:02}".format(*(_MONDAY + timedelta(weeks=n)).isocalendar()),
    "dates": lambda n: _MONDAY + timedelta(weeks=n),
    "days without a year": lambda n: f"w/c {_MONDAY + timedelta(weeks=n):%d %b}",
}
_OTHER_HEADINGS = {
    "Worker": ["Employee", "Name", "Staff member", "Employee name"],
    "Category": ["Role", "Job title"],
    "Annual hours": ["Hours per year", "Contracted hours", "Yearly hrs"],
    "Min weekly hours": ["Min hours", "Minimum hours per week", "Weekly hours (min)"],
    "Max weekly hours": ["Max hours", "Maximum weekly hrs", "MaxWeeklyHours"],
    "Overtime cost 1": ["Overtime rate", "OT rate 1", "Overtime cost"],
    "Temporary cost": ["Agency cost", "Temp rate", "Agency rate (€/h)"],
    "Earliest": ["From", "Earliest week"],
    "Latest": ["To", "Until"],
    "Week": ["Week no.", "Wk", "Week commencing"],
    "Stock limit": ["Max stock", "Storage capacity"],
    "Backorder cost": ["Backlog cost"],
    "Training cost": ["Training"],
    "Backup": ["Backups"],
}
_FOREIGN_HEADINGS = {
    "Min weekly hours": ["Mindeststunden", "Guaranteed hours", "Min"],
    "Max weekly hours": ["Höchststunden", "Heures max", "Most allowed", "Max weeky hours"],
    "Overtime cost 1": ["Überstundensatz", "Cost of extra hours", "Overtime premium"],
    "Temporary cost": ["Leiharbeit", "External", "€ an hour"],
    "Earliest": ["Von", "Opens", "Fenster"],
    "Latest": ["Bis", "Finish by", "Schluss"],
    "Max hours": ["Hours", "Limit"],
    "Stock limit": ["Shelf capacity"],
    "Backorder cost": ["Late penalty"],
    "Training cost": ["Cost to recruit"],
    "Backup": ["Cover needed"],
}
_OTHER_SHEETS = {
    "Staff": ["Employees", "Staff 2027", "Staff list"],
    "Holidays": ["Holiday", "Holidays 2027", "Vacation", "Annual leave", "Urlaub"],
    "Demand": ["Demands", "Forecast", "Demand (2027)"],
    "Availability": ["Availabilty", "Staff availability"],
    "Spikes": ["Spike", "Peak weeks"],
    "Current staff": ["Staff", "Current staff 2027"],
    "Settings": ["Parameters"],
}


@dataclass(frozen=True)
class Shown:
    """A value with a number format or a formula. A formula is a function of its row and column."""

    value: object
    number_format: str = "General"
    formula: object = None


@dataclass
class Page:
    """`header` keeps the true headings, and `shown` has what is written for them."""

    name: str
    header: list
    rows: list
    shown: dict = field(default_factory=dict)
    bands: dict = field(default_factory=dict)
    merged_down: set = field(default_factory=set)
    title: list = field(default_factory=list)
    layout: str = "down"
    is_table_with_totals: bool = False

    def figures(self):
        return [
            place
            for place, heading in enumerate(self.header)
            if place and heading not in _LABELLED and all(_is_figure(row[place]) for row in self.rows)
        ]


def _is_figure(value):
    return isinstance(value, int | float)


def labelled(sheets, style):
    return {
        name: [
            header,
            *(
                [LABELS[style](v) if h in _LABELLED and v else v for h, v in zip(header, row, strict=True)]
                for row in rows
            ),
        ]
        for name, (header, *rows) in sheets.items()
    }


def _rename(pages, rng, others):
    for page in pages.values():
        for heading in page.header:
            if heading in others and rng.random() < 0.4:
                page.shown[heading] = rng.choice(others[heading])


def other_headings(pages, rng):
    _rename(pages, rng, _OTHER_HEADINGS)


def other_sheet_names(pages, rng):
    for name, page in pages.items():
        if name in _OTHER_SHEETS and rng.random() < 0.5:
            page.name = rng.choice(_OTHER_SHEETS[name])


def bands(pages, rng):
    if "Min weekly hours" in (staff := pages.get("Staff", Page("", [], []))).header:
        staff.shown |= {"Min weekly hours": "Min", "Max weekly hours": "Max"}
        staff.bands = dict.fromkeys(("Min weekly hours", "Max weekly hours"), "Weekly hours")
    if "Week" in (demand := pages.get("Demand", Page("", [], []))).header:
        demand.bands = dict.fromkeys(demand.header[1:], "Hours needed")


def merged_cells(pages, rng):
    for name, page in pages.items():
        if name not in ("Demand", "Workload", "Settings"):
            page.merged_down = {heading for heading in page.header if rng.random() < 0.6}


def dashes(pages, rng):
    for name, page in pages.items():
        for row in page.rows if name != "Availability" else ():
            row[:] = [rng.choice("-–") if v is None or (v == 0 and name == "Demand") else v for v in row]


def times(pages, rng):
    for page in pages.values():
        for place, heading in enumerate(page.header):
            for row in page.rows if str(heading).endswith(" hours") else ():
                if _is_figure(row[place]):
                    row[place] = Shown(row[place] / 24, rng.choice(["[h]:mm", "h:mm", 32]))


def loose_weeks(pages, rng):
    for name, page in pages.items():
        for place, heading in enumerate(page.header):
            for row in page.rows if heading in _LABELLED and name != "Demand" else ():
                if isinstance(row[place], datetime):
                    row[place] += timedelta(days=rng.randrange(7))
                elif isinstance(row[place], str) and row[place][0] == "W":
                    row[place] = int(row[place].strip("Wek "))
                elif isinstance(row[place], int):
                    row[place] = f"Wk {row[place]}"


def own_columns(pages, rng):
    for name, page in pages.items():
        heading, value = rng.choice([("Notes", "ask first"), ("Comment", 3), ("Last year", 41), ("Age", 41)])
        if name == "Efficiency" and heading == "Last year":
            continue  # with a column on Demand too, it would be a task
        if name != "Settings" and (heading != "Age" or name in ("Staff", "Products", "Processes")):
            page.header.append(heading)
            for row in page.rows:
                row.append(value)


def titles(pages, rng):
    for page in pages.values():
        page.title = rng.choice(
            [[], ["Plan for 2027", None], ["Draft, not agreed", "Ask before changing", None]]
        )


def _total(page, rows, label, kind):
    total = [label, *[None] * (len(page.header) - 1)]
    for place in page.figures():
        amount = sum(row[place] for row in rows) / (len(rows) if kind == "AVERAGE" else 1)
        total[place] = amount if kind == "typed" else Shown(amount, formula=(kind, len(rows)))
    return total


def totals(pages, rng):
    for name, page in pages.items():
        if name in ("Staff", "Demand", "Workload") and page.figures() and len(page.rows) <= 12:
            label, kind = rng.choice(
                [
                    ("Total 2027", "typed"),
                    ("Whole year", "typed"),
                    ("Yhteensä", "SUM"),
                    (None, "typed"),
                    ("Average", "AVERAGE"),
                    ("Typical", "AVERAGE"),
                    ("Ergebnis", "SUM"),
                ]
            )
            page.is_table_with_totals = label == "Ergebnis"
            page.rows.append(_total(page, page.rows, label, kind))


def subtotals(pages, rng):
    if (page := pages.get("Demand")) and page.figures():
        name, kind = rng.choice(["Part {} total", "Q{}", "Block {}"]), rng.choice(["typed", "SUM"])
        blocks = [page.rows[first : first + 4] for first in range(0, len(page.rows), 4)]
        page.rows = [
            row
            for number, block in enumerate(blocks, 1)
            for row in [*block, _total(page, block, name.format(number), kind)]
        ]


def other_layouts(pages, rng):
    for name in ("Demand", "Efficiency", "Unit times"):
        if name in pages and rng.random() < 0.7:
            pages[name].layout = rng.choice(["across", "list"])


def foreign_headings(pages, rng):
    _rename(pages, rng, _FOREIGN_HEADINGS)


def unnamed_sheet(pages, rng):
    rng.choice(list(pages.values())).name = "Sheet3"


def _weeks_of(pages):
    return pages["Demand"].rows if "Demand" in pages else None


def missing_week(pages, rng):
    if rows := _weeks_of(pages):
        del rows[rng.randrange(1, len(rows) - 1)]


def weeks_out_of_order(pages, rng):
    if rows := _weeks_of(pages):
        place = rng.randrange(len(rows) - 1)
        swapped = [*rows[:place], rows[place + 1], rows[place], *rows[place + 2 :]]
        rows[:] = rng.choice([rows[::-1], swapped, sorted(rows, key=lambda row: str(row[0]))])


def stray_row(pages, rng):
    if rows := _weeks_of(pages):
        rows.append([rng.choice(["Last year", "Budget", "Peak"]), *[77] * (len(rows[0]) - 1)])


def wrong_units(pages, rng):
    if "Week" in (page := pages.get("Demand", Page("", [], []))).header:
        unit, factor = rng.choice([("FTE", 1 / 40), ("minutes", 60), ("%", 1 / 3), ("000s", 0.001)])
        page.shown[page.header[1]] = f"{page.header[1]} ({unit})"
        for row in page.rows:
            row[1] = row[1] * factor if _is_figure(row[1]) else row[1]


def shares_for_hours(pages, rng):
    for page in pages.values():
        for heading in {"Annual hours", "Overtime cost 1", "Wage"} & set(page.header):
            plain = heading == "Annual hours" and rng.random() < 0.5
            page.rows[0][page.header.index(heading)] = 0.8 if plain else Shown(0.8, "0%")


def uncalculated(pages, rng):
    page = pages[rng.choice([name for name in pages if pages[name].figures()] or ["Settings"])]
    for place in page.figures()[-1:]:
        page.rows[0][place] = Shown(0, formula=f"={page.rows[0][place]}*1")


DOUBTFUL = [
    foreign_headings,
    unnamed_sheet,
    missing_week,
    weeks_out_of_order,
    stray_row,
    wrong_units,
    shares_for_hours,
    uncalculated,
]
# In the order in which they can be applied.
UNDERSTOOD = [
    other_headings,
    other_sheet_names,
    bands,
    loose_weeks,
    merged_cells,
    subtotals,
    totals,
    dashes,
    times,
    own_columns,
    titles,
    other_layouts,
]


def save_disguised(sheets, path, traits, seed):
    rng = random.Random(seed)
    pages = {
        name: Page(name, list(header), [list(row) for row in rows])
        for name, (header, *rows) in sheets.items()
    }
    for trait in (trait for trait in DOUBTFUL + UNDERSTOOD if trait in traits):
        trait(pages, rng)
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        for page in pages.values():
            _Writer(book, page).write(rng.choice([0, 0, 2]))
    return path


class _Writer:
    def __init__(self, book, page):
        self._book, self._page, self._sheet = book, page, book.add_worksheet(page.name)
        self._headings = [page.shown.get(heading, heading) for heading in page.header]

    def write(self, left):
        page = self._page
        self._sheet.write_column(0, 0, page.title)
        top = len(page.title)
        if page.layout == "list":
            self._as_a_list(top, left)
        elif page.layout == "across":
            for column, values in enumerate([self._headings, *page.rows]):
                for row, value in enumerate(values):
                    self._cell(top + row, left + column, value, is_turned=True)
        else:
            self._as_declared(top + bool(page.bands), left)

    def _as_a_list(self, top, left):
        page = self._page
        noun = {"Week": "Task", "Category": "Task", "Period": "Product", "Product": "Stage"}[page.header[0]]
        named = [
            place
            for place, heading in enumerate(page.header)
            if heading not in ("Notes", "Comment", "Last year")
        ]
        self._sheet.write_row(top, left, [self._headings[0], noun, "Value"])
        pairs = [(row, place) for row in page.rows for place in named[1:] if row[place] is not None]
        for number, (row, place) in enumerate(pairs, top + 1):
            is_total = isinstance(row[place], Shown) and isinstance(row[place].formula, tuple)
            key = "Total" if is_total or row[0] is None else row[0]
            for column, value in enumerate(
                [key, self._headings[place], row[place].value if is_total else row[place]]
            ):
                self._cell(number, left + column, value)

    def _as_declared(self, top, left):
        page, sheet = self._page, self._sheet
        if page.is_table_with_totals:
            columns = [{"header": str(heading)} for heading in self._headings]
            corner = top + len(page.rows), left + len(columns) - 1
            sheet.add_table(top, left, *corner, {"columns": columns, "total_row": True})
        sheet.write_row(top, left, self._headings)
        if banded := [left + page.header.index(heading) for heading in page.bands]:
            if len(banded) > 1:
                sheet.merge_range(top - 1, banded[0], top - 1, banded[-1], "")
            sheet.write(top - 1, banded[0], next(iter(page.bands.values())))
        for place, heading in enumerate(page.header):
            values = [row[place] for row in page.rows]
            merges = heading in page.merged_down and not page.is_table_with_totals
            first = 0
            for index, value in enumerate(values):
                if merges and value is not None and values[index + 1 : index + 2] == [value]:
                    continue
                if index > first:
                    sheet.merge_range(top + 1 + first, left + place, top + 1 + index, left + place, "")
                self._cell(top + 1 + first, left + place, value)
                first = index + 1

    def _cell(self, row, column, value, is_turned=False):
        if not isinstance(value, Shown):
            self._sheet.write(row, column, value)
        elif value.formula is None:
            self._sheet.write(
                row, column, value.value, self._book.add_format({"num_format": value.number_format})
            )
        else:
            formula = value.formula
            if isinstance(formula, tuple):
                ends = [
                    (row, column - back) if is_turned else (row - back, column) for back in (formula[1], 1)
                ]
                formula = f"={formula[0]}({':'.join(xl_rowcol_to_cell(*end) for end in ends)})"
            self._sheet.write_formula(row, column, formula, None, value.value)
