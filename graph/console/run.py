"""Runs a user's Cypher under the guard and a deadline of the client's own."""

import re
import threading
from collections.abc import Mapping
from concurrent.futures import Future, wait
from typing import TYPE_CHECKING, Any

import neo4j
from neo4j import exceptions

from graph.console.guard import WRITES, check_plan, check_text
from graph.console.rows import read_rows
from graph.console.values import QueryResult
from graph.model.errors import ClewError, RefusedError

if TYPE_CHECKING:
    from graph.db.store import Store

_POSITION = re.compile(r"\(line (\d+), column (\d+) \(offset: \d+\)\)")
_NARROW = "Nothing was changed. Narrow the query with labels, WHERE or LIMIT."
MAX_TIMEOUT_S = 86_400


def run_in(
    session: neo4j.Session,
    query: str,
    parameters: Mapping[str, Any],
    *,
    timeout_s: float,
    max_rows: int,
    max_bytes: int,
) -> QueryResult:
    # A managed transaction would retry a query that ran out of memory.
    transaction = session.begin_transaction(timeout=timeout_s)
    added_lines = 1
    try:
        try:
            summary = transaction.run(f"EXPLAIN\n{query}", dict(parameters)).consume()
            check_plan(summary.query_type, summary.plan)
            added_lines = 0
            result = transaction.run(query, dict(parameters))
            return read_rows(transaction, result, max_rows=max_rows, max_bytes=max_bytes)
        finally:
            transaction.close()  # rolls back
    except exceptions.Neo4jError as error:
        raise _explained(error, timeout_s, added_lines) from error
    except (exceptions.ServiceUnavailable, exceptions.SessionExpired) as error:
        raise ClewError(
            "The database stopped answering during the query, which may have used up its memory. "
            f"{_NARROW} A workspace's own server starts again when it is next needed."
        ) from error
    except (exceptions.BrokenRecordError, RecursionError) as error:
        raise RefusedError(
            "The result holds a value that cannot be read, such as a date after the year 9999 or "
            "a very deeply nested list. Return it as text, with toString()."
        ) from error
    except (TypeError, ValueError, OverflowError) as error:
        raise RefusedError(
            f"The query or a parameter cannot be sent to the database: {error}. "
            "Use valid text, 64-bit numbers, dates, lists and maps."
        ) from error


def too_slow(timeout_s: float) -> ClewError:
    return ClewError(f"The query passed its time limit of {timeout_s:g} s. {_NARROW}")


def _explained(error: exceptions.Neo4jError, timeout_s: float, added_lines: int) -> ClewError:
    code, message = error.code or "", error.message or str(error)
    if "TimedOut" in code:
        return too_slow(timeout_s)
    if "Memory" in code or "StackOverFlow" in code:
        return ClewError(f"The query needs more memory than the database allows. {_NARROW}")
    if code.endswith(".AccessMode"):
        return RefusedError(WRITES)
    if code.startswith(("Neo.ClientError.Statement.", "Neo.ClientError.Procedure.")):
        message = _POSITION.sub(
            lambda place: f"(line {max(int(place[1]) - added_lines, 1)}, column {place[2]})",
            message,
        )
        return RefusedError(f"The query is not valid: {message}")
    return ClewError(f"The database could not finish the query: {message}")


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
