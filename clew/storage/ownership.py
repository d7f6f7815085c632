"""Tells Clew's files in a workspace from the user's own, and keeps Clew's private.

A workspace may be a folder that was there before, such as a home, with a `cache/` of its own. So
files are known by their whole paths, and a folder is closed only if all in it is Clew's.
"""

import re
import shutil
import stat
from contextlib import suppress
from pathlib import Path

# Each is Clew's with all that it holds.
_OWN = re.compile(
    r"""
      clew\.toml | (setup|writer)\.lock | restore\.unfinished | removal\.json
    | (.*/)?\.clew-[0-9a-f]{16}\.part
    | originals/[0-9a-f]{2}/[0-9a-f]{64}(\.part)?
    | tables/[0-9a-f]{32}\.[^/]+
    | uploads/(staging|[^/]+-[0-9a-f]{10})
    | jobs/\d{16,}-\d+
    | cache/(backup|restore|app-password|open-\d+\.html)
    | cache/[^/]+-[0-9a-f]{16,}[^/]*\.(parquet|part|\d+)[^/]*
    | neo4j/[^/]+
    """,
    re.VERBOSE,
)
# These may also hold the user's files.
_MIXED = re.compile(r"originals(/[0-9a-f]{2})?|tables|uploads|jobs|cache|neo4j")


def make_private(folder: Path) -> None:
    """Take other accounts' rights from Clew's files, which a copy or an earlier Clew left open.

    A folder that is private already is not looked into, so this usually costs a few `stat` calls.
    """
    if not _close(folder / "clew.toml"):
        return  # another account's workspace, or a disk that keeps no modes
    for path in _children(folder):
        if path.name != "neo4j" or (path / "server.json").exists():  # else the user's own Neo4j
            _close_own(path, path.name)


def is_own(folder: Path, path: Path) -> bool:
    """Whether Clew made this file, or this folder with all that it holds."""
    return bool(_OWN.fullmatch(path.relative_to(folder).as_posix()))


def clear_cache(folder: Path) -> None:
    """Delete what Clew has cached."""
    for path in _children(folder / "cache"):
        if is_own(folder, path):
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink(missing_ok=True)


def _close_own(path: Path, name: str) -> bool:
    """Whether all of it is Clew's."""
    if _OWN.fullmatch(name):
        _close_all(path)
        return True
    if not _MIXED.fullmatch(name):
        return False
    if name != "neo4j" and _is_private(path):
        return True
    found = [_close_own(child, f"{name}/{child.name}") for child in _children(path)]
    if found and all(found):
        _close_all(path)
    return all(found)


def _close_all(path: Path) -> None:
    if not _is_private(path) and _close(path):
        for child in _children(path):
            _close_all(child)


def _close(path: Path) -> bool:
    """Whether it is private afterwards. A link is left alone, and so is what it leads to."""
    with suppress(OSError):
        if not (path.is_symlink() or _is_private(path)):
            path.chmod(stat.S_IMODE(path.stat().st_mode) & ~0o077)
    return not path.is_symlink() and _is_private(path)


def _is_private(path: Path) -> bool:
    try:
        return not path.stat().st_mode & 0o077
    except OSError:  # another process has just deleted it
        return True


def _children(path: Path) -> list[Path]:
    try:
        return list(path.iterdir())
    except OSError:
        return []
