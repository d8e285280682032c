"""The cells of an .xlsx or .xlsm file."""

import contextlib
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from ..layout import FORMAT_NAME, RESULT_NAME
from ..problems import InputError, refusal
from .source import UNCALCULATED, Cells, Unreadable

_MOST_BYTES = 500_000_000
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


class _Parser(WorkSheetParser):
    """openpyxl's own rows pad every gap, and show a formula that was never calculated as a blank."""

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        if cell["data_type"] == "e":
            cell["value"] = Unreadable.error(cell["value"])
        elif cell["value"] is None and element.find(FORMULA_TAG) is not None:
            is_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            cell["value"] = None if is_empty_text else UNCALCULATED
        return cell


class FileSource:
    def __init__(self, book: Any, path: Path) -> None:
        self._book, self._path = book, path
        self._bytes_read = 0
        self.sheet_names = list(book.sheetnames)
        self.result_sheets = [sheet.title for sheet in book.worksheets if RESULT_NAME in sheet.defined_names]
        stamp = book.defined_names.get(FORMAT_NAME)
        self.format_stamp: str | None = stamp and stamp.attr_text

    def cells(self, sheet: str) -> Cells:
        book = self._book
        worksheet = book[sheet]
        if worksheet not in book.worksheets:
            return {}
        self._bytes_read += book._archive.getinfo(worksheet._worksheet_path).file_size
        if self._bytes_read > _MOST_BYTES:
            raise refusal("The input sheets hold more than 500 MB. Move other data off them.", sheet)
        rows = {}
        with _plain_errors(self._path), worksheet._get_source() as xml:
            formats = {"date_formats": book._date_formats, "timedelta_formats": book._timedelta_formats}
            for number, cells in _Parser(xml, worksheet._shared_strings, True, book.epoch, **formats).parse():
                if filled := {
                    cell["column"] - 1: cell["value"] for cell in cells if cell["value"] is not None
                }:
                    rows[number - 1] = filled
        return rows


@contextlib.contextmanager
def open_file(path: Path) -> Iterator[FileSource]:
    with contextlib.ExitStack() as stack:
        with _plain_errors(path):
            file = stack.enter_context(path.open("rb"))
            if file.read(4) == _COMPOUND_FILE:
                raise refusal(
                    f"{path.name} has a password or is in the old .xls format. Save "
                    "it as .xlsx, without a password."
                )
            if path.suffix.lower() in (".xlsb", ".ods") or not zipfile.is_zipfile(file):
                raise refusal(
                    f"{path.name} is not an .xlsx or .xlsm workbook, or is damaged. "
                    "Open it in Excel and save it as .xlsx."
                )
            source = FileSource(
                openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False), path
            )
        yield source


@contextlib.contextmanager
def _plain_errors(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about features that openpyxl would drop if it saved
            yield
    except InputError:
        raise
    except FileNotFoundError:
        raise refusal(f"There is no file {path}. Check the name and the folder.") from None
    except IsADirectoryError:
        raise refusal(f"{path} is a folder. Name a workbook in it.") from None
    except PermissionError:
        raise refusal(
            f"{path} cannot be opened. Close it in other programs, and check that you may read it."
        ) from None
    except Exception as error:  # a damaged file can make the parser raise nearly anything
        raise refusal(
            f"{path.name} is damaged or is not a workbook. Open it in Excel and save it again as .xlsx."
        ) from error
