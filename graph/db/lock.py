"""One writer at a time."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock, Timeout
from neo4j import exceptions

from graph.db.schema import read_marker
from graph.db.store import Store
from graph.model.errors import ClewError
from graph.model.rights import require_editor

WAITING = "A load, correction, backup or restore is using this workspace. Waiting for it to finish."
_WRITER = {"clew": "writer"}


class BusyError(ClewError):
    """Someone else is writing."""


@contextmanager
def writing(store: Store, report: Callable[[str], None], *, wait: bool = True) -> Iterator[None]:
    """Hold the right to write, and keep the server awake. Both end if the process dies.

    Without `wait`, raises `BusyError` if another has the right.
    """
    require_editor()  # before any wait
    lock = FileLock(store.folder / "writer.lock", mode=0o600)
    with ExitStack() as stack:
        stack.enter_context(store.anchored())
        try:
            stack.enter_context(lock.acquire(timeout=0))
        except Timeout:
            if not wait:
                raise BusyError(WAITING) from None
            report(WAITING)
            stack.enter_context(lock.acquire())
        read_marker(store)
        stack.enter_context(store.keep_awake())
        if not store.private:
            if not wait and _is_graph_locked(store):
                raise BusyError(WAITING)
            stack.enter_context(_graph_lock(store, report))
        store.admit(store)
        yield


def _is_graph_locked(store: Store) -> bool:
    """Cypher cannot try a lock, so this looks for its holder, on the member that takes writes."""
    here = store.read("CALL db.info() YIELD name")[0]["name"]
    rows = store.write("SHOW TRANSACTIONS YIELD database, metaData")
    return {"database": here, "metaData": _WRITER} in rows


@contextmanager
def _graph_lock(store: Store, report: Callable[[str], None]) -> Iterator[None]:
    """Other machines may write to a shared server. An open transaction locks one node."""
    notice = threading.Timer(2, report, [WAITING])
    with store.session() as session:
        notice.start()
        try:
            tx = session.begin_transaction(metadata=_WRITER, timeout=0)
            tx.run("MATCH (w:Clew {id: 'writer'}) SET w.held = true").consume()
        except (exceptions.DriverError, exceptions.Neo4jError) as error:
            raise store.explain(error) from error
        finally:
            notice.cancel()
        try:
            yield
        finally:
            with suppress(exceptions.DriverError, exceptions.Neo4jError):
                tx.close()
