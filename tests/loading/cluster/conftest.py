import pytest

from tests.support.cluster import Processes


@pytest.fixture(scope="package")
def processes(tmp_path_factory):
    started = Processes(tmp_path_factory.mktemp("cluster"))
    yield started
    started.stop()


@pytest.fixture
def cluster(processes, monkeypatch):
    monkeypatch.setenv("CLEW_CLUSTER_SECONDS", "120")
    processes.keep(2)
    return processes
