"""Runs the app in the foreground."""

import errno
import os
import runpy
import socket
import sys
import threading
import tomllib
import webbrowser
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from clew.stores import open_store, prepare_folder
from graph.model.errors import ClewError, RefusedError

_USUAL_PORTS = range(8501, 8601)
_LONGEST_ADDRESS_BYTES = 2**21  # the address holds the selection; this is Chromium's own limit


def serve(workspace: Path, *, port: int | None = None, browser: bool = True) -> None:
    """Serve a workspace until interrupted. With no port, take the first free one from 8501."""
    host = "0.0.0.0" if os.environ.get("CLEW_CONTAINER") == "1" else "127.0.0.1"
    with _listen(host, port) as listener:
        workspace = workspace.resolve()
        prepare_folder(workspace)
        os.environ["CLEW_WORKSPACE"] = str(workspace)
        threading.Thread(target=_start_database, args=(workspace,), daemon=True).start()

        import uvicorn

        port = listener.getsockname()[1]
        _configure(host, port)
        app = runpy.run_path(str(_entry_script()))["app"]
        config = uvicorn.Config(
            app,
            log_level="warning",
            h11_max_incomplete_event_size=_LONGEST_ADDRESS_BYTES,
            timeout_graceful_shutdown=2,
        )
        # The socket already listens, so a request that comes early waits its turn.
        url = f"http://127.0.0.1:{port}"
        print(f"Clew is at {url} (Ctrl-C stops it)", flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        with suppress(KeyboardInterrupt):  # the usual way to end, and not a failure
            uvicorn.Server(config).run(sockets=[listener])


def _listen(host: str, port: int | None) -> socket.socket:
    if port is not None and not 0 <= port <= 65535:
        raise RefusedError(f"{port} is not a port. Give --port a number from 1 to 65535.")
    for candidate in (*_USUAL_PORTS, 0) if port is None else (port,):
        try:
            return socket.create_server((host, candidate))
        except OSError as error:
            cause = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
    raise RefusedError(
        f"Cannot serve on port {candidate}: {cause}. Give --port another, or leave it out to "
        "take a free one."
    )


def _start_database(workspace: Path) -> None:
    """And compile the miner, so that no click waits for that."""

    def report(message: str) -> None:
        print(message, file=sys.stderr, flush=True)

    try:
        open_store(workspace, report=report)
    except ClewError as error:  # the first page tries again, and shows the cause if it persists
        report(str(error))
    from mining import closed, coclustering, concepts, ordering, projection
    from mining.leads import surprise

    surprise.warm_up()
    closed.warm_up()
    coclustering.warm_up()
    ordering.warm_up()
    projection.warm_up()
    concepts.warm_up()


def _entry_script() -> Path:
    package = Path(__file__).resolve().parent.parent
    installed = package / "app" / "streamlit_app.py"
    return installed if installed.is_file() else package.parent / "streamlit_app.py"


def _configure(host: str, port: int) -> None:
    # Not `App.run`, which binds a port of its own and writes to the user's home folder.
    from streamlit.web.bootstrap import load_config_options

    options = dict(_flatten(tomllib.loads(Path(__file__).with_name("config.toml").read_text())))
    load_config_options(options | {"server.address": host, "server.port": port})


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
