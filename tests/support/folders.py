"""Workspaces in new folders, which use the tests' server as an existing one."""

import json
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


def lasting(lines):
    """A backup's nodes, without what the upgrade of a released case derives or stamps anew."""
    nodes = [json.loads(line) for line in lines.splitlines()]
    for node in nodes:
        if node["labels"] == ["Document"]:
            own = node["properties"].items()
            node["properties"] = {
                key: value for key, value in own if key[0] != "_" or key == "_raw"
            }
    return [node for node in nodes if node["labels"] not in (["Clew"], ["ClewPart"])]
