"""Opens a workspace folder and the database that belongs to it."""

import os
import threading
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from clew.ownership import make_private
from graph import server
from graph.model.disk import cause
from graph.model.endpoint import Endpoint
from graph.model.errors import ClewError, RefusedError
from graph.model.files import make_folder, write_text
from graph.model.versions import check_format

if TYPE_CHECKING:
    from graph.store import Store

Report = Callable[[str], None]

FORMAT = 1
SETTINGS = "clew.toml"
DEFAULT = "clew-workspace"
RESTORING = "restore.unfinished"  # this file is there while the workspace is half a backup

_lock = threading.Lock()
_stores: dict[tuple[Path, Endpoint | None], "Store"] = {}


def choose_folder(path: str | os.PathLike[str] | None, default: str = DEFAULT) -> Path:
    return Path(path or os.environ.get("CLEW_WORKSPACE") or default).expanduser().resolve()


def open_store(
    path: Path, *, report: Report = lambda message: None, restoring: bool = False
) -> "Store":
    """The workspace's store, ready to use. The folder is made, and its server started, if need be.

    A process has one store per workspace. Only if it is `restoring` may it open one whose restore
    has not finished. Any other change that was interrupted is finished first.
    """
    from clew.recovery import recover

    folder = path.resolve()
    external = external_endpoint()
    if not restoring and os.path.lexists(folder / RESTORING):
        raise _unfinished(folder)
    with _lock:
        if (folder, external) not in _stores or not (folder / SETTINGS).exists():
            prepare_folder(folder)
            _stores[folder, external] = _connect(folder, external, report, restoring)
        store = _stores[folder, external]
    if not restoring:
        recover(store, report)
    return store


def check_in_place(folder: Path) -> None:
    """For a process that outlasts a move, and would otherwise start an empty workspace here."""
    if any(path == folder for path, _ in list(_stores)) and not (folder / SETTINGS).exists():
        raise ClewError(
            f"The workspace {folder} was moved or deleted while Clew had it open. "
            "Stop Clew, and start it again with -w and the workspace's new place."
        )


def close_store(folder: Path) -> None:
    """Drop this process's connections to the workspace. They come back when needed."""
    for (path, _), store in list(_stores.items()):
        if path == folder:
            store.close()


def stop_server(folder: Path) -> bool:
    """Stop the workspace's private server. False if it was not running."""
    close_store(folder)
    return (folder / "neo4j").is_dir() and server.stop(folder / "neo4j")


def external_endpoint() -> Endpoint | None:
    uri = os.environ.get("NEO4J_URI", "").strip()
    if not uri:
        return None
    return Endpoint(
        uri,
        os.environ.get("NEO4J_USERNAME") or "neo4j",
        os.environ.get("NEO4J_PASSWORD", ""),
        os.environ.get("NEO4J_DATABASE") or None,
    )


def prepare_folder(folder: Path) -> None:
    """Make `folder` a workspace, or check that this Clew can read it. Close Clew's files in it."""
    settings = folder / SETTINGS
    try:
        if not settings.exists():
            _check_server_folder(folder / "neo4j")
            make_folder(folder)
            write_text(settings, f"# This folder is a Clew workspace.\nformat = {FORMAT}\n")
        version = tomllib.loads(settings.read_text("utf-8-sig")).get("format")
    except (FileExistsError, NotADirectoryError) as error:
        raise RefusedError(f"{folder} cannot be a workspace: it is not a folder.") from error
    except OSError as error:
        raise ClewError(f"Cannot use {folder} as a workspace: {cause(error)}") from error
    except ValueError as error:
        raise RefusedError(f"{settings} is damaged: {error}") from error
    if not isinstance(version, int):
        raise RefusedError(f"{settings} is damaged: it needs the line `format = {FORMAT}`.")
    check_format(f"The workspace {folder}", version, FORMAT)
    make_private(folder)


def _check_server_folder(home: Path) -> None:
    """A private server would overwrite the settings of another that lies in its place."""
    if (
        (home / "conf").exists()
        and not (home / "control.lock").exists()
        and not external_endpoint()
    ):
        raise RefusedError(
            f"{home} holds a Neo4j that is not Clew's. Choose another folder for the workspace."
        )


def _unfinished(folder: Path) -> RefusedError:
    return RefusedError(
        f"A restore of {folder} has not finished. Wait for it or, if it was interrupted, run "
        "`clew restore` again."
    )


def _connect(folder: Path, external: Endpoint | None, report: Report, restoring: bool) -> "Store":
    from graph.dumping_back import is_restoring
    from graph.schema import prepare
    from graph.store import Store

    home = folder / "neo4j"

    def runtime() -> server.Runtime:
        from clew.provision.neo4j import ensure_runtime

        return ensure_runtime(report)

    def locate() -> Endpoint:
        endpoint = server.ensure_running(home, runtime, report)
        server.touch(home)
        return endpoint

    if external:
        store = Store(folder, lambda: external, private=False)
    else:
        store = Store(
            folder,
            locate,
            private=True,
            keep_awake=lambda: server.keep_awake(home),
            revive=lambda: server.end_if_halted(home, report),
            check_write=lambda: server.check_write(home),
        )
    try:
        prepare(store)
        if not restoring and is_restoring(store):  # perhaps from another folder or machine
            raise _unfinished(folder)
    except BaseException:
        store.close()
        raise
    return store
