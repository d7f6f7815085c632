"""The files in a server's folder through which processes find and share the server.

Whether something is alive is always asked of a `flock`, never of a process id. The kernel drops a
lock when its holder dies and a copied file carries none, so no lock can be stale.
"""

import fcntl
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from time import monotonic, sleep

from graph.model.files import write_text

CONTROL_LOCK = "control.lock"  # held while a process looks at, starts or stops the server
SERVER_LOCK = "server.lock"  # held by the Java process
SUPERVISOR_LOCK = "supervisor.lock"
AWAKE_LOCK = "awake.lock"  # shared by everything inside `keep_awake`
WRITE_LOCK = "write.lock"  # shared by open writes, and held alone while the store is replaced
DRAFT = "next"  # the home of a second server, which fills the store that is to replace this one's
SUCCESSOR = "next.ready"  # that home once it is whole: from then on its store is the true one
HALTED = "halted"  # there from a failed write until the database has opened again
LAST_USED = "last-used"
PASSWORD = "password"
RECORD = "server.json"
CONSOLE_LOG = "logs/console.log"


@dataclass(frozen=True)
class Record:
    """The latest start. It describes a live server only while SERVER_LOCK is held."""

    home: str
    token: str  # also on the Java command line, which tells the server from a reused pid
    port: int
    idle_s: float
    pid: int = 0
    ready: bool = False

    @property
    def uri(self) -> str:
        return f"bolt://127.0.0.1:{self.port}"


def read_record(home: Path) -> Record | None:
    try:
        return Record(**json.loads((home / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def write_record(home: Path, record: Record) -> None:
    write_text(home / RECORD, json.dumps(asdict(record)))


def open_lock(path: Path) -> int:
    return os.open(path, os.O_RDWR | os.O_CREAT, 0o600)


def _try_lock(descriptor: int, mode: int) -> bool:
    try:
        fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def is_held(path: Path, *, by_readers: bool = False) -> bool:
    """Whether the lock is held exclusively or, with `by_readers`, in any way."""
    try:
        descriptor = os.open(path, os.O_RDWR if by_readers else os.O_RDONLY)
    except (FileNotFoundError, NotADirectoryError):
        return False
    try:
        return not _try_lock(descriptor, fcntl.LOCK_EX if by_readers else fcntl.LOCK_SH)
    finally:
        _release(descriptor)


def _release(descriptor: int) -> None:
    # Closing alone would leave the lock with any child that was forked meanwhile.
    fcntl.flock(descriptor, fcntl.LOCK_UN)
    os.close(descriptor)


@contextmanager
def in_control(home: Path, on_wait: Callable[[], None] | None = None) -> Iterator[None]:
    """Be the only process that may start or stop the server. `on_wait` hears of a long wait."""
    descriptor = open_lock(home / CONTROL_LOCK)
    try:
        report_at = monotonic() + 1
        while not _try_lock(descriptor, fcntl.LOCK_EX):
            if on_wait and monotonic() > report_at:
                on_wait()
                on_wait = None
            sleep(0.02)
        yield
    finally:
        _release(descriptor)


def touch(home: Path) -> None:
    """Count this moment as a use of the server. Does nothing if the folder is gone."""
    with suppress(OSError):
        (home / LAST_USED).touch(0o600)


@contextmanager
def keep_awake(home: Path) -> Iterator[None]:
    """Keep the server from ending as idle until the block is left or this process dies."""
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor = open_lock(home / AWAKE_LOCK)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH)
        yield
    finally:
        touch(home)
        _release(descriptor)


@contextmanager
def write_lock(home: Path, *, exclusive: bool = False) -> Iterator[None]:
    """Every write shares this lock, so none is made to a store after it has been copied."""
    descriptor = open_lock(home / WRITE_LOCK)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH)
        yield
    finally:
        _release(descriptor)
