"""Settings, stale files and failed starts, with a shell script in Java's place."""

import socket
import subprocess
import sys
from pathlib import Path

import pytest

from graph import server
from graph.model.errors import ClewError, RefusedError
from graph.server import home as files
from graph.server import launch, settings


def scripted_java(folder, body):
    java = folder / "java"
    java.write_text(f'#!/bin/sh\ncase "$*" in *@conf/arguments*) exit 0;; esac\n{body}\n')
    java.chmod(0o755)
    return server.Runtime(java, folder)


@pytest.mark.parametrize(
    ("log", "expected"),
    [
        ("Caused by: java.io.IOException: No space left on device", "Free some disk space"),
        ("Terminating due to java.lang.OutOfMemoryError: Java heap space", "CLEW_NEO4J_HEAP=2g"),
        ("java.lang.UnsupportedClassVersionError: org/neo4j", "Java 17 or 21"),
        ("Caused by: java.lang.ClassNotFoundException: org.neo4j", "jars are incomplete"),
        ("ERROR Failed\nCaused by: Outer\nCaused by: Inner\n\tat a.Error", "start: Inner. "),
        ("", "gave no reason"),
    ],
)
def test_a_failed_start_is_explained_from_the_log(tmp_path, log, expected):
    runtime = scripted_java(tmp_path, f"echo '{log}'; exit 1")
    with pytest.raises(ClewError, match=expected) as caught:
        server.ensure_running(tmp_path / "neo4j", lambda: runtime, print)
    assert "console.log" in str(caught.value)
    assert not server.status(tmp_path / "neo4j").running


def test_a_missing_java_is_an_expected_error(tmp_path):
    with pytest.raises(ClewError, match="no-java"):
        server.ensure_running(
            tmp_path, lambda: server.Runtime(tmp_path / "no-java", tmp_path), print
        )


def test_stop_ends_a_server_whose_start_was_interrupted(tmp_path):
    runtime = scripted_java(tmp_path, f'exec "{sys.executable}" -c "input()" "$@" <> fifo')
    home = tmp_path / "neo4j"
    home.mkdir()
    subprocess.run(["mkfifo", home / "fifo"], check=True)
    record = launch.start_server(home, runtime, settings.from_environment(), launch.free_port())
    assert server.status(home) == server.Status(True, False, record.pid, record.uri)
    assert server.stop(home)
    assert not server.status(home).running
    assert not server.stop(home)


def test_a_stale_record_never_ends_the_process_that_now_has_its_pid(tmp_path):
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as bystander:
        record = files.Record(str(tmp_path), "token", 1, 60, bystander.pid, ready=True)
        files.write_record(tmp_path, record)
        (tmp_path / files.SERVER_LOCK).touch()
        (tmp_path / files.CONTROL_LOCK).touch()
        assert not server.status(tmp_path).running
        assert not server.stop(tmp_path)
        assert bystander.poll() is None


@pytest.mark.parametrize("text", ["", "{", "[]", '{"port": 1}'])
def test_a_damaged_record_does_not_prevent_a_start(tmp_path, text):
    (tmp_path / files.RECORD).write_text(text)
    runtime = scripted_java(tmp_path, "echo ERROR reached")
    with pytest.raises(ClewError, match="reached"):
        server.ensure_running(tmp_path, lambda: runtime, print)


def test_looking_stopping_and_touching_create_nothing(tmp_path):
    home = tmp_path / "neo4j"
    server.touch(home)
    assert not server.stop(home)
    assert not server.status(home).running
    assert not home.exists()


def test_the_last_port_is_kept_only_while_it_is_free():
    with socket.create_server(("127.0.0.1", 0)) as squatter:
        port = squatter.getsockname()[1]
        assert launch.free_port(port) != port
    assert launch.free_port(port) == port


def test_memory_settings_reach_java_and_the_configuration(tmp_path, monkeypatch):
    monkeypatch.setenv("CLEW_NEO4J_HEAP", "0.5 GB")
    monkeypatch.setenv("CLEW_NEO4J_PAGECACHE", "64M")
    runtime = scripted_java(tmp_path, 'echo "$@"')
    with pytest.raises(ClewError):
        server.ensure_running(tmp_path, lambda: runtime, print)
    assert "-Xmx512m" in (tmp_path / files.CONSOLE_LOG).read_text().split()
    lines = (tmp_path / "conf/neo4j.conf").read_text().splitlines()
    assert "server.memory.pagecache.size=64m" in lines
    assert "db.memory.transaction.max=256m" in lines


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("CLEW_NEO4J_HEAP", "lots"),
        ("CLEW_NEO4J_HEAP", "1m"),
        ("CLEW_NEO4J_HEAP", "999999g"),
        ("CLEW_NEO4J_PAGECACHE", "1g\nserver.http.enabled=true"),
        ("CLEW_IDLE_MINUTES", "-1"),
        ("CLEW_IDLE_MINUTES", "nan"),
        ("CLEW_IDLE_MINUTES", "soon"),
    ],
)
def test_a_bad_setting_is_refused_by_name(tmp_path, monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(RefusedError, match=variable):
        server.ensure_running(tmp_path, lambda: server.Runtime(Path(), Path()), print)


def test_a_lost_password_is_reported_and_not_replaced(tmp_path):
    (tmp_path / "data/databases").mkdir(parents=True)
    with pytest.raises(ClewError, match="password file"):
        server.ensure_running(tmp_path, lambda: server.Runtime(Path(), Path()), print)
    assert not (tmp_path / files.PASSWORD).exists()
