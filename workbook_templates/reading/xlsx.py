"""The cells of an .xlsx or .xlsm file, streamed: only the sheets and texts that are needed cost anything.

openpyxl would load every text of every sheet first, and shows a formula that was never calculated as a blank.
"""

import re
import zipfile
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from ..layout import FORMAT_NAME, RESULT_NAME
from ..package import MAIN, Element, Package
from .source import UNCALCULATED, Budget, Cell, Cells, Unreadable, gather

_TEXT_ENDS = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si\s*/>")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_CHUNK, _LONGEST_TEXT = 1 << 20, 1 << 22


class _Shared(NamedTuple):
    place: int


class XlsxSource:
    """`is_native` is false for Strict Open XML, which can be read but not added to."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._package = package = Package(archive)
        self._book = package.related("", "officeDocument") or "xl/workbook.xml"
        book, self._budget = package.peek(self._book), Budget()
        parts = {link.get("Id"): part for link, part in package.relationships(self._book)}
        self._parts = {
            sheet.get("name", ""): parts.get(
                next(str(v) for k, v in sheet.attrib.items() if str(k).endswith("}id"))
            )
            for sheet in book.iterfind("{*}sheets/{*}sheet")
        }
        self.sheet_names, self.is_native = list(self._parts), book.tag == f"{MAIN}workbook"
        if not self.sheet_names:
            raise ValueError("no sheets")
        names = list(book.iterfind("{*}definedNames/{*}definedName"))
        scopes = [name.get("localSheetId") for name in names if name.get("name") == RESULT_NAME]
        self.result_sheets = [sheet for place, sheet in enumerate(self.sheet_names) if str(place) in scopes]
        self.format_stamp = next((name.text for name in names if name.get("name") == FORMAT_NAME), None)
        from_1904 = any(entry.get("date1904") in ("1", "true") for entry in book.iterfind("{*}workbookPr"))
        self._epoch, self._time_formats = MAC_EPOCH if from_1904 else WINDOWS_EPOCH, self._find_time_formats()
        self._texts: dict[int, str] = {}

    def cells(self, sheet: str, most_rows: int) -> Cells:
        if (part := self._parts[sheet]) is None:
            return {}
        self._budget.spend(self._package.size(part), sheet)
        rows = gather(self._stream(part), sheet, most_rows)
        wanted = {
            value.place for row in rows.values() for value in row.values() if isinstance(value, _Shared)
        }
        self._load_texts(wanted - self._texts.keys(), sheet)
        for row in rows.values():
            row.update(
                {
                    column: self._texts[value.place]
                    for column, value in row.items()
                    if isinstance(value, _Shared)
                }
            )
        return rows

    def _stream(self, part: str) -> Iterator[Cell]:
        row, column = 0, -1
        with self._package.open_xml(part) as file:
            for _, element in etree.iterparse(file, tag=("{*}c", "{*}row"), resolve_entities=False):
                if element.tag.endswith("w"):
                    row, column = int(element.get("r") or row + 1), -1
                    while element.getprevious() is not None:
                        del element.getparent()[0]
                elif place := element.get("r"):
                    letters = place.rstrip("0123456789")
                    row, column = int(place[len(letters) :]) - 1, column_index_from_string(letters) - 1
                else:
                    row, column = int(element.getparent().get("r") or row + 1) - 1, column + 1
                if column >= 0 and len(element) and (value := self._value(element)) is not None:
                    yield row, column, value
                if column > 16_384:
                    raise ValueError("too many columns")
                if column < 0:
                    element.clear()

    def _value(self, cell: Element) -> object:
        kind, children = cell.get("t", "n"), {child.tag.rpartition("}")[2]: child for child in cell}
        if "is" in children:
            return _text(children["is"])
        if not (raw := children["v"].text if "v" in children else None):
            return UNCALCULATED if "f" in children and not (kind == "str" and "v" in children) else None
        match kind:
            case "s":
                return _Shared(int(raw))
            case "e":
                return Unreadable.error(raw)
            case "b":
                return raw.strip() in ("1", "true")
            case "d":
                return from_ISO8601(raw)
            case "n":
                return self._number(float(raw), cell.get("s"))
        return _unescaped(raw)

    def _number(self, number: float, style: str | None) -> object:
        if style not in self._time_formats or not 0 <= number < 2_900_000:
            return int(number) if number.is_integer() else number
        moment = from_excel(number, self._epoch, timedelta=self._time_formats[style])
        # 37:30 shown without brackets is still a length of time, not a day in 1900.
        return from_excel(number, timedelta=True) if isinstance(moment, datetime) and number < 60 else moment

    def _find_time_formats(self) -> dict[str | None, bool]:
        """The styles that show a date or a time, and for each whether it is a length of time."""
        if (part := self._package.related(self._book, "styles")) is None or part not in self._package:
            return {}
        styles = self._package.peek(part)
        codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        codes |= {
            entry.get("numFmtId", ""): entry.get("formatCode", "")
            for entry in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        lengths = {
            number: is_timedelta_format(code) for number, code in codes.items() if is_date_format(code)
        }
        used = (entry.get("numFmtId") for entry in styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(place): lengths[number] for place, number in enumerate(used) if number in lengths}

    def _load_texts(self, wanted: set[int], sheet: str) -> None:
        """All sheets share one list of texts. Those of other sheets are counted past, not parsed."""
        if not wanted:
            return
        first, rest, last = 0, b"", max(wanted)
        with self._package.open_xml(self._package.related(self._book, "sharedStrings") or "") as file:
            while first <= last:
                if not (chunk := file.read(_CHUNK)) or len(rest) > _LONGEST_TEXT:
                    raise ValueError("a text is missing")
                *pieces, rest = _TEXT_ENDS.split(rest + chunk)
                for place in wanted.intersection(range(first, first + len(pieces))):
                    self._budget.spend(len(piece := pieces[place - first]), sheet)
                    body = re.search(rb"<(?:\w+:)?si\b[^>]*>(.*)", piece, re.DOTALL)
                    plain = re.sub(rb"<(/?)\w+:", rb"<\1", body[1]) if body else b""
                    self._texts[place] = _text(etree.fromstring(b"<si>%s</si>" % plain))
                first += len(pieces)


def _text(item: Element) -> str:
    """Without the pronunciation that Japanese texts carry."""
    return _unescaped(
        "".join(part.text or "" for path in ("{*}t", "{*}r/{*}t") for part in item.iterfind(path))
    )


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)).encode("utf-8", "replace").decode(), text)
