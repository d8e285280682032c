"""The cells of .xls, .xlsb and .ods files. Results cannot be added to these, so they go to a new .xlsx."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import IO

import xlrd
from lxml import etree
from python_calamine import CalamineWorkbook

from ..package import Element, Package
from ..problems import refusal
from .source import UNCALCULATED, Budget, Cell, Cells, Unreadable, gather

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_LARGEST_SPAN = 20_000_000


class _Foreign:
    is_native, format_stamp = False, None
    result_sheets: Sequence[str] = ()


class XlsSource(_Foreign):
    def __init__(self, path: Path) -> None:
        Budget().spend(path.stat().st_size, None)
        self._book = xlrd.open_workbook(
            file_contents=path.read_bytes(), on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.sheet_names = self._book.sheet_names()

    def cells(self, sheet: str, most_rows: int) -> Cells:
        return gather(self._stream(sheet), sheet, most_rows)

    def _stream(self, sheet: str) -> Iterator[Cell]:
        for row, cells in enumerate(self._book.sheet_by_name(sheet).get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield row, column, Unreadable.error(xlrd.error_text_from_code.get(cell.value))
                elif cell.ctype == xlrd.XL_CELL_DATE:
                    is_a_day = cell.value > 10_000
                    yield (
                        row,
                        column,
                        xlrd.xldate_as_datetime(cell.value, self._book.datemode)
                        if is_a_day
                        else _duration(cell.value),
                    )
                elif cell.value != "":
                    yield row, column, bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


class XlsbSource(_Foreign):
    """calamine shows an error as a blank and fills every gap, so the records are looked over first."""

    _ROW, _ERRORS, _VALUES, _SHEET = 0, (3, 11), range(2, 12), 156

    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self._archive, self._budget, book = archive, Budget(), "xl/workbook.bin"
        self._budget.spend(
            sum(info.file_size for info in archive.infolist() if "/" not in info.filename[3:]), None
        )
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(path.read_bytes()))
        self.sheet_names = self._book.sheet_names
        parts = {link.get("Id"): part for link, part in Package(archive).relationships(book)}
        links = [
            body[12 : 12 + 2 * body[8]].decode("utf-16-le")
            for kind, body in _records(archive.open(book))
            if kind == self._SHEET
        ]
        self._parts = dict(zip(self.sheet_names, map(parts.__getitem__, links), strict=True))

    def cells(self, sheet: str, most_rows: int) -> Cells:
        self._budget.spend(self._archive.getinfo(self._parts[sheet]).file_size, sheet)
        rows = gather(self._filled(sheet), sheet, most_rows)
        if rows and (max(rows) + 1) * max(max(row) + 1 for row in rows.values()) > _LARGEST_SPAN:
            raise refusal(
                "This sheet has a value very far from its table. Delete it, or save as .xlsx.", sheet
            )
        values = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        return {r: {c: error or values[r][c] for c, error in row.items()} for r, row in rows.items()}

    def _filled(self, sheet: str) -> Iterator[Cell]:
        row = 0
        for kind, body in _records(self._archive.open(self._parts[sheet])):
            if kind == self._ROW:
                row = struct.unpack_from("<I", body)[0]
            elif kind in self._VALUES:
                error = kind in self._ERRORS and Unreadable.error(xlrd.error_text_from_code.get(body[8]))
                yield row, struct.unpack_from("<I", body)[0], error


class OdsSource(_Foreign):
    """One file holds all the sheets, so it is read through for each."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._package = Package(archive)
        if b"encryption-data" in self._package.read("META-INF/manifest.xml", 1 << 20):
            raise NotImplementedError("encrypted")
        Budget().spend(self._package.size("content.xml"), None)
        self.sheet_names = list(dict.fromkeys(sheet for sheet, _ in self._rows()))

    def cells(self, sheet: str, most_rows: int) -> Cells:
        return gather(self._stream(sheet), sheet, most_rows)

    def _rows(self) -> Iterator[tuple[str, Element]]:
        with self._package.open_xml("content.xml") as file:
            for _, row in etree.iterparse(file, tag=f"{_TABLE}table-row", resolve_entities=False):
                yield next(row.iterancestors(f"{_TABLE}table")).get(f"{_TABLE}name"), row
                row.clear()
                while row.getprevious() is not None:
                    del row.getparent()[0]

    def _stream(self, sheet: str) -> Iterator[Cell]:
        first = 0
        for element in (row for name, row in self._rows() if name == sheet):
            filled, column = [], 0
            for cell in element:
                end = min(column + int(cell.get(f"{_TABLE}number-columns-repeated", 1)), 16_384)
                if (value := _ods_value(cell)) is not None:
                    filled += [(place, value) for place in range(column, end)]
                column = end
            last = first + int(element.get(f"{_TABLE}number-rows-repeated", 1))
            yield from ((row, *cell) for row in (range(first, last) if filled else ()) for cell in filled)
            first = last


def _ods_value(cell: Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency"):
        return float(cell.get(f"{_OFFICE}value", ""))
    if kind == "date":
        return datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", ""))
    if kind == "time" and (
        parts := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{_OFFICE}time-value", ""))
    ):
        return timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    for gap in cell.iter(f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        gap.text = " "
    paragraphs = ["".join(map(str, paragraph.itertext())) for paragraph in cell.iterfind(f"{_TEXT}p")]
    if "error" in cell.attrib.values():
        return Unreadable.error(" ".join(paragraphs))
    return " ".join(paragraphs) or (
        UNCALCULATED if cell.get(f"{_TABLE}formula") and not paragraphs and not kind else None
    )


def _duration(days: float) -> timedelta:
    return timedelta(seconds=round(days * 86_400))


def _records(file: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    def number(first: bytes) -> int:
        return first[0] if first[0] < 128 else first[0] - 128 + 128 * number(file.read(1))

    with file:
        while first := file.read(1):
            yield number(first), file.read(number(file.read(1)))
