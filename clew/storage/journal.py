"""A restore's files, kept so that the exchange can be undone until the new graph is the case.

    restore.unfinished/TOKEN/new/        the backup's files, until they are moved into place
                             old/        the workspace's own, once they are moved out of it
                             names.json  lists the new ones, once all old ones are out

The restore has happened if, and only if, the graph's marker has that token.
"""

import json
import secrets
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from clew.storage.ownership import clear_cache
from graph.model.files import atomic_write, make_folder, write_text

RESTORING = "restore.unfinished"
_NAMES = "names.json"


def begin(folder: Path) -> Path:
    """A new journal. Its name is the token."""
    if (folder / RESTORING).is_file():  # as an earlier release left it
        (folder / RESTORING).unlink()
    journal = folder / RESTORING / secrets.token_hex(8)
    make_folder(journal)
    return journal


def exchange(journal: Path, old: Iterable[str], new: list[str]) -> None:
    folder = journal.parent.parent
    for name in old:
        _move(folder / name, journal / "old" / name)
        _prune(folder, name)
    write_text(journal / _NAMES, json.dumps(new))
    for name in new:
        _move(journal / "new" / name, folder / name)


def settle(folder: Path, committed: str | None) -> None:
    """Undo an exchange whose token is not the `committed` one, and delete the journal."""
    if not (folder / RESTORING).is_dir():
        return
    for journal in (folder / RESTORING).iterdir():
        if journal.is_dir() and journal.name != committed:
            _undo(folder, journal)
    clear_cache(folder)
    shutil.rmtree(folder / RESTORING)


def _undo(folder: Path, journal: Path) -> None:
    if (journal / _NAMES).exists():
        for name in json.loads((journal / _NAMES).read_bytes()):
            if (folder / name).is_file():
                (folder / name).unlink()
            _prune(folder, name)
        (journal / _NAMES).unlink()
    for path in [path for path in (journal / "old").rglob("*") if not path.is_dir()]:
        _move(path, folder / path.relative_to(journal / "old"))


def _move(source: Path, target: Path) -> None:
    if target.is_dir():
        target.rmdir()  # or the file would be moved into it
    make_folder(target.parent)
    shutil.move(source, target, copy_function=_copy_whole)


def _copy_whole(source: str, target: str) -> None:
    """For a folder, such as originals/, that is on another disk."""
    with atomic_write(Path(target)) as draft:
        shutil.copy2(source, draft)


def _prune(folder: Path, name: str) -> None:
    for parent in Path(name).parents[:-2]:
        with suppress(OSError):  # it is not empty
            (folder / parent).rmdir()
