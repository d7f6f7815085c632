"""Lists the files under the paths that the user named."""

import os
import re
import stat
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from graph.model.errors import RefusedError
from graph.model.layout import is_mixed, is_own

_BINS = {"$recycle.bin", ".trashes"}
_LITTER = {".ds_store", "thumbs.db", "desktop.ini", "__macosx", ".git", ".svn", ".hg"}
_LITTER |= {".spotlight-v100", ".fseventsd", ".localized", *_BINS}
_LITTER_PREFIXES = ("._", "~$", ".~lock.")
_BACKUP = re.compile(rb"PK\x03\x04.{26}graph/nodes\.jsonl", re.DOTALL)  # a ZIP's first member
_SETTINGS = "clew.toml"  # marks a workspace, whose files and password must not leak into a load


class Found(NamedTuple):
    """A file to read or, with a `problem`, a path that cannot be read."""

    path: Path
    problem: str | None = None


def is_litter(name: str) -> bool:
    """Whether a name is one that systems and editors leave beside people's files."""
    return name.casefold() in _LITTER or name.startswith(_LITTER_PREFIXES)


def is_recycle_bin(name: str) -> bool:
    """Litter that may hold evidence, so that skipping it is always reported."""
    return name.casefold() in _BINS


def find_files(
    paths: Iterable[str | os.PathLike[str]],
    excludes: Callable[[str], bool] = lambda name: False,
    skip: Callable[[Path, str], None] = lambda path, reason: None,
) -> Iterator[Found]:
    """Every file under `paths`, once, in sorted order, by absolute path.

    A link is followed only if it stays within `paths`. `skip` is told of the others, of recycle
    bins and of backups. What a workspace keeps for itself is passed over, but a path that is named
    outright is read even if it lies there, is a link, is excluded or looks like litter.
    """
    roots = set()
    for path in paths:
        if not os.path.lexists(path):
            raise RefusedError(f'"{os.fspath(path)}" does not exist. Check the path.')
        roots.add(Path(os.path.abspath(path)))  # noqa: PTH100 (resolve() would rename links)
    return _walk(roots, excludes, skip)


def _walk(
    roots: set[Path], excludes: Callable[[str], bool], skip: Callable[[Path, str], None]
) -> Iterator[Found]:
    seen: set[str] = set()
    bounds = {Path(os.path.realpath(root)) for root in roots}
    pending = sorted(roots, reverse=True)
    # A workspace's folders that may hold both its files and the user's, by their names in it.
    mixed = {
        root: "tables/"
        for root in roots
        if root.name == "tables" and os.path.lexists(root.with_name(_SETTINGS))
    }
    while pending:
        path = pending.pop()
        real = os.path.realpath(path)
        if path not in roots and (reason := _reason_to_skip(path, Path(real), bounds)):
            skip(path, reason)
            continue
        if real in seen:
            continue
        seen.add(real)
        try:
            mode = path.stat().st_mode
            if stat.S_ISDIR(mode):
                names = {child.name for child in path.iterdir()}
                names = {name for name in names if is_recycle_bin(name) or not is_litter(name)}
                if (at := "" if _SETTINGS in names else mixed.get(path)) is not None:
                    names = {name for name in names if not is_own(at + name)}
                    mixed |= {path / name: f"{at}{name}/" for name in names if is_mixed(at + name)}
                pending += [path / one for one in sorted(names, reverse=True) if not excludes(one)]
                continue
        except OSError as error:
            what = "it is a link that cannot be followed" if _is_link(path) else "cannot be opened"
            yield Found(path, f"{what}: {error.strerror}")
            continue
        if not stat.S_ISREG(mode):
            yield Found(path, "it is a pipe, socket or device")
        elif path not in roots and _is_backup(path):
            skip(path, "skipped, since it is a Clew backup. To load it, name it by itself")
        else:
            yield Found(path)


def _reason_to_skip(path: Path, real: Path, bounds: set[Path]) -> str | None:
    if _is_link(path):
        for step in (real, *real.parents):
            if step in bounds:
                break
            kept = is_own(step.name) or is_mixed(step.name)
            if kept and os.path.lexists(step.with_name(_SETTINGS)):
                return "skipped, since it is a link into a workspace's own files"
        else:
            return "skipped, since it is a link out of the folder. To load it, name it by itself"
    if is_recycle_bin(path.name):
        return "skipped, since it is a recycle bin. To load it, name it by itself"
    return None


def _is_backup(path: Path) -> bool:
    """It holds a whole case, with people's notes and what has since been removed."""
    try:
        with path.open("rb") as stream:
            return bool(_BACKUP.match(stream.read(64)))
    except OSError:  # the load reports it
        return False


def _is_link(path: Path) -> bool:
    return os.path.islink(path)  # noqa: PTH114 (is_symlink() raises in an unreadable folder)
