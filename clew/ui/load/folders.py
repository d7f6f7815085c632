"""The folders from which a click in the browser may have the server load files.

No page takes a path. But a retry and a resume read paths that were stored earlier, by a command
or by a restored backup, and what is at such a path may have changed since.
"""

import os
from pathlib import Path

from clew.jobs.request import Request
from graph.model.errors import RefusedError
from ingest.walk import find_files


def allowed_folders(case: Path, *, signed_in: bool) -> tuple[Path, ...] | None:
    """None if any will do: with no sign-in, the browser is that of the computer's own user."""
    named = list(filter(None, os.environ.get("CLEW_LOAD_FOLDERS", "").split(os.pathsep)))
    if not signed_in and not named:
        return None
    folders = (str(case / "uploads"), *map(os.path.expanduser, named))
    return tuple(Path(os.path.realpath(folder)) for folder in folders)


def stays_within(request: Request, folders: tuple[Path, ...] | None) -> bool:
    """Whether all that the request reads is there: its files, its map file, and where links lead.

    A model's folder is not judged, since nothing in it is shown to anyone.
    """
    if folders is None:
        return True

    def inside(path: str | Path) -> bool:
        return any(map(Path(os.path.realpath(path)).is_relative_to, folders))

    maps = [request.options["map"]] if request.options.get("map") else []
    if not all(map(inside, [*request.paths, *maps])):
        return False
    try:
        return all(inside(one.path) for one in find_files(filter(os.path.isdir, request.paths)))
    except RefusedError:  # a folder went just now
        return False
