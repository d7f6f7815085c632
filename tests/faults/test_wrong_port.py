"""`NEO4J_URI` names a port where something else listens. These tests need no Neo4j."""

import socket
import threading
from contextlib import suppress

import pytest

from clew.cli import main as cli


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
@pytest.mark.parametrize(
    "greeting",
    [b"", b"?", b"HTTP/1.1 400 Bad Request\r\n\r\n", b"SSH-2.0-Mock\r\n", bytes(4)],
    ids=["silence", "one byte", "a web server", "another protocol", "no common version"],
)
def test_the_address_is_blamed(tmp_path, monkeypatch, capsys, scheme, greeting):
    monkeypatch.setattr("graph.db.store._GREETING_S", 0.3)
    monkeypatch.setattr("graph.db.store._ATTEMPTS", 1)

    def greet(door):
        with suppress(OSError), door.accept()[0] as line:
            line.sendall(greeting)
            while line.recv(1024):
                pass

    with socket.create_server(("127.0.0.1", 0)) as door:
        threading.Thread(target=greet, args=[door], daemon=True).start()
        uri = f"{scheme}://127.0.0.1:{door.getsockname()[1]}"
        monkeypatch.setenv("NEO4J_URI", uri)
        assert cli.run(["-w", str(tmp_path), "stats"]) == 3
    said = capsys.readouterr().err
    assert said.startswith(f"Error: Neo4j at {uri} does not answer."), said
    assert "check NEO4J_URI" in said
