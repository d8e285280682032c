"""A workbook that is open in Excel is read as its file is."""

import random

import openpyxl
import pytest
import xlwings
from openpyxl.styles import Font

from staffplan import InputError
from staffplan.workbook_templates.reading.inputs import read_inputs
from staffplan.workbook_templates.reading.sources.file import FileSource
from staffplan.workbook_templates.reading.sources.live import LiveSource
from staffplan.workbook_templates.sheets.how_read import HowRead
from tests.support.books import roomy_book, save, small_book
from tests.support.disguises import (
    DOUBTFUL,
    LABELS,
    UNDERSTOOD,
    labelled,
    save_disguised,
    times,
    uncalculated,
)


def outcome(source):
    try:
        inputs = read_inputs(source, {})
    except InputError as error:
        return error.problems, error.warnings
    return inputs.problem, HowRead.of(inputs)


def opened(excel, path):
    excel.documents.clear()
    document = excel.open(path)
    for sheet in openpyxl.load_workbook(path, data_only=True):
        document.results |= {(sheet.title, cell.coordinate): cell.value for row in sheet for cell in row}
    return LiveSource(xlwings.books[document.name])


@pytest.mark.parametrize("model", ["annual-hours", "contracts"])
@pytest.mark.slow
def test_any_mix_of_traits_is_read_alike(excel, tmp_path, model):
    # Excel calculates on loading, and openpyxl, which stands in for it, knows no East Asian format.
    understood, doubtful = (
        [t for t in own if t not in (uncalculated, times)] for own in (UNDERSTOOD, DOUBTFUL)
    )
    for seed in range(14):
        rng = random.Random(seed)
        traits = rng.sample(understood, 5) + rng.sample(doubtful, seed % 3 == 0)
        sheets = labelled(roomy_book(model), rng.choice(list(LABELS)))
        path = save_disguised(sheets, tmp_path / "book.xlsx", traits, seed)
        assert outcome(opened(excel, path)) == outcome(FileSource(path)), seed


def test_strikes_and_percentages_are_seen(excel, tmp_path):
    book = openpyxl.load_workbook(path := save(small_book(), tmp_path / "book.xlsx"))
    book["Staff"]["A3"].font = Font(strike=True)
    book["Tasks"]["B2"].number_format = "0%"
    book.save(path)
    problems, warnings = outcome(opened(excel, path))
    assert (problems, warnings) == outcome(FileSource(path))
    assert "percentage" in problems[0].message and "struck" in warnings[0].message


def test_a_local_name_for_the_general_format_is_no_date(excel, tmp_path):
    path = save(small_book(), tmp_path / "book.xlsx")
    source = opened(excel, path)
    for cell, name in zip(
        excel.active.cells["Staff"][2][2:], ["Standard", "Estándar", "Generale"], strict=False
    ):
        cell.number_format = name
    assert outcome(source) == outcome(FileSource(path))


@pytest.mark.slow
def test_check_lists_warnings_with_links_and_solve_stamps_the_format(excel, press, tmp_path):
    book = excel.open(save(small_book(), tmp_path / "book.xlsx"))
    press("Solve", book)
    book.cells["Staff"]["E1"] = "Max hours"
    press("Check", book)
    links = [cell.hyperlink.location for cell in book.cells["Plan Problems"]["B"] if cell.hyperlink]
    assert (links, excel.alerts, book.cells["Plan Summary"]["A3"].value) == (["'Staff'!E1"], [], None)
    press("Solve", book)
    assert book.cells.defined_names["Staffplan_Format"].attr_text == "2"
