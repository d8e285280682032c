"""A clean workbook as a planner might have typed it."""

import random
from datetime import datetime, timedelta

import xlsxwriter

_HOURS = {
    "Annual hours",
    "Min weekly hours",
    "Max weekly hours",
    "Min hours",
    "Max hours",
    "Hours",
    "Kitchen",
}
_MONEY = {"Wage", "Temporary cost", "Overtime cost 1", "Holding cost", "Backorder cost", "Training cost"}
_LABELS = {"Week", "Period", "Earliest", "Latest", "From", "To"}
_NAMES = {"Worker", "Jobholder"}
# A name keeps the spelling of the sheet that lists it.
_REFERENCES = {
    ("Staff", "Category"),
    ("Holidays", "Who"),
    ("Week types", "Who"),
    ("Unit times", "Product"),
    ("Contracts", "Stage"),
    ("Workload", "Process"),
    ("Settings", "Setting"),
}


def with_dates(sheets):
    """Weeks and periods as days, from Monday 4 January 2027."""
    return {
        name: [
            header,
            *(
                [
                    datetime(2026, 12, 28) + timedelta(weeks=v) if h in _LABELS else v
                    for h, v in zip(header, row, strict=False)
                ]
                for row in rows
            ),
        ]
        for name, (header, *rows) in sheets.items()
    }


def save_untidy(sheets, path, seed):
    rng = random.Random(seed)
    with xlsxwriter.Workbook(
        path, {"date_1904": rng.random() < 0.5, "default_date_format": "dd/mm/yyyy"}
    ) as book:
        book.add_worksheet("My notes").write_row(0, 0, ["Worker", "Week", "=1/0"])
        for name in rng.sample(list(sheets), len(sheets)):
            _Page(book, name, sheets[name], rng).write()
    return path


class _Page:
    def __init__(self, book, name, rows, rng):
        self._book, self._name, self._rng = book, name, rng
        self._header, *self._rows = rows
        self._page = book.add_worksheet(self._respelt(name))

    def write(self):
        rng, page, header = self._rng, self._page, self._header
        row, left = rng.choice([0, 3, 11]), rng.choice([0, 0, 2])
        if row:
            page.merge_range(0, left, 0, left + 2, rng.choice([self._name, "Plan for next year"]))
            page.write(1, left, f"Note: ask before changing a {header[0]}.")
        # Years, tasks and products keep their order, which is the order of the results.
        columns = [*header, *rng.sample(["Notes", "Total", None], rng.randint(0, 2))]
        if self._name not in ("Workload", "Current staff"):
            rng.shuffle(columns)
        merged = rng.random() < 0.3
        for column, heading in enumerate(columns, left):
            keeps_spelling = self._name == "Demand" and heading == "Kitchen"
            shown = heading if keeps_spelling or not isinstance(heading, str) else self._respelt(heading)
            if merged and heading:
                page.merge_range(row, column, row + 1, column, "")
            page.write(row, column, shown)
        row += merged
        for values in self._rows:
            row += rng.choice([1, 1, 1, 2])
            page.set_row(row, None, None, {"hidden": rng.random() < 0.2})
            cells = dict(zip(header, values, strict=False)) | {
                "Notes": rng.choice([None, "ask Zoë"]),
                "Total": 12,
            }
            for column, heading in enumerate(columns, left):
                if cells.get(heading) is not None:
                    self._write_cell(row, column, heading, cells[heading], values[0])
        if rng.random() < 0.5:
            page.write_row(row + 1, left, ["Total" if heading == header[0] else 999 for heading in columns])

    def _write_cell(self, row, column, heading, value, key):
        rng, page = self._rng, self._page
        is_time = heading in _HOURS and self._name != "Efficiency" and not isinstance(value, str)
        if is_time and rng.random() < 0.2:
            page.write_number(row, column, value / 24, self._book.add_format({"num_format": "[h]:mm"}))
        elif isinstance(value, int | float) and rng.random() < 0.2:
            page.write_formula(row, column, f"={value}+0", None, value)
        else:
            page.write(row, column, rng.choice(self._spellings(heading, value, key, is_time)))

    def _spellings(self, heading, value, key, is_time):
        if isinstance(value, datetime):
            return [value, value, f"{value:%Y-%m-%d}", f"{value.day} {value:%b %Y}", f"{value:%d.%m.%Y}"]
        if value in ("yes", "x"):
            return ["Yes", True, "TRUE", "x", "X ", 1]
        if isinstance(value, str):
            return [
                self._respelt(value)
                if (self._name, heading) in _REFERENCES or heading == "Value"
                else f" {value}\u00a0"
            ]
        if heading in _NAMES | _LABELS:
            return [value, float(value), str(value), f" {value}"]
        forms = [
            value,
            f"{value}",
            f"{value} ".replace(".", ","),
            f"{value:,.2f}",
            f"{value:,}".replace(",", "\u00a0"),
        ]
        forms += [f"{int(value)}:{round(value % 1 * 60):02}", f"{value} h"] * is_time
        forms += [f"€ {value}", f"{value:,.2f} €", f"${value}"] * (heading in _MONEY)
        return forms + [f"{100 * value:g} %"] * (
            "share" in str(key) or "weight" in str(key) or self._name == "Efficiency"
        )

    def _respelt(self, text):
        return self._rng.choice([text, text.upper(), text.lower(), f"{text} ", text.replace(" ", "\u00a0")])
