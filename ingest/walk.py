"""Lists the files under the paths that the user named."""

import os
import re
import stat
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from graph.model.errors import RefusedError

_LITTER = {".ds_store", "thumbs.db", "desktop.ini", "__macosx", ".git", ".svn", ".hg"}
_LITTER |= {".spotlight-v100", ".fseventsd", ".trashes", ".localized", "$recycle.bin"}
_LITTER_PREFIXES = ("._", "~$", ".~lock.")
# What Clew keeps in a workspace: another case's files and password must not leak into this one.
_SETTINGS = "clew.toml"
_KEPT = {
    *(_SETTINGS, "neo4j", "originals", "uploads", "jobs", "cache"),
    *("setup.lock", "writer.lock", "restore.unfinished"),
}
_KEPT_TABLE = re.compile(r"[0-9a-f]{32}\.parquet")  # in tables/, which may hold a user's files too


class Found(NamedTuple):
    """A file to read or, with a `problem`, a path that cannot be read."""

    path: Path
    problem: str | None = None


def is_litter(name: str) -> bool:
    """Whether a name is one that systems and editors leave beside people's files."""
    return name.casefold() in _LITTER or name.startswith(_LITTER_PREFIXES)


def find_files(
    paths: Iterable[str | os.PathLike[str]], excludes: Callable[[str], bool] = lambda name: False
) -> Iterator[Found]:
    """Every file under `paths`, once, in sorted order, by absolute path.

    Links are followed. What a workspace keeps for itself is passed over, but a path that is
    named outright is read even if it lies there, is excluded or looks like litter.
    """
    roots = set()
    for path in paths:
        if not os.path.lexists(path):
            raise RefusedError(f'"{os.fspath(path)}" does not exist. Check the path.')
        roots.add(Path(os.path.abspath(path)))  # noqa: PTH100 (resolve() would rename links)
    return _walk(sorted(roots), excludes)


def _walk(roots: list[Path], excludes: Callable[[str], bool]) -> Iterator[Found]:
    seen: set[str] = set()
    pending = roots[::-1]
    while pending:
        path = pending.pop()
        real = os.path.realpath(path)
        if real in seen:
            continue
        seen.add(real)
        try:
            mode = path.stat().st_mode
            if stat.S_ISDIR(mode):
                names = {child.name for child in path.iterdir() if not is_litter(child.name)}
                if _SETTINGS in names:
                    names -= _KEPT
                if path.name == "tables" and path.with_name(_SETTINGS).exists():
                    names = {name for name in names if not _KEPT_TABLE.fullmatch(name)}
                pending += [path / one for one in sorted(names, reverse=True) if not excludes(one)]
                continue
        except OSError as error:
            what = "it is a link that cannot be followed" if _is_link(path) else "cannot be opened"
            yield Found(path, f"{what}: {error.strerror}")
            continue
        yield Found(path, None if stat.S_ISREG(mode) else "it is a pipe, socket or device")


def _is_link(path: Path) -> bool:
    return os.path.islink(path)  # noqa: PTH114 (is_symlink() raises in an unreadable folder)
