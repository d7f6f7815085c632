"""Fills a folder in the per-user cache so that it is either complete or absent."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from graph.model.errors import ClewError

Report = Callable[[str], None]


@contextmanager
def locked(target: Path, what: str, report: Report) -> Iterator[None]:
    """Be the only process that writes `target`."""
    from filelock import FileLock, Timeout

    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(target.with_name(target.name + ".lock"))
        try:
            lock.acquire(timeout=1)
        except Timeout:
            report(f"Waiting for another command that is fetching {what}")
            lock.acquire()
        try:
            yield
        finally:
            lock.release()
    except OSError as error:
        raise ClewError(
            f"Could not put {what} in {target.parent}: {error}. "
            "Set CLEW_CACHE to a writable folder with 1 GB free."
        ) from error


def fill(
    target: Path,
    what: str,
    report: Report,
    *,
    is_complete: Callable[[Path], bool],
    build: Callable[[Path], Path],
) -> None:
    """Unless `target` is complete, rename to it the folder that `build` makes in a scratch one."""
    if is_complete(target):
        return
    with locked(target, what, report):
        if is_complete(target):
            return
        scratch = target.with_name(target.name + ".part")
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        try:
            built = build(scratch)
            shutil.rmtree(target, ignore_errors=True)
            built.rename(target)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
