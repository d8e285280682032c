from tests.support.books import save, small_book


def test_add_sheet_lays_one_out_once(excel, press, tmp_path):
    book = excel.open(save(small_book(), tmp_path / "book.xlsx"))
    press("Previous hours", book)
    assert (excel.alerts, book.active, book.cells.sheetnames[-1]) == ([], "Previous hours", "Previous hours")
    book.cells["Previous hours"]["A5"] = "W1"
    press("Previous hours", book)
    assert "already there" in str(excel.alerts) and book.cells["Previous hours"]["A5"].value == "W1"
