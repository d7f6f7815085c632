"""Deletes a collection's uploads and the records of the jobs that loaded it."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from clew.loading import uploads
from clew.loading.background import control
from clew.loading.originals import hash_file
from clew.loading.request import Request
from graph.model.layout import is_own
from graph.write.loss import Loss


def delete_uploads(folder: Path, loss: Loss, failed: Collection[str], kept: set[str]) -> None:
    """`failed` are its files that could not be read, and `kept` those of other collections."""
    top, home = folder / "uploads", uploads.collection_folder(folder, loss.collection)
    listed = (Path(path) for path in (*(source.path for source in loss.sources), *failed))
    paths = {path for path in listed if path.is_relative_to(top)}
    paths.update(path for path in home.rglob("*") if not path.is_dir())
    for path in (top / "staging").rglob("*"):
        with suppress(FileNotFoundError):  # its tab has just closed
            if path.is_file() and hash_file(path) in loss.digests:
                paths.add(path)
    paths = {path for path in paths if is_own(path.relative_to(folder).as_posix())}
    kept = kept | {source.path for source in loss.others}
    for path in paths:
        if str(path) not in kept and not path.is_dir():
            path.unlink(missing_ok=True)
    folders = {home, *home.rglob("*"), *(parent for path in paths for parent in path.parents)}
    for one in sorted((one for one in folders if top in one.parents), reverse=True):
        if one.parent != top / "staging":  # a tab's own
            with suppress(OSError):  # it has files that stay
                one.rmdir()


def clear_jobs(folder: Path, loss: Loss) -> None:
    """Any load's messages may quote any collection's names, so the jobs that stay lose theirs."""
    paths = [Path(source.path) for source in loss.sources]
    for job in control.list_jobs(folder):
        if job.state.active:
            continue
        requests = [Request.from_json(one) for one in job.order.requests]
        named = {job.order.collection, *(one.collection for one in requests)}
        unnamed = [path for one in requests if not one.collection for path in one.paths]
        own = loss.collection in named or any(p.is_relative_to(t) for t in unnamed for p in paths)
        if own or job.state.status == "done":
            control.dismiss(folder, job.id)
        else:
            control.silence(folder, job.id)


def dismiss_removals(folder: Path, collections: Collection[str]) -> None:
    """Those that broke off, and have nothing left to do."""
    for job in control.list_jobs(folder):
        ended = not job.state.active and job.state.status != "done"
        if job.order.kind == "remove" and ended and job.order.collection not in collections:
            control.dismiss(folder, job.id)
