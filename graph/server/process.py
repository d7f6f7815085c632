"""Finds the server's Java process and ends it, without ever signalling another process."""

from contextlib import suppress
from time import monotonic, sleep
from typing import TYPE_CHECKING

from graph.server.home import Record

if TYPE_CHECKING:
    from psutil import Process

_SHUTDOWN_S = 60


def marker(record: Record) -> str:
    return f"-Dclew.server={record.token}"


def find(record: Record) -> "Process | None":
    import psutil

    # The pid is missing only if the command that started the server died that instant.
    for pid in [record.pid] if record.pid else psutil.pids():
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            if marker(record) in process.cmdline():
                return process
    return None


def is_alive(process: "Process") -> bool:
    import psutil

    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def end(process: "Process", *, gently: bool = True) -> None:
    """End the server and wait. Even after a kill, Neo4j's log restores every commit."""
    import psutil

    for send in (process.terminate, process.kill) if gently else (process.kill,):
        with suppress(psutil.NoSuchProcess):
            send()
        deadline = monotonic() + _SHUTDOWN_S
        while monotonic() < deadline:
            if not is_alive(process):
                return
            sleep(0.02)
