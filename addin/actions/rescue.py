"""A plan that was found is never lost: what cannot go where it should goes to the nearest place that can."""

import contextlib
import itertools
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from staffplan.workbook_templates.schema.errors import refusal
from staffplan.workbook_templates.writing.files import NotWritten, Superseded, replacing

from ..system.folders import data_folder, documents_folder


def write_or_rescue(
    content: bytes, target: Path, source: Path, unless_changed_from: bytes | None = None
) -> tuple[Path, str]:
    """Where it went, and a warning if that is not `target`. `source` is the workbook it was made from."""
    try:
        with replacing(target, unless_changed_from) as file:
            file.write(content)
    except NotWritten as error:
        trouble = f"{target} could not be written ({error.reason}), and is left as it is."
        path = rescue(content, target.name, trouble, [target.parent, source.parent])
        return path, f"{trouble} The results are in {path} instead."
    return target, ""


def rescue(content: bytes, name: str, trouble: str, near: Sequence[Path] = ()) -> Path:
    """Never replaces a file. If no folder takes it, raises an InputError that begins with `trouble`."""
    for folder in itertools.chain(near, _last_resorts()):
        with contextlib.suppress(NotWritten):
            return write_new(content, _rescued_names(folder / name))
    raise refusal(f"{trouble} No other folder would take the results. Make room on the disk, and try again.")


def write_new(content: bytes, names: Iterable[Path]) -> Path:
    """Under the first of these names that is free. Raises NotWritten."""
    for path in itertools.filterfalse(os.path.lexists, names):
        with contextlib.suppress(Superseded):  # another run took the name first
            with replacing(path, unless_changed_from=b"") as file:
                file.write(content)
            return path
    raise ValueError("No name is free.")


def _last_resorts() -> Iterator[Path]:
    for folder in (documents_folder(), data_folder() / "rescued"):
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
        yield folder
    with contextlib.suppress(OSError):  # a full disk has none
        yield Path(tempfile.gettempdir())


def _rescued_names(path: Path) -> Iterator[Path]:
    """Unlike any name that a batch gives, and ending as a plan does, so that a batch passes over them."""
    stem = path.stem.removesuffix(".plan")[:60]  # the name's length may have been the trouble
    for number in itertools.chain([""], (f" {number}" for number in itertools.count(2))):
        yield path.with_name(f"{stem} (rescued{number}).plan{path.suffix}")
