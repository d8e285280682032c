"""What an action needs of a workbook, from one that is open in Excel."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from staffplan.workbook_templates.reading.live_source import LiveSource
from staffplan.workbook_templates.sheets import Sheet


class LiveBook:
    """The sheets wait in `written` until the progress window is closed."""

    output: Path | None = None
    remark = ""

    def __init__(self, book: Any) -> None:
        self.source = LiveSource(book)
        self.written: list[Sheet] = []

    def open(self, to_write: bool) -> contextlib.nullcontext[LiveSource]:
        return contextlib.nullcontext(self.source)

    def write(self, sheets: Sequence[Sheet]) -> None:
        self.written += sheets
