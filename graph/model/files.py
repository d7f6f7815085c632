"""Writes a file whole or not at all, and for this account alone."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def atomic_write(
    path: Path, *, export: bool = False, folder: bool = False, prefix: str = ".clew-"
) -> Iterator[Path]:
    """An empty draft beside `path`, flushed to disk and renamed to it if the block ends well.

    Write into the draft, and close it within the block. Only this account can read it, unless it
    is an `export`: that follows a link, and takes the mode of the file it replaces or the umask's.
    With `folder` the draft is a folder for files, and `path` must be new or an empty folder.
    """
    target = path.resolve() if export else path
    draft = target.with_name(f"{prefix}{secrets.token_hex(8)}.part")
    replaces = export and target.exists()
    shared = export and (folder or not replaces)
    try:
        if folder:
            draft.mkdir(0o777 if shared else 0o700)
        else:
            draft.touch(0o666 if shared else 0o600, exist_ok=False)
        yield draft
        members = list(draft.iterdir()) if folder else []
        for written in (*members, draft):
            _flush(written)
        if folder and target.is_dir():  # it stays, since someone may be standing in it
            for member in members:
                member.replace(target / member.name)
            _flush(target)
        else:
            if replaces:
                shutil.copymode(target, draft)
            draft.replace(target)
            _flush(target.parent)
    finally:
        if folder:
            shutil.rmtree(draft, ignore_errors=True)
        else:
            with suppress(OSError):
                draft.unlink()


def write_text(path: Path, text: str) -> None:
    """Replace a private file with this text in UTF-8."""
    with atomic_write(path) as draft:
        draft.write_bytes(text.encode())


def make_folder(path: Path) -> None:
    """Make it and its missing parents for this account alone. Those that exist keep their modes."""
    if not path.parent.exists():
        make_folder(path.parent)
    path.mkdir(mode=0o700, exist_ok=True)


def open_private(path: Path) -> BinaryIO:
    """Open a file to write it from its start. If it is new, only this account can read it."""
    return os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb")


def _flush(path: Path) -> None:
    try:
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    except OSError:
        if not path.is_dir():  # some file systems cannot flush a folder
            raise
