"""Which of a workspace's files belong in a backup."""

import re
from pathlib import Path

from graph.model.errors import RefusedError

FOLDERS = ("originals", "tables", "uploads")
_KEPT = re.compile(
    r"originals/[0-9a-f]{2}/[0-9a-f]{64}|tables/[0-9a-f]{32}\.parquet|uploads/(?!staging/)[^\0]+"
)


def is_kept(name: str) -> bool:
    """Whether a path, taken from the workspace's folder, stays in it and is one that Clew keeps."""
    return bool(_KEPT.fullmatch(name)) and not {"", ".", ".."} & set(name.split("/"))


def list_kept(folder: Path) -> list[str]:
    paths = (path for name in FOLDERS for path in (folder / name).rglob("*") if path.is_file())
    return sorted(filter(is_kept, (path.relative_to(folder).as_posix() for path in paths)))


def check_place(folder: Path, file: Path) -> None:
    """A backup must not lie where it would be backed up itself, or deleted by a restore."""
    for name in (*FOLDERS, "cache", "jobs", "neo4j"):
        if file.is_relative_to(folder / name):
            raise RefusedError(f"{folder / name} is Clew's own folder. Keep the backup elsewhere.")
