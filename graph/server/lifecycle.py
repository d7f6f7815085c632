"""Starts, finds and stops the private server of one workspace."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from time import monotonic, sleep

from graph.model.endpoint import Endpoint
from graph.model.errors import ClewError
from graph.model.files import make_folder
from graph.server import diagnosis, disk_space, launch, process, readiness, settings
from graph.server import home as files
from graph.server.home import Record
from graph.server.launch import Runtime

_PORT_ATTEMPTS = 3


@dataclass(frozen=True)
class Status:
    running: bool
    ready: bool = False  # running, and past its start-up
    pid: int | None = None
    uri: str | None = None

    def __bool__(self) -> bool:
        return self.running


def ensure_running(
    home: Path, runtime: Callable[[], Runtime], report: Callable[[str], None]
) -> Endpoint:
    """The server in `home`, started if need be. `runtime` is called only for a start."""
    home = home.resolve()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        with files.in_control(home, lambda: report("Waiting for another command to start Neo4j")):
            if not (home / files.PASSWORD).exists() and (home / "data/databases").exists():
                raise ClewError(
                    f"The database's password file, {home / files.PASSWORD}, is missing. "
                    "Put it back from a copy of the workspace."
                )
            _settle_replacement(home)
            record = _join(home, report) or _start(home, runtime, report)
            files.touch(home)
            return _endpoint(home, record)
    except OSError as error:
        raise ClewError(
            f"Neo4j cannot run in {home}: {error}. Check that the folder is writable and on a "
            "local disk with free space, and run `clew doctor`."
        ) from error


def stop(home: Path) -> bool:
    """End the server and wait until it is gone. False if none was running."""
    home = home.resolve()
    try:
        if not (home / files.CONTROL_LOCK).exists() and not status(home):
            return False
        with files.in_control(home):
            ended = _end(home)
            _settle_replacement(home)
            return ended
    except OSError as error:
        raise ClewError(
            f"Cannot stop the server in {home}: {error.strerror}. "
            "Run `clew stop` as the workspace's owner."
        ) from error


@contextmanager
def replacement(home: Path) -> Iterator[Path]:
    """The home for a second server. If the block ends well, its store replaces that of `home`.

    Until then others read the old store, and their writes wait. One rename decides which store
    is in force, and whoever next asks for the server does the rest.
    """
    home = home.resolve()
    draft = home / files.DRAFT
    with files.write_lock(home, exclusive=True):
        try:
            with files.in_control(home):
                _discard(draft)
                make_folder(draft / "data" / "dbms")
                for name in (files.PASSWORD, "data/dbms/auth.ini"):  # saves a start of Java
                    shutil.copy(home / name, draft / name)
            with files.keep_awake(draft):
                yield draft
            stop(draft)
            with files.in_control(home):
                draft.rename(home / files.SUCCESSOR)
                _settle_replacement(home)
        finally:
            _discard(draft)


def end_if_halted(home: Path, report: Callable[[str], None]) -> None:
    """End a server whose database refuses all work, so that the next use starts a sound one.

    Many may hear of one halt. The first ends the server, and the rest leave its successor alone.
    """
    home = home.resolve()
    with files.in_control(home):
        record = files.read_record(home)
        if not (record and record.ready and files.is_held(home / files.SERVER_LOCK)):
            return
        try:
            readiness.check_database(home, _endpoint(home, record))
        except ClewError:
            with suppress(OSError):  # an empty file fits on nearly any full disk
                (home / files.HALTED).touch(0o600)
            report("Neo4j halted its database after a failed write, and has to start again.")
            _end(home, gently=False)  # given time, it would write more to its broken log


def status(home: Path) -> Status:
    """Look without starting the server, waiting for it or counting as a use."""
    if not files.is_held(home / files.SERVER_LOCK):
        return Status(running=False)
    record = files.read_record(home)
    if record is None:
        return Status(running=True)
    return Status(running=True, ready=record.ready, pid=record.pid or None, uri=record.uri)


def _settle_replacement(home: Path) -> None:
    """Put a whole successor in place, and delete a draft whose maker has died. Hold control."""
    successor = home / files.SUCCESSOR
    if successor.exists():
        if record := files.read_record(home):  # so that this end is not taken for a crash
            files.write_record(home, replace(record, ready=False))
        _end(home, gently=False)  # readers try again after a lost connection, but not a shutdown
        for part in ("data/databases/neo4j", "data/transactions/neo4j"):  # the users stay
            if (successor / part).exists():
                _delete(home / part)
                (successor / part).rename(home / part)
        _delete(home / "logs")
        _delete(successor)
    if (home / files.DRAFT).exists() and not files.is_held(home / files.WRITE_LOCK):
        _discard(home / files.DRAFT)


def _discard(draft: Path) -> None:
    _end(draft, gently=False)
    _delete(draft)


def _delete(folder: Path) -> None:
    if folder.exists():
        shutil.rmtree(folder)


def _endpoint(home: Path, record: Record) -> Endpoint:
    password = (home / files.PASSWORD).read_text(errors="replace").strip()
    return Endpoint(record.uri, "neo4j", password, "neo4j")


def _join(home: Path, report: Callable[[str], None]) -> Record | None:
    """The server that is there already, if it is usable. One that is not is ended."""
    if not files.is_held(home / files.SERVER_LOCK):
        return None
    record = files.read_record(home)
    if record and _was_started_in(home, record):
        if not files.is_held(home / files.SUPERVISOR_LOCK):
            launch.start_supervisor(home)
        if not record.ready:  # the command that started it was interrupted
            report("Waiting for Neo4j to start")
            return _await(home, record, report)
        if readiness.accepts_connections(record.port):
            return record
    _end(home)
    return None


def _was_started_in(home: Path, record: Record) -> bool:
    # Not a comparison of text: macOS has many spellings of one path.
    return Path(record.home).exists() and home.samefile(record.home)


def _start(home: Path, runtime: Callable[[], Runtime], report: Callable[[str], None]) -> Record:
    chosen = settings.from_environment()
    found = runtime()
    disk_space.check_start(home)
    last = files.read_record(home)
    if last and last.ready and last.home == str(home) and not diagnosis.ended_cleanly(home):
        report("Neo4j ended without shutting down. It will recover what was saved from its log.")
    report("Starting Neo4j")
    home.chmod(0o700)
    port = launch.free_port(last.port if last and last.home == str(home) else 0)
    for _ in range(_PORT_ATTEMPTS):
        files.touch(home)
        record = launch.start_server(home, found, chosen, port)
        launch.start_supervisor(home)
        if ready := _await(home, record, report):
            return ready
        if diagnosis.PORT_TAKEN not in diagnosis.console(home):
            break
        port = launch.free_port()
    raise ClewError(diagnosis.explain(home))


def _await(home: Path, record: Record, report: Callable[[str], None]) -> Record | None:
    import neo4j  # noqa: F401  (a slow import, done while Java is busy)

    try:
        started = readiness.wait_until_started(home, report)
    except disk_space.NoRoomError:
        _end(home)
        raise
    if not started:
        return None
    try:
        readiness.check_database(home, _endpoint(home, record))
    except ClewError:
        _end(home)
        raise
    record = replace(record, ready=True)
    files.write_record(home, record)
    (home / files.HALTED).unlink(missing_ok=True)
    return record


def _end(home: Path, *, gently: bool = True) -> bool:
    lock = home / files.SERVER_LOCK
    if not files.is_held(lock):
        return False
    record = files.read_record(home)
    if record and (server := process.find(record)):
        process.end(server, gently=gently and _was_started_in(home, record))
    deadline = monotonic() + 10
    while files.is_held(lock):
        if monotonic() > deadline:
            raise ClewError(
                f"The Neo4j server in {home} is run by a process that this command cannot reach, "
                "perhaps in a container or on another machine. Run `clew stop` there."
            )
        sleep(0.02)
    return True
