"""Write a file whole or not at all."""

import contextlib
import hashlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ..schema.errors import refusal


class Superseded(Exception):
    """The file that was to be replaced has been saved since it was looked at, or is open now."""


def digest_of(file: Path | bytes) -> bytes:
    """Empty where there is no such file to be read."""
    if isinstance(file, bytes):
        return hashlib.sha256(file).digest()
    try:
        with file.open("rb") as opened:
            return hashlib.file_digest(opened, "sha256").digest()
    except OSError:
        return b""


def check_writable(path: Path) -> None:
    """Find out before a long solve what would stop the write after it."""
    if path.is_dir():
        raise refusal(f"{path} is a folder. Name the file to write.")
    if not path.parent.is_dir():
        raise refusal(f"There is no folder {path.parent}. Create it, or write elsewhere.")
    if not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise refusal(f"{path} is read-only. Write to another file or folder.")
    if lock := _lock_on(path):
        raise refusal(
            f"{path.name} is open in another program. Close it, or write to another "
            f"file. If it is not open, delete {lock}."
        )


def _lock_on(path: Path) -> str | None:
    """The file by which Excel or LibreOffice says that it has this one open."""
    locks = (f"~${path.name}", f".~lock.{path.name}#")
    return next((lock for lock in locks if path.exists() and path.with_name(lock).exists()), None)


def remove_drafts(folder: Path) -> None:
    """Those that a killed write left behind."""
    for draft in folder.glob(".staffplan-????????.tmp"):
        with contextlib.suppress(OSError):
            draft.unlink()


@contextlib.contextmanager
def replacing(path: Path, unless_changed_from: bytes | None = None) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` once it is complete and on the disk.

    Given the digest that `path` had, raises Superseded rather than replace anything newer.
    """
    path = path.resolve()
    draft = path.with_name(f".staffplan-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            if unless_changed_from is not None and (_lock_on(path) or digest_of(path) != unless_changed_from):
                raise Superseded
            shutil.copymode(path, draft)
        os.replace(draft, path)
    except OSError as error:
        reason = error.strerror or "unknown reason"
        raise refusal(
            f"{path} could not be written ({reason}) and is unchanged. Close it if it is "
            "open, check the disk, or write elsewhere."
        ) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
