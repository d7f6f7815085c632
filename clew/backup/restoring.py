"""Checks a backup, and rebuilds a workspace from it."""

import os
import shutil
import time
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from clew.backup import archive as form
from clew.backup.archive import NODES, RELATIONSHIPS, Backup, lines
from clew.backup.files import FOLDERS, check_place, is_kept, list_kept
from clew.defaults import AnyPath
from clew.stores import RESTORING, Report, open_store
from graph.model.disk import cause, free_bytes
from graph.model.errors import ClewError, RefusedError
from graph.model.versions import check_format

if TYPE_CHECKING:
    from graph.store import Store

_QUIET_S = 10


def restore(
    folder: Path, file: AnyPath, report: Report = lambda message: None, *, replace: bool = False
) -> Backup:
    """Make the workspace what `file` holds. Without `replace`, one that holds work is refused."""
    from graph.dumping_back import check_lines
    from graph.garbage import seldom_collecting
    from graph.locking import writing
    from graph.schema import FORMAT

    folder, source = folder.resolve(), Path(file).expanduser().resolve()
    check_place(folder, source)
    with ExitStack() as stack:
        stack.enter_context(seldom_collecting())
        try:
            stream = stack.enter_context(source.open("rb"))
        except OSError as error:
            raise RefusedError(f"Cannot open {source}: {error.strerror}.") from error
        with form.refusing_damage(source):
            archive = stack.enter_context(zipfile.ZipFile(stream))
            manifest = form.read_manifest(source, archive)
            backup = form.describe(source, manifest)
            _check_room(folder, sum(entry["size"] for entry in manifest["members"].values()))
            report("Checking the backup.")
            form.check_members(archive, manifest)
            marker = check_lines(lines(archive, NODES), lines(archive, RELATIONSHIPS))
            check_format(str(source), marker["format"], FORMAT)
        store = open_store(folder, report=report, restoring=True)
        stack.enter_context(writing(store, report))
        if not replace:
            _refuse_work(store)
        try:
            _rebuild(store, archive, manifest["members"], marker, report)
        except OSError as error:
            raise ClewError(f"Cannot restore to {folder}: {cause(error)}") from error
    return backup


def _check_room(folder: Path, size: int) -> None:
    free = free_bytes(folder)
    if size > free:
        raise RefusedError(
            f"The backup unpacks to {size / 1e6:,.0f} MB, and {folder} has room for "
            f"{free / 1e6:,.0f} MB. Nothing was changed."
        )


def _refuse_work(store: "Store") -> None:
    from graph.dumping_back import count_work, is_restoring

    if is_restoring(store):  # all that is there is half a backup
        return
    nodes, files = count_work(store), len(list_kept(store.folder))
    if nodes or files:
        other = "Name a new folder with -w" if store.private else "Use an empty database and folder"
        raise RefusedError(
            f"The workspace {store.folder} already holds work (nodes in its database: {nodes:,}, "
            f"files: {files:,}). {other}, or give --replace to delete all of it. "
            "Nothing was changed."
        )


def _rebuild(
    store: "Store",
    archive: zipfile.ZipFile,
    members: dict[str, dict[str, Any]],
    marker: dict[str, Any],
    report: Report,
) -> None:
    from graph.dumping_back import replace_graph, restoring

    folder = store.folder
    staged = folder / "cache" / "restore"
    files = {name: entry["modified_ns"] for name, entry in members.items() if is_kept(name)}
    shutil.rmtree(staged, ignore_errors=True)
    try:
        report("Unpacking the files.")
        _unpack(archive, files, staged)  # first, so that a full disk costs no work
        with restoring(store, marker):
            (folder / RESTORING).touch()
            report("Writing the graph.")
            nodes = _reporting(archive, NODES, "nodes", report)
            replace_graph(store, nodes, _reporting(archive, RELATIONSHIPS, "relationships", report))
            _delete_files(folder)
            for name in files:
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.move(staged / name, folder / name)
            shutil.rmtree(folder / "cache", ignore_errors=True)
            (folder / RESTORING).unlink()
    finally:
        shutil.rmtree(staged, ignore_errors=True)


def _reporting(archive: zipfile.ZipFile, name: str, what: str, report: Report) -> Iterator[bytes]:
    """The member's lines, with a word now and then on how many have been taken."""
    size, done, told_at = archive.getinfo(name).file_size, 0, time.monotonic()
    for line in lines(archive, name):
        if time.monotonic() - told_at >= _QUIET_S:
            report(f"Writing {what}: {done / size:.0%}.")
            told_at = time.monotonic()
        done += len(line)
        yield line


def _unpack(archive: zipfile.ZipFile, files: dict[str, int], staged: Path) -> None:
    for name, modified_ns in files.items():
        path = staged / name
        path.parent.mkdir(parents=True, exist_ok=True)
        with archive.open(name) as member, path.open("wb") as copy:
            copy.writelines(form.blocks(member))
        os.utime(path, ns=(modified_ns, modified_ns))


def _delete_files(folder: Path) -> None:
    for name in list_kept(folder):
        (folder / name).unlink(missing_ok=True)
        for parent in Path(name).parents[:-1]:
            if parent.as_posix() not in FOLDERS:
                with suppress(OSError):  # it is not empty yet
                    (folder / parent).rmdir()
