"""Which of a workspace's files belong in a backup."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from graph.model.errors import RefusedError
from graph.model.layout import is_own

FOLDERS = ("originals", "tables", "uploads")
_MEMBER = re.compile(
    r"originals/[0-9a-f]{2}/[0-9a-f]{64}|tables/[0-9a-f]{32}\.parquet|uploads/(?!staging/)[^\0]+"
)


def is_member(name: str) -> bool:
    """Whether a backup may hold this path. An earlier release took the user's uploads/ too."""
    return bool(_MEMBER.fullmatch(name)) and not {"", ".", ".."} & set(name.split("/"))


def list_kept(folder: Path) -> list[str]:
    """What a backup takes, and a restore replaces."""
    paths = (path for name in FOLDERS for path in (folder / name).rglob("*") if path.is_file())
    names = (path.relative_to(folder).as_posix() for path in paths)
    return sorted(name for name in names if is_member(name) and is_own(name))


def list_clashes(folder: Path, names: Iterable[str]) -> set[str]:
    """Those of a backup's files whose place a file of the user's own has."""
    return {name for name in names if not is_own(name) and os.path.lexists(folder / name)}


def check_place(folder: Path, file: Path) -> None:
    """A backup must not lie where it would be backed up itself, or deleted by a restore."""
    for name in (*FOLDERS, "cache", "jobs", "neo4j"):
        if file.is_relative_to(folder / name):
            raise RefusedError(f"{folder / name} is Clew's own folder. Keep the backup elsewhere.")
