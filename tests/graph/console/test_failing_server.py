"""A mock server that hangs, dies or runs out of memory during a query."""

import threading
from unittest.mock import MagicMock

import pytest
from neo4j import exceptions

from graph.console import run_read_only
from graph.model.errors import ClewError, RefusedError


class OutOfMemory(exceptions.TransientError):
    code = "Neo.TransientError.General.MemoryPoolOutOfMemoryError"
    message = "The allocation would use more than the limit."


def mock_store(on_run):
    store = MagicMock()
    transaction = store.session().__enter__().begin_transaction()
    transaction.run.side_effect = on_run
    return store, transaction


def test_the_deadline_holds_when_the_server_ignores_its_own():
    released = threading.Event()
    store, _ = mock_store(lambda *arguments: released.wait())
    try:
        with pytest.raises(ClewError, match="time limit"):
            run_read_only(store, "RETURN 1", timeout_s=0.05)
    finally:
        released.set()


@pytest.mark.parametrize(
    ("error", "message"),
    [(exceptions.ServiceUnavailable(), "stopped answering"), (OutOfMemory(), "more memory")],
    ids=["dead", "full"],
)
def test_a_query_that_exhausts_the_server_is_explained_and_not_retried(error, message):
    store, transaction = mock_store(error)
    with pytest.raises(ClewError, match=f"{message}.*Nothing was changed"):
        run_read_only(store, "RETURN 1")
    assert transaction.run.call_count == 1
    transaction.commit.assert_not_called()


@pytest.mark.parametrize("limit", ["timeout_s", "max_rows", "max_bytes"])
def test_a_limit_of_zero_is_refused_rather_than_lifted(limit):
    with pytest.raises(RefusedError, match="limit"):
        run_read_only(MagicMock(), "RETURN 1", **{limit: 0})
