"""Open a workbook file of any format, known by its content. Whatever goes wrong becomes a plain message."""

import contextlib
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from ..problems import InputError, refusal
from .source import Cells
from .xlsx import XlsxSource

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "Encrypt".encode("utf-16-le")


class FileSource:
    """`read` holds the cells of each sheet that was asked for."""

    def __init__(self, inner: Any, path: Path) -> None:
        self._inner, self._path = inner, path
        self.sheet_names: list[str] = inner.sheet_names
        self.result_sheets: list[str] = inner.result_sheets
        self.format_stamp: str | None = inner.format_stamp
        self.is_native: bool = inner.is_native
        self.read: dict[str, Cells] = {}

    def cells(self, sheet: str, most_rows: int) -> Cells:
        if sheet not in self.read:
            with _plain_errors(self._path):
                self.read[sheet] = self._inner.cells(sheet, most_rows)
        return self.read[sheet]


@contextlib.contextmanager
def open_file(path: Path) -> Iterator[FileSource]:
    with contextlib.ExitStack() as stack:
        with _plain_errors(path):
            source = FileSource(_by_content(path, stack.enter_context(path.open("rb"))), path)
        yield source


def _by_content(path: Path, file: IO[bytes]) -> object:
    is_compound = file.read(4) == _COMPOUND_FILE
    archive = None if is_compound else zipfile.ZipFile(file)
    if archive and not {"content.xml", "xl/workbook.bin", "encrypted-package"} & set(archive.namelist()):
        return XlsxSource(archive)
    from . import other_formats  # slow to import, and seldom needed

    if archive:
        return (
            other_formats.XlsbSource(path, archive)
            if "xl/workbook.bin" in archive.namelist()
            else other_formats.OdsSource(archive)
        )
    try:
        return other_formats.XlsSource(path)
    except InputError:
        raise
    except Exception as error:
        if "encrypted" in str(error) or _ENCRYPTED in path.read_bytes():
            raise NotImplementedError("encrypted") from error
        raise


@contextlib.contextmanager
def _plain_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except FileNotFoundError:
        raise refusal(f"There is no file {path}. Check the name and the folder.") from None
    except IsADirectoryError:
        raise refusal(f"{path} is a folder. Name a workbook in it.") from None
    except PermissionError:
        raise refusal(
            f"{path} is locked or not yours to read. Close it in other programs, and check its permissions."
        ) from None
    except BaseException as error:  # a damaged file can make a parser raise nearly anything
        if "encrypted" in str(error):
            raise refusal(
                f"{path.name} is encrypted. Open it, remove its password or label, and save it again."
            ) from None
        raise refusal(
            f"{path.name} is damaged or is not a workbook. Open it in Excel and save it again as .xlsx."
        ) from error
