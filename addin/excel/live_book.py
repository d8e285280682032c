"""What an action needs of a workbook, from one that is open in Excel."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from staffplan.workbook_templates.reading.sources.live import LiveSource
from staffplan.workbook_templates.sheets.description import Sheet


class LiveBook:
    """The sheets wait in `written` until the progress window is closed."""

    output: Path | None = None

    def __init__(self, book: Any) -> None:
        self.source = LiveSource(book)
        self.written: list[Sheet] = []
        self.remarks: list[str] = []
        self.warnings: list[str] = []

    def open(self, to_write: bool) -> LiveSource:
        return self.source

    def keep(self, sheets: Sequence[str]) -> None:
        """An open workbook keeps them all."""

    def write(self, sheets: Sequence[Sheet]) -> None:
        self.written += sheets
