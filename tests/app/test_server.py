import socket

import pytest

from clew.app import server
from graph.model.errors import RefusedError


@pytest.fixture
def taken():
    with socket.create_server(("127.0.0.1", 0)) as other:
        yield other.getsockname()[1]


def test_a_taken_port_is_refused_before_anything_is_made(taken, tmp_path):
    with pytest.raises(RefusedError, match=f"port {taken}: it is in use"):
        server.serve(tmp_path / "case", port=taken, browser=False)
    assert not (tmp_path / "case").exists()


def test_a_number_that_is_no_port_is_refused(tmp_path):
    with pytest.raises(RefusedError, match="not a port"):
        server.serve(tmp_path, port=70000, browser=False)


def test_with_no_port_a_free_one_is_taken(taken, monkeypatch):
    monkeypatch.setattr(server, "_USUAL_PORTS", [taken])
    with server._listen("127.0.0.1", None) as listener:
        assert listener.getsockname()[1] != taken


@pytest.mark.parametrize(
    ("container", "host"), [("", "127.0.0.1"), ("0", "127.0.0.1"), ("1", "0.0.0.0")]
)
def test_only_a_container_listens_beyond_loopback(container, host, monkeypatch, tmp_path):
    asked = []

    def refuse(address):
        asked.append(address)
        raise PermissionError(13, "Permission denied")

    monkeypatch.setenv("CLEW_CONTAINER", container)
    monkeypatch.setattr(socket, "create_server", refuse)
    with pytest.raises(RefusedError, match="Permission denied"):
        server.serve(tmp_path, port=80, browser=False)
    assert asked == [(host, 80)]
