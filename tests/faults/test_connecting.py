"""An existing server (`NEO4J_URI`) that refuses the password, cannot be reached, or goes away."""

import socket
import threading
from contextlib import contextmanager, suppress

import pytest

from clew.cli import main as cli
from clew.storage.stores import close_store
from graph import server
from tests.support.database import dump
from tests.support.faults import count_documents, write_payments


class Relay:
    """A port that leads to the spare server, or to nothing."""

    def __init__(self, port):
        self._port = port
        self._provider = socket.create_server(("127.0.0.1", 0))
        self.uri = f"bolt://127.0.0.1:{self._provider.getsockname()[1]}"
        self.allowance = float("inf")  # the bytes that clients may send before the line is cut
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        with suppress(OSError):
            self._provider.shutdown(socket.SHUT_RDWR)
        self._provider.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._provider.accept()[0]
                far = socket.create_connection(("127.0.0.1", self._port))
                for ends in ((near, far, 1), (far, near, 0)):
                    threading.Thread(target=self._pass, args=ends, daemon=True).start()

    def _pass(self, source, target, cost):
        with source, suppress(OSError):
            while block := source.recv(2**16):
                self.allowance -= cost * len(block)
                if self.allowance < 0:
                    break
                target.sendall(block)
        with suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)


@pytest.fixture
def uri(spare):
    return server.status(spare.folder / "neo4j").uri


@pytest.fixture
def clew(spare, uri, tmp_path, monkeypatch, capsys):
    """Runs a command that uses the spare server as an existing one. Gives status and messages."""
    monkeypatch.setenv("NEO4J_URI", uri)
    monkeypatch.setenv("NEO4J_PASSWORD", (spare.folder / "neo4j" / "password").read_text())

    def run(*arguments):
        capsys.readouterr()
        return cli.run(
            ["-w", str(tmp_path / "case"), *map(str, arguments)]
        ), capsys.readouterr().err

    yield run
    close_store(tmp_path / "case")


@contextmanager
def setting(name, value):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(name, value)
        yield


def test_a_wrong_password_is_named_but_not_shown(spare, clew, uri, tmp_path):
    arguments = write_payments(tmp_path / "pay.csv", range(3))
    with setting("NEO4J_PASSWORD", "open-sesame"):
        assert clew(*arguments) == (
            2,
            f"Error: Neo4j at {uri} refused the user name or password. "
            "Check NEO4J_USERNAME and NEO4J_PASSWORD.\n",
        )
    assert count_documents(spare) == 0
    assert clew(*arguments)[0] == 0
    assert count_documents(spare) == 3


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_a_port_where_nothing_listens(clew, scheme):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        dead = f"{scheme}://127.0.0.1:{reserved.getsockname()[1]}"
        with setting("NEO4J_URI", dead):
            status, said = clew("stats")
    assert status == 3
    assert said.startswith(f"Error: Neo4j at {dead} does not answer. Check that it is running")
    assert clew("stats")[0] == 0


def test_a_load_that_loses_its_server_says_so_and_the_next_finishes(spare, load, clew, uri):
    relay = Relay(int(uri.rpartition(":")[2]))
    try:
        with setting("NEO4J_URI", relay.uri):
            relay.allowance = 120 * load.rows  # more than the first batch, and less than all
            status, said = clew(*load.arguments)
            assert status == 3
            assert f"Error: Neo4j at {relay.uri} does not answer." in said
            assert 0 < count_documents(spare) < load.rows

            relay.allowance = float("inf")
            assert clew(*load.arguments)[0] == 0
    finally:
        relay.close()
    assert dump(spare) == load.unbroken
