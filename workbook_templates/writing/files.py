"""Write a file whole or not at all."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ..problems import refusal


def check_writable(path: Path) -> None:
    """Find out before a long solve what would stop the write after it."""
    if path.is_dir():
        raise refusal(f"{path} is a folder. Name the file to write.")
    if not path.parent.is_dir():
        raise refusal(f"There is no folder {path.parent}. Create it, or write elsewhere.")
    if not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise refusal(f"{path} is read-only. Write to another file or folder.")
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.exists() and path.with_name(lock).exists():
            raise refusal(
                f"{path.name} is open in another program. Close it, or write to another "
                f"file. If it is not open, delete {lock}."
            )


def remove_drafts(folder: Path) -> None:
    """Those that a killed write left behind."""
    for draft in folder.glob(".staffplan-????????.tmp"):
        with contextlib.suppress(OSError):
            draft.unlink()


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` once it is complete and on the disk."""
    path = path.resolve()
    draft = path.with_name(f".staffplan-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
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
