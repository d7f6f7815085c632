"""Workspaces in new folders, which use the tests' server as an existing one."""

import shutil
from pathlib import Path

import pytest

from clew.backup import restore
from clew.storage.stores import close_store, open_store


@pytest.fixture
def sample():
    """A backup of format 1 that is small enough to alter and count."""
    return Path(__file__).parents[1] / "released" / "small.clew"


@pytest.fixture
def folder(store, tmp_path, monkeypatch):
    endpoint = store._locate()
    monkeypatch.setenv("NEO4J_URI", endpoint.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", endpoint.password)
    folder = tmp_path / 'Fall "Müller"'
    yield folder
    close_store(folder)
    shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture
def restored(folder, sample):
    restore(folder, sample)
    return open_store(folder)


def upgraded(nodes):
    """The lines of a released backup, as a later one has them."""
    return nodes.replace(b'"format":1,', b'"format":2,')
