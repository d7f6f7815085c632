"""The connection to one workspace's Neo4j database."""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any, TypeVar

import neo4j
from neo4j import exceptions

from graph.model.endpoint import Endpoint
from graph.model.errors import ClewError, RefusedError
from graph.model.notes import Remedy
from graph.model.rights import require_editor

T = TypeVar("T")
Transaction = neo4j.ManagedTransaction

_LOST = (
    exceptions.ServiceUnavailable,
    exceptions.SessionExpired,
    exceptions.DatabaseUnavailable,
    exceptions.ConnectionAcquisitionTimeoutError,
)
# After a write to its disk fails, Neo4j keeps running but refuses every transaction.
_HALTED = ("needs to be restarted", "TransactionLogError", "No space left on device")
_ATTEMPTS = 3
_PATIENT_ATTEMPTS = 8  # over 25 seconds, in which a cluster can choose a new leader
# For each attempt to connect. A private server that is slow to greet is busy, not gone.
_GREETING_S, _PRIVATE_GREETING_S = 15, 60
_FETCH = 10_000  # records that the driver holds at a time

# Without a handler, the driver prints its own account of failures that Clew explains.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class TooLargeError(ClewError):
    """A transaction passed the server's memory cap, and was rolled back."""


class Store:
    """Runs Cypher, from any thread.

    `locate` is asked before each use where the server is. For a private server that also
    starts it, so one that was killed or went idle comes back unnoticed. `revive` is called
    when the server has halted its database: it clears the way for a new start.
    `check_write` may refuse a write before it begins, and `write_lock` is held while it lasts.
    `admit` is called by whoever has just become the one writer, and may refuse.
    """

    def __init__(
        self,
        folder: Path,
        locate: Callable[[], Endpoint],
        *,
        private: bool,
        keep_awake: Callable[[], AbstractContextManager[object]] = nullcontext,
        revive: Callable[[], None] | None = None,
        check_write: Callable[[], None] = lambda: None,
        write_lock: Callable[[], AbstractContextManager[object]] = nullcontext,
        admit: Callable[["Store"], None] = lambda store: None,
    ) -> None:
        self.folder = folder
        self.private = private
        self.keep_awake = keep_awake
        self._locate = locate
        self._revive = revive
        self._check_write = check_write
        self._write_lock = write_lock
        self.admit = admit
        self._bookmarks = self._new_bookmarks()
        self._lock = threading.Lock()
        self._connected: tuple[Endpoint, neo4j.Driver] | None = None
        self._anchors: list[os.stat_result] = []

    def read(self, cypher: str, /, **parameters: Any) -> list[dict[str, Any]]:
        return self.transact(lambda tx: run(tx, cypher, **parameters), read_only=True)

    def read_settled(self, cypher: str, /) -> list[dict[str, Any]]:
        """Read, then wait until every commit that the rows may show is wholly visible.

        Neo4j shows a commit's properties before its index entries. A session's next transaction
        waits for all that was being committed when its last one ended.
        """

        def use(session: neo4j.Session) -> list[dict[str, Any]]:
            rows = session.execute_read(run, cypher)
            session.execute_read(run, "MATCH (m:Clew {id: 'clew'}) RETURN 1")
            return rows

        return self._in_session(use, read_only=True)

    def last_commit(self) -> frozenset[str]:
        """The server's bookmark. Unlike the revision, it changes with any write, by any client."""

        def use(session: neo4j.Session) -> frozenset[str]:
            session.execute_read(run, "MATCH (m:Clew {id: 'clew'}) RETURN 1")
            return session.last_bookmarks().raw_values

        return self._in_session(use, read_only=True)

    def write(self, cypher: str, /, **parameters: Any) -> list[dict[str, Any]]:
        return self.transact(lambda tx: run(tx, cypher, **parameters))

    def transact(
        self, work: Callable[[Transaction], T], *, read_only: bool = False, fetch_size: int = _FETCH
    ) -> T:
        """Run `work` in one transaction. It may be run again, so it must be idempotent."""

        def use(session: neo4j.Session) -> T:
            return (session.execute_read if read_only else session.execute_write)(work)

        return self._in_session(use, read_only=read_only, fetch_size=fetch_size)

    def _in_session(
        self, use: Callable[[neo4j.Session], T], *, read_only: bool, fetch_size: int = _FETCH
    ) -> T:
        attempt = 1
        while True:
            try:
                with self.session(read_only=read_only, fetch_size=fetch_size) as session:
                    return use(session)
            except (exceptions.DriverError, exceptions.Neo4jError) as error:
                attempts = self._count_attempts(error)
                if self._revive and _has_halted(error):
                    self._revive()
                    attempts = _ATTEMPTS
                if attempt >= attempts:
                    raise self.explain(error) from error
                time.sleep(0.1 * 2**attempt)
                attempt += 1

    def _count_attempts(self, error: exceptions.DriverError | exceptions.Neo4jError) -> int:
        """How often work that meets this error is tried in all."""
        if _is_too_large(error):  # the driver would try it again, to the same end
            return 1
        if "Bookmark" in (getattr(error, "code", None) or ""):
            self._bookmarks = self._new_bookmarks()  # for later work: the database may be a new one
            return 1
        if not error.is_retryable():
            return _ATTEMPTS if isinstance(error, _LOST) else 1
        absent = type(error) is exceptions.ServiceUnavailable
        return _ATTEMPTS if absent or self.private else _PATIENT_ATTEMPTS

    def _new_bookmarks(self) -> neo4j.api.BookmarkManager | None:
        """With these, a cluster's member answers only once it has what this process wrote.

        A private server is no cluster, and counts its transactions anew after a rebuild.
        """
        return None if self.private else neo4j.GraphDatabase.bookmark_manager()

    @contextmanager
    def session(
        self, *, read_only: bool = False, fetch_size: int = _FETCH
    ) -> Iterator[neo4j.Session]:
        """A session of the driver's own. Its errors are the caller's to `explain`.

        Every write passes through here, so this is where a viewer's is refused.
        """
        if not read_only:
            require_editor()
            self._check_write()
        with nullcontext() if read_only else self._write_lock():
            endpoint, driver = self._connect()
            with driver.session(
                database=endpoint.database,
                default_access_mode=neo4j.READ_ACCESS if read_only else neo4j.WRITE_ACCESS,
                fetch_size=fetch_size,
                bookmark_manager=self._bookmarks,
            ) as session:
                yield session

    @contextmanager
    def anchored(self) -> Iterator[None]:
        """For work that must end in the folder where it began.

        If the folder is moved meanwhile, its old path is not used again: a private server that
        was started there would have an empty database. Whatever then fails is put down to the move.
        """
        try:
            descriptor = os.open(self.folder, os.O_RDONLY)  # while open, its inode is not reused
        except FileNotFoundError as error:
            raise self._moved() from error
        anchor = os.fstat(descriptor)
        self._anchors.append(anchor)
        try:
            yield
        except Exception as error:
            if self._has_moved():
                raise self._moved() from error
            raise
        finally:
            self._anchors.remove(anchor)
            os.close(descriptor)

    def _has_moved(self) -> bool:
        try:
            return not all(os.path.samestat(one, self.folder.stat()) for one in self._anchors[:])
        except (FileNotFoundError, NotADirectoryError):
            return True

    def _moved(self) -> ClewError:
        return ClewError(
            f"The workspace {self.folder} was moved or deleted while Clew was working on it. "
            f"If it was moved, all that was saved is in its new place: {Remedy.MOVED_WORKSPACE}"
        )

    def explain(self, error: Exception) -> ClewError:
        """The driver's error as a message for the user."""
        where = f"Neo4j at {self._connected[0].uri}" if self._connected else "Neo4j"
        code = getattr(error, "code", None) or ""
        # The `message` of an error that the driver raises itself is one fixed sentence.
        message = (isinstance(error, exceptions.Neo4jError) and error.message) or str(error)
        if isinstance(error, exceptions.AuthError) or "AuthenticationRateLimit" in code:
            remedy = "" if self.private else " Check NEO4J_USERNAME and NEO4J_PASSWORD."
            return RefusedError(f"{where} refused the user name or password.{remedy}")
        if "DatabaseNotFound" in code:
            return RefusedError(f"{where} has no such database. Check NEO4J_DATABASE.")
        if isinstance(error, _LOST):
            check = "" if self.private else "Check that it is running, and check NEO4J_URI. "
            return ClewError(f"{where} does not answer. {check}Try again: nothing saved is lost.")
        if isinstance(error, exceptions.UnsupportedServerProduct):
            return ClewError(
                f"{where} does not answer. Another program has that port, or a Neo4j older than "
                "5.26, so check NEO4J_URI."
            )
        if _has_halted(error):
            restart = "" if self.private else ", restart the server"
            return ClewError(
                f"{where} has halted its database, as it does when it cannot write to its disk. "
                f"Free some space there{restart} and try again. It said: {message}"
            )
        if _is_too_large(error):
            remedy = "Run `clew stop`, raise CLEW_NEO4J_HEAP, and try again. " * self.private
            return TooLargeError(f"{where} ran out of memory. {remedy}It said: {message}")
        return ClewError(f"{where} reported: {message}")

    def close(self) -> None:
        """Drop the connections. The store connects again if it is used again."""
        with self._lock:
            if self._connected:
                self._connected[1].close()
            self._connected = None

    def _connect(self) -> tuple[Endpoint, neo4j.Driver]:
        with self._lock:
            if self._has_moved():
                raise self._moved()
            endpoint = self._locate()
            if self._connected is None or self._connected[0] != endpoint:
                if self._connected:
                    self._connected[1].close()
                timeout_s = _PRIVATE_GREETING_S if self.private else _GREETING_S
                self._connected = (endpoint, _driver(endpoint, timeout_s))
            return self._connected


def run(tx: Transaction, cypher: str, /, **parameters: Any) -> list[dict[str, Any]]:
    result = tx.run(cypher, parameters)
    keys = result.keys()
    return [dict(zip(keys, record, strict=True)) for record in result]


def _is_too_large(error: Exception) -> bool:
    code = getattr(error, "code", None) or ""
    return "OutOfMemory" in code or "MemoryLimit" in code


def _has_halted(error: Exception) -> bool:
    # A client error may quote the user's own text, which could hold any of these words.
    return isinstance(error, exceptions.DatabaseError) and any(s in str(error) for s in _HALTED)


def _driver(endpoint: Endpoint, timeout_s: float) -> neo4j.Driver:
    if endpoint.uri.lower().startswith(("http:", "https:")):  # copied from Neo4j Browser's tab
        raise RefusedError(
            "NEO4J_URI is a web address. Give the server's Bolt address, such as "
            "bolt://localhost:7687 or neo4j+s://HOST."
        )
    try:
        return neo4j.GraphDatabase.driver(
            endpoint.uri,
            auth=(endpoint.username, endpoint.password),
            # The driver would retry a dead server, or a batch over the memory cap, for 30 s.
            max_transaction_retry_time=0,
            connection_timeout=10,
            connection_acquisition_timeout=timeout_s,
            liveness_check_timeout=30,
            notifications_min_severity="OFF",
            telemetry_disabled=True,
        )
    except (exceptions.ConfigurationError, ValueError) as error:
        raise RefusedError(
            f"NEO4J_URI is not an address such as bolt://localhost:7687: {error}"
        ) from error
