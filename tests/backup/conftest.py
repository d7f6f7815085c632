"""Workspaces in new folders, which use the tests' server as an existing one."""

import shutil
from pathlib import Path

import pytest

from clew.backup import restore
from clew.stores import close_store, open_store


@pytest.fixture
def sample():
    """An invented case with every kind of work. Every release must open this very file."""
    return Path(__file__).with_name("format-1.clew")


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
