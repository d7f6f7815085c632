"""A cluster that cannot do the work says why, before anything is written."""

import logging
from logging.handlers import BufferingHandler

import pytest

from clew.cli import main as cli
from clew.features.load.page.wording import reword
from clew.loading.cluster.connection import connect
from clew.loading.cluster.settings import scheduler_address
from graph.model.errors import ClewError
from tests.support.cases import write
from tests.support.cluster import ROOT, Processes, free_port, until


@pytest.fixture
def ingest(tmp_path, capsys):
    def run(address):
        file, case = write(tmp_path / "a.txt", "Words."), tmp_path / "case"
        status = cli.run(["-w", str(case), "ingest", str(file), "--scheduler", address])
        assert not case.exists()
        return status, capsys.readouterr().err

    return run


@pytest.mark.parametrize("address", ["", "host", "http://host:80", "host:0", "host:99999", "a b:1"])
def test_what_is_no_address_is_refused(ingest, address):
    status, said = ingest(address)
    assert (status, "--scheduler takes a Dask scheduler's address" in said) == (2, True)


def test_the_option_overrides_the_variable(monkeypatch):
    assert scheduler_address() is None
    monkeypatch.setenv("CLEW_SCHEDULER", "[::1]:8786")
    assert scheduler_address() == "tcp://[::1]:8786"
    assert scheduler_address("tls://other:1") == "tls://other:1"
    assert scheduler_address("none") is None


def test_an_unreachable_scheduler(ingest, tmp_path, monkeypatch):
    monkeypatch.setenv("CLEW_CLUSTER_SECONDS", "0.3")
    status, said = ingest(f"127.0.0.1:{free_port()}")
    assert (status, "No Dask scheduler answers at tcp://127.0.0.1" in said) == (3, True)
    assert ("--scheduler" in said, "--scheduler" in reword(tmp_path, said)) == (True, False)


def test_no_workers_then_another_version_then_no_scheduler(ingest, tmp_path, monkeypatch):
    monkeypatch.setenv("CLEW_CLUSTER_SECONDS", "2")
    write(tmp_path / "old/spacy-3.0.0.dist-info/METADATA", "Name: spacy\nVersion: 3.0.0\n")
    cluster = Processes(tmp_path)
    try:
        status, said = ingest(cluster.address)
        assert (status, "has had no workers for 2 seconds" in said) == (3, True)

        old = cluster.add_worker(PYTHONPATH=f"{tmp_path / 'old'}:{ROOT}")
        until(lambda: "Registered to" in (tmp_path / "0/log").read_text())
        until(lambda: "no workers" not in ingest(cluster.address)[1])
        status, said = ingest(cluster.address)
        assert (status, "spacy 3.0.0 there and 3.8" in said) == (2, True)

        cluster.add_worker()
        old.kill()
        until(lambda: "Registered to" in (tmp_path / "1/log").read_text())
        connection = connect(cluster.address)
        (worker,) = connection.threads()
        assert connection.run(worker, abs, -1) == 1
        log = BufferingHandler(1000)
        monkeypatch.setattr(logging.getLogger("distributed"), "handlers", [log])
        cluster.scheduler.kill()
        until(lambda: connection.fault)
        with pytest.raises(ClewError, match="stopped answering"):
            connection.run(worker, abs, -1)
        connection.close()
        assert log.buffer == []
    finally:
        cluster.stop()
