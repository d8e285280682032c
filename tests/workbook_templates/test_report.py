import zipfile

import openpyxl
import pytest

from staffplan import InputError, solve_workbook
from staffplan.solver_core.solving.model import Table
from staffplan.workbook_templates.sheets import look
from tests.support.books import save, small_book, summary, table
from tests.support.tools import new_validator_errors


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plan")
    solve_workbook(save(small_book(), folder / "book.xlsx"), settings={"Currency": "€", "Rolling weeks": 3})
    return folder / "book.plan.xlsx"


def test_the_results_come_first_with_their_fixed_headings(plan):
    assert openpyxl.load_workbook(plan).sheetnames[:5] == [
        "Plan Summary",
        "Plan Hours",
        "Plan Holidays",
        "Plan Tasks",
        "Plan Cover",
    ]
    assert table(plan, "Plan Hours", "Worker")[0][:7] == ["Worker", 1, 2, 3, 4, 5, "Total"]
    assert table(plan, "Plan Holidays", "Worker")[0] == ["Worker", "Holiday", "First week", "Last week"]
    assert table(plan, "Plan Tasks", "Week")[0] == ["Week", "Category", "Task", "Hours"]
    assert table(plan, "Plan Cover", "Week")[0] == ["Week", "Task", "Required", "Staff", "Temporary"]


def test_the_summary_breaks_its_pages_between_sections(plan):
    sheet = openpyxl.load_workbook(plan)["Plan Summary"]
    heading = sheet.cell(sheet.row_breaks.brk[0].id + 2, 1)
    assert heading.value and (heading.font.bold, heading.font.size) == (True, look.SECTION.size)


def test_the_sheets_agree_with_each_other(plan):
    hours, cover = table(plan, "Plan Hours", "Worker")[1:], table(plan, "Plan Cover", "Week")[1:]
    assert [(row[0], sum(row[1:6])) for row in hours] == [("W1", pytest.approx(100)), (7, pytest.approx(90))]
    assert [row[3] for row in cover] == pytest.approx(
        [sum(row[week] for row in hours) for week in range(1, 6)]
    )
    assert 10 * sum(row[4] for row in cover) == pytest.approx(summary(plan)["Total cost"]) == 150


def test_holidays_are_marked_in_the_grid(plan):
    sheet = openpyxl.load_workbook(plan)["Plan Hours"]
    marked = [
        (sheet.cell(c.row, 1).value, c.column - 1, c.value)
        for row in sheet
        for c in row
        if '"H"' in c.number_format
    ]
    assert marked == [
        (worker, first, 0) for worker, _, first, _ in table(plan, "Plan Holidays", "Worker")[1:]
    ]


def test_the_summary_speaks_plainly(plan):
    text = " ".join(summary(plan))
    assert "costs €150" in text and "No plan can do better" in text
    assert "Kitchen needs 15 temporary hours" in text
    assert "The rolling average is off, because nothing is entered for Rolling average" in text


def test_the_chart_is_native_and_the_format_is_stamped(plan):
    with zipfile.ZipFile(plan) as archive:
        chart = archive.read("xl/charts/chart1.xml")
    assert b"<c:barChart>" in chart and b"<c:lineChart>" in chart and b"'Plan Weekly'!$E$5:$E$9" in chart
    assert openpyxl.load_workbook(plan).defined_names["Staffplan_Format"].attr_text == "1"


@pytest.mark.parametrize("name", ['=HYPERLINK("x","y")', "Sheet1!A1", "<b>&\"é'"])
@pytest.mark.slow
def test_the_planners_text_stays_text(tmp_path, name):
    sheets = small_book()
    sheets["Tasks"].append([name, 5])
    for sheet, figure in (("Efficiency", 1), ("Demand", 2)):
        sheets[sheet] = [[*row, figure if index else name] for index, row in enumerate(sheets[sheet])]
    book = openpyxl.load_workbook(save(sheets, tmp_path / "book.xlsx", Staff_A2=name))
    for cell in (cell for sheet in book for row in sheet for cell in row if cell.value == name):
        cell.data_type = "s"
    book.save(tmp_path / "book.xlsx")
    solve_workbook(tmp_path / "book.xlsx", tmp_path / "plan.xlsx")
    assert table(tmp_path / "plan.xlsx", "Plan Hours", "Worker")[1][0] == name
    assert not any(
        cell.data_type == "f"
        for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx")
        for row in sheet
        for cell in row
    )
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as archive:
        assert (
            b"<c:title><c:tx><c:rich>" in archive.read("xl/charts/chart3.xml").partition(b"<c:plotArea>")[0]
        )
    assert not new_validator_errors(tmp_path / "plan.xlsx", tmp_path / "book.xlsx")


def test_a_planners_own_sheet_is_not_replaced(tmp_path):
    with pytest.raises(InputError, match="Rename the sheet"):
        solve_workbook(save(small_book() | {"plan hours": [["mine"]]}, tmp_path / "book.xlsx"))
    assert [path.name for path in tmp_path.iterdir()] == ["book.xlsx"]


def test_a_shortfall_that_shows_as_zero_is_not_marked():
    cover = Table(["Task", "Temporary"], [["A", 0], ["B", 0.001], ["C", 0.1]])
    sheet = look.list_sheet("Plan Cover", "", cover, {}, {}, "Temporary")
    assert [line.styles[1].fill == look.CAUTION for line in sheet.lines[-3:]] == [False, False, True]
