"""What a cluster needs of the store, with a mock for the driver."""

from unittest.mock import MagicMock

import pytest
from neo4j import exceptions

from graph.db import store as module
from graph.db.store import Store, TooLargeError
from graph.model.endpoint import Endpoint
from graph.model.errors import ClewError


def from_server(code):
    return exceptions.Neo4jError._hydrate_neo4j(code=f"Neo.{code}", message="it failed")


@pytest.fixture
def driver(monkeypatch):
    monkeypatch.setattr(module.time, "sleep", lambda seconds: None)
    monkeypatch.setattr(module, "_driver", lambda *_: driver)
    driver = MagicMock()
    driver.write = driver.session.return_value.__enter__.return_value.execute_write
    driver.session.return_value.__exit__.return_value = False
    return driver


@pytest.fixture
def cluster(driver, tmp_path):
    return Store(tmp_path, lambda: Endpoint("neo4j://mock", "neo4j", ""), private=False)


@pytest.mark.parametrize(
    "error",
    [
        from_server("ClientError.Cluster.NotALeader"),
        from_server("ClientError.Security.AuthorizationExpired"),
        from_server("TransientError.Transaction.LeaderSwitch"),
        from_server("TransientError.Transaction.DeadlockDetected"),
        exceptions.SessionExpired("gone"),
        exceptions.WriteServiceUnavailable("no leader"),
    ],
)
def test_what_the_driver_marks_retryable_is_retried(cluster, driver, error):
    driver.write.side_effect = [*[error] * 5, "done"]
    assert cluster.write("CREATE ()") == "done"


@pytest.mark.parametrize(
    ("error", "raised", "attempts"),
    [
        (from_server("TransientError.General.MemoryPoolOutOfMemoryError"), TooLargeError, 1),
        (from_server("ClientError.Statement.SyntaxError"), ClewError, 1),
        (exceptions.ServiceUnavailable("refused"), ClewError, 3),
        (from_server("TransientError.Transaction.LeaderSwitch"), ClewError, 8),
    ],
)
def test_retries_end(cluster, driver, error, raised, attempts):
    driver.write.side_effect = error
    with pytest.raises(raised):
        cluster.write("CREATE ()")
    assert driver.write.call_count == attempts


def test_all_sessions_share_bookmarks_until_the_server_disowns_them(cluster, driver):
    cluster.write("CREATE ()")
    cluster.read("RETURN 1")
    driver.write.side_effect = from_server("ClientError.Transaction.InvalidBookmark")
    with pytest.raises(ClewError):
        cluster.write("CREATE ()")
    cluster.read("RETURN 1")
    first, second, _, last = (
        one.kwargs["bookmark_manager"] for one in driver.session.call_args_list
    )
    assert None is not first is second is not last
