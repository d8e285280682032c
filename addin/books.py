"""What an action needs of a workbook, and how a file provides it."""

import contextlib
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

from staffplan.workbook_templates.problems import refusal
from staffplan.workbook_templates.reading.file_source import FileSource, open_file
from staffplan.workbook_templates.reading.source import Source
from staffplan.workbook_templates.sheets import Sheet
from staffplan.workbook_templates.writing.copies import copied_sheets
from staffplan.workbook_templates.writing.files import check_writable, replacing
from staffplan.workbook_templates.writing.graft import graft
from staffplan.workbook_templates.writing.render import render


class Book(Protocol):
    """`output` is the file that was written, if any, and `remark` what the user should know of it."""

    output: Path | None
    remark: str

    def open(self, to_write: bool) -> AbstractContextManager[Source]: ...

    def write(self, sheets: Sequence[Sheet]) -> None: ...


class FileBook:
    def __init__(self, path: Path, target: Path | None = None) -> None:
        self._path, self._target = path, target or default_output(path)
        self.output: Path | None = None
        self.remark = ""

    @contextlib.contextmanager
    def open(self, to_write: bool) -> Iterator[FileSource]:
        with open_file(self._path) as self._source:
            if to_write:
                check_suffix(self._target, default_output(self._path).suffix)
                check_writable(self._target)
                if not self._source.is_native and self._target.exists() and self._target.samefile(self._path):
                    raise refusal(
                        f"Results cannot be added to {self._path.name} in its "
                        "format. Write them to a new file."
                    )
            yield self._source

    def write(self, sheets: Sequence[Sheet]) -> None:
        with replacing(self._target) as file:
            if self._source.is_native:
                with self._path.open("rb") as original:
                    graft(original, sheets, file)
            else:
                file.write(render([*sheets, *copied_sheets(self._source.read)]))
                self.remark = (
                    f"Results cannot be added to {self._path.name} in its format, so they are in a new "
                    ".xlsx, with a copy of the inputs' values."
                )
        self.output = self._target


def default_output(path: Path) -> Path:
    suffix = ".xlsm" if path.suffix.lower() == ".xlsm" else ".xlsx"
    return path.parent / f"{path.stem.removesuffix('.plan')}.plan{suffix}"


def check_suffix(path: Path, suffix: str) -> None:
    if path.suffix.lower() != suffix and not path.is_dir():
        raise refusal(f"Excel would not open {path.name}. Give it the ending {suffix}.")
