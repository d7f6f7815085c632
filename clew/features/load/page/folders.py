"""The folders from which a click in the browser may have the server load files.

No page takes a path. But a retry and a resume read paths that were stored earlier, by a command
or by a restored backup, and what is at such a path may have changed since.
"""

import os
from pathlib import Path

from clew.loading.request import Request


def allowed_folders(case: Path, *, signed_in: bool) -> tuple[Path, ...] | None:
    """None if any will do: with no sign-in, the browser is that of the computer's own user."""
    named = list(filter(None, os.environ.get("CLEW_LOAD_FOLDERS", "").split(os.pathsep)))
    if not signed_in and not named:
        return None
    folders = (str(case / "uploads"), *map(os.path.expanduser, named))
    return tuple(Path(os.path.realpath(folder)) for folder in folders)


def stays_within(request: Request, folders: tuple[Path, ...] | None) -> bool:
    """Whether all that the request reads is there: its paths and its map file.

    A load follows no link out of a folder. A model's folder is not judged, since nothing in it is
    shown to anyone.
    """
    if folders is None:
        return True

    def inside(path: str | Path) -> bool:
        return any(map(Path(os.path.realpath(path)).is_relative_to, folders))

    maps = [request.options["map"]] if request.options.get("map") else []
    return all(map(inside, [*request.paths, *maps]))
