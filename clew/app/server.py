"""Runs the app in the foreground."""

import errno
import ipaddress
import os
import runpy
import socket
import sys
import threading
import tomllib
import webbrowser
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from html import escape
from importlib import import_module
from pathlib import Path
from typing import Any

from clew.app.auth.policy import (
    is_loopback,
    kept_password,
    make_token,
    public_url,
    read_policy,
    read_token,
)
from clew.features import features
from clew.storage.ownership import PASSWORD_FILE
from clew.storage.stores import open_store, prepare_folder
from graph.model.errors import ClewError, RefusedError

_USUAL_PORTS = range(8501, 8601)
_LONGEST_ADDRESS_BYTES = 2**21  # the address holds the selection; this is Chromium's own limit
_START_PAGE = """<!doctype html><meta charset="utf-8"><title>Clew</title>
<meta http-equiv="refresh" content="0; url={url}"><a href="{url}">Open Clew</a>"""


def choose_host(given: str | None) -> str:
    """The address to listen on. Refuses one that would open the cases to others unasked."""
    usual = "0.0.0.0" if _in_container() else "127.0.0.1"
    try:
        host = usual if given is None else "127.0.0.1" if given == "localhost" else given
        host = str(ipaddress.ip_address(host))
    except ValueError as error:
        raise RefusedError(
            f'"{given}" is not an IP address. Give --host one of this computer\'s, or 0.0.0.0 for '
            "all of them."
        ) from error
    if read_policy() is None and not is_loopback(host) and not _in_container():
        raise RefusedError(
            f"Clew does not listen on {host} without sign-in. Set CLEW_EDITOR_PASSWORD, or "
            "set up a provider with CLEW_OIDC_ISSUER (docs/team.md)."
        )
    return host


def serve(
    workspace: Path, *, host: str | None = None, port: int | None = None, browser: bool = True
) -> None:
    """Serve a workspace until interrupted. With no port, take the first free one from 8501."""
    host = choose_host(host)
    with _listen(host, port) as listener, ExitStack() as stack:
        workspace = workspace.resolve()
        prepare_folder(workspace)
        os.environ["CLEW_WORKSPACE"] = str(workspace)
        _settle_sign_in(workspace, host)
        token = None if read_policy() else read_token() or make_token()

        from clew.core.memory import share_one_heap

        share_one_heap()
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
        url = public_url() or _own_url(host, port)
        url += f"/?token={token.value}" if token else ""
        print(f"Clew is at {url} (Ctrl-C stops it)", flush=True)
        if browser:
            start = stack.enter_context(_start_page(workspace, port, url)) if token else url
            threading.Thread(target=webbrowser.open, args=(start,), daemon=True).start()
        with suppress(KeyboardInterrupt):  # the usual way to end, and not a failure
            uvicorn.Server(config).run(sockets=[listener])


@contextmanager
def _start_page(workspace: Path, port: int, url: str) -> Iterator[str]:
    """The address of a private file that leads to `url`. Any account can read a browser's argument.

    It is in the workspace, since a browser from Snap or Flatpak has a /tmp of its own.
    """
    file = workspace / "cache" / f"open-{port}.html"
    try:
        file.parent.mkdir(mode=0o700, exist_ok=True)
        file.unlink(missing_ok=True)
        file.touch(mode=0o600, exist_ok=False)
        file.write_text(_START_PAGE.format(url=escape(url)), "utf-8")
    except OSError as error:
        raise ClewError(f"Cannot write {file}: {error.strerror}. Give --no-browser.") from error
    try:
        yield file.as_uri()
    finally:
        file.unlink(missing_ok=True)


def _in_container() -> bool:
    return os.environ.get("CLEW_CONTAINER") == "1"


def _settle_sign_in(workspace: Path, host: str) -> None:
    """A container must listen on every interface, so one with no sign-in gets a password."""
    if read_policy() is None and not is_loopback(host):
        os.environ["CLEW_EDITOR_PASSWORD"] = password = kept_password(workspace)
        print(
            f"Sign in with the password {password} (kept in {workspace / PASSWORD_FILE}). "
            "Set CLEW_EDITOR_PASSWORD to choose your own.",
            flush=True,
        )


def _own_url(host: str, port: int) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _listen(host: str, port: int | None) -> socket.socket:
    if port is not None and not 0 <= port <= 65535:
        raise RefusedError(f"{port} is not a port. Give --port a number from 1 to 65535.")
    for candidate in (*_USUAL_PORTS, 0) if port is None else (port,):
        try:
            if ":" in host:
                return socket.create_server((host, candidate), family=socket.AF_INET6)
            return socket.create_server((host, candidate))
        except OSError as error:
            if error.errno in (errno.EADDRNOTAVAIL, errno.EAFNOSUPPORT):
                raise RefusedError(f"{host} is not an address of this computer.") from error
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
    compile_kernels()


def compile_kernels() -> None:
    """Or load them from Numba's cache."""
    for module in {module for one in features().values() for module in one.kernels}:
        import_module(module).warm_up()


def _entry_script() -> Path:
    package = Path(__file__).resolve().parent.parent
    installed = package / "app" / "streamlit_app.py"
    return installed if installed.is_file() else package.parent / "streamlit_app.py"


def _configure(host: str, port: int) -> None:
    # Not `App.run`, which binds a port of its own and writes to the user's home folder.
    from streamlit import config
    from streamlit.web.bootstrap import load_config_options

    # Files in ~/.streamlit and ./.streamlit are other apps', and Streamlit would copy a NEO4J_URI
    # from their secrets into the environment. It has no option that leaves them unread.
    config.get_config_files = lambda file_name: []
    options = dict(_flatten(tomllib.loads(Path(__file__).with_name("config.toml").read_text())))
    load_config_options(options | {"server.address": host, "server.port": port})


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
