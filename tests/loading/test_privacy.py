"""What Clew writes is for the account alone, also in a folder that holds the user's own files."""

import io
import os
import shutil
import stat
import tarfile
import time
from pathlib import Path

import pyarrow as pa
import pytest

from clew import RefusedError
from clew.backup.files import list_kept
from clew.features.projection.analysis.api import upload_table
from clew.loading import background, originals, uploads
from clew.storage.ownership import PASSWORD_FILE, clear_cache
from clew.storage.stores import prepare_folder
from graph.cache.parts import save_table
from tests.support.cases import write

RELEASED = Path(__file__).parents[1] / "released"
USERS = (
    "notes.txt",
    "cache/thumbnails/a.png",
    "cache/sales-2024.parquet",
    "jobs/2024-05/offer.txt",
    "originals/01/january.jpg",
    "tables/mine.csv",
    "uploads/logo.png",
    "uploads/scans-2024010112/a.png",
    "uploads/staging/site/index.html",
    "cache/backup/2024.tar",
    "cache/entities-2024.parquet",
    "originals/2024/README",
)


@pytest.fixture(autouse=True)
def generous_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def modes(folder):
    return {path: stat.S_IMODE(path.lstat().st_mode) for path in (folder, *folder.rglob("*"))}


def open_to_others(folder):
    return {path for path, mode in modes(folder).items() if mode & 0o077}


def add_users_files(folder):
    """The modes of those files and of their folders."""
    paths = [write(folder / name, "mine") for name in USERS]
    return {
        one: mode
        for one, mode in modes(folder).items()
        if any(p.is_relative_to(one) for p in paths)
    }


@pytest.fixture
def released(tmp_path):
    with tarfile.open(RELEASED / "case.tar.xz") as archive:
        archive.extractall(tmp_path, filter="tar")
    return tmp_path / "case"


def test_an_earlier_workspace_is_closed_on_opening_but_its_folder_is_not(released):
    assert len(open_to_others(released)) > 100
    prepare_folder(released)
    assert open_to_others(released) == {released}


def test_the_users_files_keep_their_modes_and_are_never_deleted(released, tmp_path):
    theirs = add_users_files(released)
    outside = write(tmp_path / "outside" / "shared.txt", "theirs")
    link = next(released.glob("uploads/*/files")) / "link"
    link.symlink_to(outside.parent)
    prepare_folder(released)
    empty = released / "originals/e9"  # which may be anyone's
    assert open_to_others(released) == {*theirs, link, empty}
    assert open_to_others(outside.parent) == {outside.parent, outside}
    for path in theirs:
        os.utime(path, (0, 0))
    uploads.Staging(released).close()
    save_table(pa.table({}), released / "cache/new", replaces="entities-*.parquet")
    (released / "cache/new").unlink()
    assert not set(USERS) & set(list_kept(released))
    clear_cache(released)
    originals.prune(released, ())
    assert theirs.items() <= modes(released).items()
    assert {*released.glob("cache/**/*"), *released.glob("originals/*/*")} <= set(theirs)


def test_the_teams_password_outlasts_the_cache(tmp_path):
    password = write(tmp_path / PASSWORD_FILE, "known to the team")
    clear_cache(tmp_path)
    assert password.exists()


@pytest.mark.parametrize("name", ["conf/neo4j.conf", "logs/query.log"])
def test_a_neo4j_of_the_users_own_is_left_alone(tmp_path, monkeypatch, name):
    write(tmp_path / "neo4j" / name, "mine")
    theirs = modes(tmp_path)
    with pytest.raises(RefusedError, match="not Clew's"):
        prepare_folder(tmp_path)
    assert modes(tmp_path) == theirs
    monkeypatch.setenv("NEO4J_URI", "bolt://127.0.0.1:1")  # never connected to
    prepare_folder(tmp_path)
    prepare_folder(tmp_path)
    assert theirs.items() <= modes(tmp_path).items()
    monkeypatch.delenv("NEO4J_URI")
    with pytest.raises(RefusedError, match="not Clew's"):
        prepare_folder(tmp_path)


def test_all_that_is_written_is_private_from_the_start(workspace, tmp_path):
    """The workspace is open already, so nothing closes a file afterwards."""
    folder = workspace.path
    left_by_other_tests = open_to_others(folder)
    workspace.restore(RELEASED / "case.clew", replace=True)
    workspace.ingest(write(tmp_path / "a.txt", "Ann Lee met Bo Chan."), model="none")
    workspace.entities()
    upload_table(folder, "piers.csv", b"pier,length,age\nNorth,8,3\nSouth,4,9\nOld,2,70\n")
    staging = uploads.Staging(folder)
    uploads.place(folder, "new", [staging.add("deep/b.txt", io.BytesIO(b"A letter."))])
    uploads.keep_map(folder, "new", "version = 1")
    job = background.start(folder, background.Order("load", "new"))
    background.stop(folder, job)
    backup = workspace.backup(tmp_path / "a.clew").path
    while any(job.state.active for job in background.list_jobs(folder)):
        time.sleep(0.05)
    assert open_to_others(folder) - left_by_other_tests == set()
    assert not backup.stat().st_mode & 0o077
    staging.close()
    for name in ("uploads", "jobs"):  # other tests share this folder
        shutil.rmtree(folder / name)
