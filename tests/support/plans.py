"""A workbook that a planner keeps: solved, edited, checked and replanned in place."""

import openpyxl

from staffplan.actions import actuals, checking, comparing, replanning, solving
from staffplan.actions.books import FileBook
from staffplan.actions.job import Job
from tests.support.books import table


class Planner:
    def __init__(self, path, **settings):
        self.path, self.settings = path, settings

    def solve(self):
        return self._act(solving.solve)

    def replan(self, when, **settings):
        return self._act(replanning.replan, str(when), **settings)

    def check(self):
        return checking.check(FileBook(self.path), Job())

    def compare(self, *arguments):
        return self._act(comparing.compare, *arguments)

    def lay_out_actuals(self):
        return self._act(actuals.lay_out_actuals)

    def rows(self, sheet, key):
        return table(self.path, sheet, key)[1:]

    def grid(self, sheet="Plan Hours", key="Worker"):
        headings, *rows = table(self.path, sheet, key)
        return {row[0]: dict(zip(headings[1:], row[1:], strict=True)) for row in rows}

    def edit(self, sheet, changes):
        """`changes` maps (key…, heading) to a value or to a function of the old one.

        Returns the last cell.
        """
        book = openpyxl.load_workbook(self.path)
        rows = list(book[sheet].rows)
        headings = [cell.value for cell in next(row for row in rows if row[0].value in _KEYS)]
        for (*key, heading), value in changes.items():
            row = next(row for row in rows if [cell.value for cell in row[: len(key)]] == key)
            cell = row[headings.index(heading)]
            cell.value = value(cell.value) if callable(value) else value
        book.save(self.path)
        return cell.coordinate

    def add(self, sheet, *rows):
        book = openpyxl.load_workbook(self.path)
        for row in rows:
            book[sheet].append(row)
        book.save(self.path)

    def put(self, sheet, rows):
        book = openpyxl.load_workbook(self.path)
        if sheet in book:
            del book[sheet]
        page = book.create_sheet(sheet)
        for row in rows:
            page.append(row)
        book.save(self.path)

    def _act(self, act, *arguments, **settings):
        return act(FileBook(self.path, self.path), Job(self.settings | settings), *arguments)


_KEYS = ("Worker", "Week", "Period", "Setting", "Jobholder", "Product", "Contract", "Who", "Process", "Task")
