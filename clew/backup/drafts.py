"""The hidden files of a backup that is being written, and the clearing of a killed one's."""

import fcntl
import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from graph.model.disk import free_bytes
from graph.model.files import atomic_write, make_folder

_DRAFT = re.compile(r"\.clew-backup-[0-9a-f]{16}\.part")


@contextmanager
def drafting(target: Path, folder: Path) -> Iterator[tuple[BinaryIO, Path]]:
    """A stream that becomes `target` if the block ends well, and an empty folder to work in.

    That folder is in the workspace's cache or, if there is more room there, beside the target. So
    a workspace whose disk is full can be backed up to another. Hold `graph.db.lock.writing`.
    """
    cached = folder / "cache" / "clew-backup"
    shutil.rmtree(cached, ignore_errors=True)
    _clear_abandoned(target.parent)
    apart = folder.stat().st_dev != target.parent.stat().st_dev
    # The stack closes last, so that the draft is locked until it has its name.
    with ExitStack() as stack, atomic_write(target, prefix=".clew-backup-") as draft:
        stream = stack.enter_context(draft.open("wb"))
        with suppress(OSError):  # where there are no locks, no draft is cleared either
            fcntl.flock(stream, fcntl.LOCK_EX)
        scratch = _beside(draft) if apart and free_bytes(draft) > free_bytes(folder) else cached
        stack.callback(shutil.rmtree, scratch, ignore_errors=True)
        make_folder(scratch)
        yield stream, scratch
        stream.flush()


def _clear_abandoned(folder: Path) -> None:
    """A draft is locked while its process lives, and is not written to before it is locked."""
    for draft in folder.glob(".clew-backup-*.part"):
        if not _DRAFT.fullmatch(draft.name) or not draft.is_file():
            continue
        with suppress(OSError), draft.open("r+b") as stream:
            if draft.stat().st_size or _beside(draft).exists():
                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(_beside(draft), ignore_errors=True)
                draft.unlink()


def _beside(draft: Path) -> Path:
    return draft.with_suffix(".work")
