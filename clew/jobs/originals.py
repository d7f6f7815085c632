"""Keeps a copy of each loaded file in the workspace, under the hash of its bytes."""

import hashlib
from collections.abc import Collection
from pathlib import Path

from graph.model.disk import cause
from graph.model.errors import ClewError, UnreadableError
from graph.model.files import atomic_write


def hash_file(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def original(folder: Path, digest: str) -> Path:
    return folder / "originals" / digest[:2] / digest


def keep(folder: Path, path: Path, digest: str) -> None:
    target = original(folder, digest)
    if target.exists():
        return
    copied = hashlib.sha256()
    try:
        source = path.open("rb")
    except OSError as error:
        raise UnreadableError(f"it could not be opened again: {error.strerror}") from error
    try:
        with source:
            target.parent.mkdir(parents=True, exist_ok=True)
            with atomic_write(target) as draft, draft.open("wb") as copy:
                while block := source.read(2**20):
                    copied.update(block)
                    copy.write(block)
                if copied.hexdigest() != digest:
                    raise UnreadableError("it changed while it was being read. Load it again")
    except OSError as error:
        raise ClewError(f"Cannot keep a copy of {path} in {folder}: {cause(error)}") from error


def prune(folder: Path, digests: Collection[str]) -> None:
    """Delete every copy but these."""
    for path in (folder / "originals").glob("*/*"):
        if path.name not in digests:
            path.unlink(missing_ok=True)
