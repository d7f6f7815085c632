"""Runs a user's Cypher under the guard and a deadline of the client's own."""

import threading
from collections.abc import Mapping
from concurrent.futures import Future, wait
from typing import TYPE_CHECKING, Any

from graph.console.guard import check_text
from graph.console.values import QueryResult
from graph.model.errors import RefusedError

if TYPE_CHECKING:
    from graph.db.store import Store

MAX_TIMEOUT_S = 86_400


def run_read_only(
    store: "Store",
    query: str,
    *,
    parameters: Mapping[str, Any] | None = None,
    timeout_s: float = 30,
    max_rows: int = 10_000,
    max_bytes: int = 50_000_000,
) -> QueryResult:
    """Run a query that may only read the graph.

    Raises RefusedError if it is invalid or would do more than read, and ClewError if it runs out
    of time or memory. Rows past `max_rows` or `max_bytes` are left out, and the result says so.
    """
    if not 0 < timeout_s <= MAX_TIMEOUT_S:  # To Neo4j, 0 means no limit.
        raise RefusedError(f"The time limit must be above 0 and at most {MAX_TIMEOUT_S:,} s.")
    if max_rows < 1 or max_bytes < 1:
        raise RefusedError("The limits on rows and bytes must be at least 1.")
    check_text(query)

    from neo4j.exceptions import DriverError, Neo4jError

    from graph.console.transaction import run_in, too_slow

    opened = threading.Event()
    outcome: Future[QueryResult] = Future()

    def work() -> None:
        try:
            with store.keep_awake(), store.session(read_only=True) as session:
                opened.set()
                result = run_in(
                    session,
                    query,
                    parameters or {},
                    timeout_s=timeout_s,
                    max_rows=max_rows,
                    max_bytes=max_bytes,
                )
            outcome.set_result(result)
        except (DriverError, Neo4jError) as error:  # from connecting
            outcome.set_exception(store.explain(error))
        except BaseException as error:  # raised again in the caller's thread
            outcome.set_exception(error)
        finally:
            opened.set()

    # Neo4j's timeout doesn't interrupt one long expression, and the driver cannot cancel a read.
    # So a daemon thread does the waiting, and frees its connection when the server gives up.
    threading.Thread(target=work, name="clew-cypher", daemon=True).start()
    opened.wait()  # Starting the server doesn't count against the query.
    if not wait([outcome], timeout=timeout_s).done:
        raise too_slow(timeout_s)
    return outcome.result()
