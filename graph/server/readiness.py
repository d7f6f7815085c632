"""Tells whether a server is ready for queries."""

import socket
from collections.abc import Callable
from pathlib import Path
from time import monotonic, sleep

from graph.model.endpoint import Endpoint
from graph.model.errors import ClewError
from graph.server import disk_space
from graph.server import home as files
from graph.server.diagnosis import console

_START_LIMIT_S = 600  # recovery after a crash in a large load can take minutes
_REMINDER_S = 30
_BOLT_HELLO = bytes.fromhex("6060b017 00040405") + bytes(12)


def accepts_connections(port: int) -> bool:
    """False for a server that is dying. One that is only slow to answer counts as up."""
    try:
        with socket.create_connection(("127.0.0.1", port), timeout=1) as connection:
            connection.sendall(_BOLT_HELLO)
            return bool(connection.recv(4))
    except TimeoutError:
        return True
    except OSError:
        return False


def wait_until_started(home: Path, report: Callable[[str], None]) -> bool:
    """False if the server ended first. An open port proves nothing: it may be a stranger's."""
    began = monotonic()
    reminders = 0
    while files.is_held(home / files.SERVER_LOCK):
        if "INFO  Started." in console(home):
            return True
        disk_space.check_log(home)
        waited_s = monotonic() - began
        if waited_s > _START_LIMIT_S:
            raise ClewError(
                f"Neo4j is still starting after {_START_LIMIT_S // 60} minutes. Run the command "
                f"again to wait longer, or end it with `clew stop`. Its logs are in {home}/logs."
            )
        if waited_s // _REMINDER_S > reminders:
            reminders += 1
            report(f"Neo4j is still starting ({waited_s:.0f} s)")
        sleep(0.05)
    return False


def check_database(home: Path, endpoint: Endpoint) -> None:
    """Neo4j says "Started" even if the store failed to open, so ask the store itself."""
    import neo4j

    try:
        auth = (endpoint.username, endpoint.password)
        with (
            neo4j.GraphDatabase.driver(endpoint.uri, auth=auth) as driver,
            driver.session(database=endpoint.database) as session,
        ):
            session.run("RETURN 1").consume()  # an empty transaction never reaches the store
    except neo4j.exceptions.AuthError as error:
        raise ClewError(
            f"Neo4j does not accept the password in {home / files.PASSWORD}. "
            "Put back the file that was made with this workspace."
        ) from error
    except (neo4j.exceptions.Neo4jError, neo4j.exceptions.DriverError) as error:
        raise ClewError(
            f"Neo4j started but could not open the database in {home / 'data'}. The cause is in "
            f"{home / 'logs' / 'debug.log'}. If the disk is full, free some space; if files are "
            "damaged, put back a copy of the workspace."
        ) from error
