"""The case that commit f5f6ea4 stored, opened from its folder and from its backup."""

import shutil
import tarfile
from pathlib import Path

import pytest

from clew import Workspace
from clew.storage.stores import open_store
from tests.support.database import empty

HERE = Path(__file__).parent


@pytest.fixture(scope="module", params=["folder", "backup"])
def case(request, served_store, tmp_path_factory):
    """The folder has a server of its own. The backup goes into the one that all tests share."""
    if request.param == "folder":
        parent = tmp_path_factory.mktemp("released")
        with tarfile.open(HERE / "case.tar.xz") as archive:
            archive.extractall(parent, filter="tar")
        yield (case := Workspace(parent / "case"))
        case.stop()
    else:
        empty(served_store)
        (case := Workspace(served_store.folder)).restore(HERE / "case.clew", replace=True)
        yield case
        shutil.rmtree(case.path / "uploads")


@pytest.fixture
def opened(case, monkeypatch):
    """Its store, for the person who made most of it."""
    monkeypatch.setenv("CLEW_USER", "Robin")
    return open_store(case.path)
