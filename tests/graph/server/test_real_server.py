"""The life of a real server. A start takes ten seconds, so the tests share as many as they can."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import neo4j
import psutil
import pytest

from clew.provision.neo4j import ensure_runtime
from graph import server
from graph.model.errors import ClewError
from graph.server import launch
from tests.support.needs import need

COMMAND = """
import sys
from pathlib import Path
from graph.server import Runtime, ensure_running
home, java, lib = map(Path, sys.argv[1:])
print(ensure_running(home, lambda: Runtime(java, lib), print).uri)
print("neo4j" in sys.modules)
"""


@pytest.fixture(scope="module")
def runtime():
    try:
        return ensure_runtime(print)
    except ClewError as error:
        need(False, f"Neo4j ({error})")


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    folder = tmp_path_factory.mktemp("servers")
    yield folder
    for home in folder.glob("*/neo4j"):
        server.stop(home)


@pytest.fixture(scope="module")
def home(root):
    return root / "Müller's 事件 100% $HOME" / "neo4j"


@pytest.fixture(scope="module")
def first_commands(home, runtime):
    with ThreadPoolExecutor() as pool:
        return list(pool.map(lambda _: command(home, runtime), range(2)))


@pytest.fixture
def endpoint(first_commands, home, runtime):
    return start(home, runtime)


def command(home, runtime):
    return subprocess.run(
        [sys.executable, "-c", COMMAND, home, runtime.java, runtime.lib],
        env=os.environ | {"LC_ALL": "C"},
        cwd=Path(server.__file__).parents[2],
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    ).stdout.splitlines()


def start(home, runtime):
    return server.ensure_running(home, lambda: runtime, print)


def query(endpoint, text, **parameters):
    auth = (endpoint.username, endpoint.password)
    with neo4j.GraphDatabase.driver(endpoint.uri, auth=auth) as driver, driver.session() as session:
        return session.run(text, parameters).value()


def port_of(endpoint):
    return int(endpoint.uri.rpartition(":")[2])


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def supervisors(home):
    return [
        process
        for process in psutil.process_iter(["cmdline"])
        if (words := process.info["cmdline"]) and words[-1] == str(home) and "-P" in words
    ]


def test_two_commands_started_at_once_share_one_server(first_commands):
    one, other = first_commands
    assert one[-2] == other[-2]
    assert (one + other).count("Starting Neo4j") == 1


def test_a_running_server_is_joined_without_runtime_or_driver(endpoint, home):
    missing = server.Runtime(Path("no-java"), Path("no-lib"))
    assert command(home, missing) == [endpoint.uri, "False"]


def test_it_listens_on_one_loopback_port(endpoint, home):
    connections = psutil.Process(server.status(home).pid).net_connections()
    addresses = [c.laddr for c in connections if c.status == psutil.CONN_LISTEN]
    assert [(ip.removeprefix("::ffff:"), port) for ip, port in addresses] == [
        ("127.0.0.1", port_of(endpoint))
    ]


def test_the_password_is_needed_and_kept_in_one_private_file(endpoint, home):
    secret = endpoint.password.encode()
    holders = [path for path in home.rglob("*") if path.is_file() and secret in path.read_bytes()]
    assert holders == [home / "password"]
    assert (home / "password").stat().st_mode & 0o777 == 0o600
    assert home.stat().st_mode & 0o777 == 0o700
    with (
        neo4j.GraphDatabase.driver(endpoint.uri, auth=("neo4j", "neo4j")) as driver,
        pytest.raises(neo4j.exceptions.AuthError),
    ):
        driver.verify_connectivity()


def test_queries_read_neither_files_nor_the_network(endpoint, home):
    (home / "conf/empty/rows.csv").write_text("a\n")
    with socket.create_server(("127.0.0.1", 0)) as mock:
        mock.setblocking(False)
        for url in ("file:///rows.csv", f"http://127.0.0.1:{mock.getsockname()[1]}/rows.csv"):
            with pytest.raises(neo4j.exceptions.Neo4jError):
                query(endpoint, "LOAD CSV FROM $url AS row RETURN row", url=url)
        with pytest.raises(BlockingIOError):
            mock.accept()


def test_a_killed_supervisor_is_replaced(endpoint, home, runtime):
    [first] = supervisors(home)
    first.kill()
    assert eventually(lambda: is_gone(first))
    assert start(home, runtime) == endpoint
    assert eventually(lambda: len(supervisors(home)) == 1)


def test_a_copy_runs_beside_the_original_until_it_is_idle(
    endpoint, root, home, runtime, monkeypatch
):
    query(endpoint, "CREATE (:Before)")
    copy = root / "copy" / "neo4j"
    shutil.copytree(home, copy)
    assert not server.stop(copy)  # its record names the original's process

    monkeypatch.setenv("CLEW_IDLE_MINUTES", "0.01")
    with server.keep_awake(copy):
        other = start(copy, runtime)
        query(other, "CREATE (:After)")
        time.sleep(2)  # three times the idle limit
        assert query(other, "MATCH (n:Before|After) RETURN count(n)") == [2]
        assert query(endpoint, "MATCH (n:Before|After) RETURN count(n)") == [1]
    assert eventually(lambda: not server.status(copy).running and not supervisors(copy))
    assert "Stopped." in (copy / "logs/console.log").read_text()
    assert server.status(home).running


def test_a_damaged_store_is_reported_and_leaves_no_server(endpoint, root, home, runtime):
    damaged = shutil.copytree(home, root / "damaged" / "neo4j")
    (damaged / "data/databases/neo4j/neostore").write_bytes(b"junk" * 3000)
    with pytest.raises(ClewError, match="could not open the database"):
        start(damaged, runtime)
    assert not server.status(damaged).running


def test_a_killed_server_whose_port_is_taken_comes_back_with_its_data(
    endpoint, home, runtime, monkeypatch
):
    query(endpoint, "CREATE (:Survivor)")
    os.kill(server.status(home).pid, signal.SIGKILL)
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        # The port is taken between Clew's look at it and Neo4j's use of it.
        ports = [squatter.getsockname()[1]]
        free_port = launch.free_port
        monkeypatch.setattr(launch, "free_port", lambda *_: ports.pop() if ports else free_port())
        again = start(home, runtime)
        assert not ports
        assert port_of(again) != squatter.getsockname()[1]
    assert query(again, "MATCH (n:Survivor) RETURN count(n)") == [1]


def test_a_moved_workspace_keeps_its_data_and_a_deleted_one_ends_its_server(
    endpoint, root, home, runtime
):
    query(endpoint, "CREATE (:Moved)")
    before = psutil.Process(server.status(home).pid)
    moved = home.parent.rename(root / "moved") / "neo4j"
    assert query(start(moved, runtime), "MATCH (n:Moved) RETURN count(n)") == [1]
    assert is_gone(before)
    assert not home.parent.exists()

    after = psutil.Process(server.status(moved).pid)
    shutil.rmtree(moved.parent)
    assert eventually(lambda: is_gone(after) and not supervisors(moved))
    assert not moved.parent.exists()
