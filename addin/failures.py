"""Unexpected failures go to a log file; the user gets one plain sentence."""

import tempfile
import traceback
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

from .folders import data_folder


def log_failure(error: BaseException) -> str:
    """Returns the message for the user."""
    entry = (
        f"{datetime.now():%Y-%m-%d %H:%M:%S} Staffplan "
        f"{version('staffplan')}\n{''.join(traceback.format_exception(error))}\n"
    )
    for folder in (data_folder(), Path(tempfile.gettempdir())):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with (folder / "staffplan.log").open("a", encoding="utf-8") as log:
                log.write(entry)
        except OSError:
            continue
        return (
            "Staffplan met a fault of its own. Your inputs are unchanged. The "
            f"details are in {folder / 'staffplan.log'}"
        )
    return f"Staffplan met a fault of its own. Your inputs are unchanged.\n{entry}"
