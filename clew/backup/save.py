"""Writes a backup."""

import json
import os
import zipfile
from collections.abc import Iterator
from datetime import UTC, datetime
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from clew.backup.archive import (
    FORMAT,
    KIND,
    MANIFEST,
    NODES,
    RELATIONSHIPS,
    Backup,
    add,
    blocks,
    describe,
    is_backup,
)
from clew.backup.drafts import drafting
from clew.backup.files import check_place, list_kept
from clew.defaults import AnyPath
from clew.loading.originals import is_whole
from clew.storage.stores import SETTINGS, Report, external_endpoint, open_store
from graph.model.disk import cause
from graph.model.errors import ClewError, RefusedError
from graph.model.notes import Remedy
from graph.model.wording import some

if TYPE_CHECKING:
    from graph.db.store import Store


def back_up(
    folder: Path, file: AnyPath, report: Report = lambda message: None, warn: Report | None = None
) -> Backup:
    """Write the workspace to `file`, which appears only when whole. Waits for a running load.

    `warn`, or else `report`, is told of the originals that the backup lacks.
    """
    from graph.db.lock import writing
    from graph.model.gc import seldom_collecting

    folder, target = folder.resolve(), Path(file).expanduser().resolve()
    try:
        _check(folder, target)
        store = open_store(folder, report=report)
        with (
            writing(store, report),
            seldom_collecting(),
        ):
            _finish_erasure(store, report, warn or report)  # first, since it empties the cache
            with (
                drafting(target, folder) as (stream, scratch),
                zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
            ):
                manifest = _fill(archive, store, scratch, report)
                _report_lost(store, manifest["members"], warn or report)
        return describe(target, manifest)
    except OSError as error:
        raise ClewError(f"Cannot write the backup {target}: {cause(error)}") from error


def _check(folder: Path, target: Path) -> None:
    if not (folder / SETTINGS).exists() and not external_endpoint():
        raise RefusedError(f"There is no workspace at {folder}. {Remedy.WORKSPACE}")
    check_place(folder, target)
    if not target.parent.is_dir():
        raise RefusedError(f"There is no folder {target.parent} to write the backup in.")
    if not target.exists():
        return
    if not target.is_file():
        raise RefusedError(f"{target} is not a file. Name one, such as case.clew.")
    if target.stat().st_size and not is_backup(target):
        raise RefusedError(f"{target} exists and is not a Clew backup. Choose another name.")


def _finish_erasure(store: "Store", report: Report, warn: Report) -> None:
    from clew.storage.recovery import finish_erasure

    try:
        finish_erasure(store, report)
    except ClewError as error:  # a case on a full disk must still be backed up
        warn(f"A removal has not finished, so the backup may hold some of its text. {error}")


def _fill(
    archive: zipfile.ZipFile, store: "Store", scratch: Path, report: Report
) -> dict[str, Any]:
    from graph.dump.reader import count_loaded, dumping

    counts = count_loaded(store)

    def chunks(kind: str, lines: Iterator[str]) -> Iterator[bytes]:
        counts[kind] = 0
        while some := list(islice(lines, 100)):
            counts[kind] += len(some)
            yield ("\n".join(some) + "\n").encode()

    report("Reading the graph.")
    with dumping(store, scratch) as dump:
        members = {
            NODES: add(archive, NODES, chunks("nodes", dump.nodes())),
            RELATIONSHIPS: add(
                archive, RELATIONSHIPS, chunks("relationships", dump.relationships())
            ),
        }
    report("Copying the files.")
    members |= _add_files(archive, store.folder)
    manifest = {
        "kind": KIND,
        "format": FORMAT,
        "clew": version("clew"),
        "made": datetime.now(UTC).isoformat(timespec="seconds"),
        "counts": counts,
        "members": members,
    }
    add(archive, MANIFEST, [json.dumps(manifest, indent=1).encode()])
    return manifest


def _add_files(archive: zipfile.ZipFile, folder: Path) -> dict[str, dict[str, Any]]:
    members = {}
    for name in list_kept(folder):
        # A damaged copy would take the place of a sound one in a restore.
        if name.startswith("originals/") and not is_whole(folder, name.rpartition("/")[2]):
            continue
        try:
            stream = (folder / name).open("rb")
        except FileNotFoundError:  # someone has just deleted this upload
            continue
        with stream:
            modified_ns = os.fstat(stream.fileno()).st_mtime_ns
            members[name] = add(archive, name, blocks(stream)) | {"modified_ns": modified_ns}
    return members


def _report_lost(store: "Store", members: dict[str, dict[str, Any]], report: Report) -> None:
    from graph.read.sources import read_sources

    whole = {entry["sha256"] for name, entry in members.items() if name.startswith("originals/")}
    lost = sorted(
        one.name if digest == one.hash else f"an earlier {one.name}"
        for one in read_sources(store).values()
        for digest in one.digests
        if digest not in whole
    )
    if lost:
        names = some(lost, 5, between=", ")
        report(
            f"The workspace's copy of {names} is missing or damaged. The backup has the "
            "documents, but not the original. Load the file again, then make another backup."
        )
