"""Recognises a full disk, and says what to do about one."""

import errno
import shutil
from pathlib import Path

MAKE_ROOM = "Free some disk space and try again."

# No room, a quota, and a cap on the size of one file.
_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def is_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in _FULL


def cause(error: OSError) -> str:
    """The sentences that end a message about a file that could not be written."""
    said = f"{error.strerror or error}."
    if is_full(error):
        return f"{said} {MAKE_ROOM}"
    return f"{error.strerror}: {error.filename}." if error.filename else said


def explain_full(error: BaseException) -> str | None:
    """A whole message if the error is a full disk, for where nothing knows what was written."""
    if not (isinstance(error, OSError) and is_full(error)):
        return None
    return f"Cannot write {error.filename or 'a file'}: {cause(error)}"


def free_bytes(path: Path) -> int:
    """The room on the disk that holds `path`, or that will once it is made."""
    return shutil.disk_usage(next(one for one in (path, *path.parents) if one.exists())).free
