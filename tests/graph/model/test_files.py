import os
import stat

import pytest

from graph.model.errors import RefusedError
from graph.model.files import atomic_write, write_text
from graph.model.versions import check_format


@pytest.fixture(autouse=True)
def _usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_a_file_is_private_even_where_the_old_one_was_not(tmp_path):
    path = tmp_path / "a"
    path.write_text("old")
    write_text(path, "nový")
    assert (path.read_text("utf-8"), mode(path), list(tmp_path.iterdir())) == (
        "nový",
        0o600,
        [path],
    )


def test_an_export_takes_the_umask_or_the_old_mode_and_follows_a_link(tmp_path):
    path, link = tmp_path / "a", tmp_path / "link"
    with atomic_write(path, export=True) as draft:
        draft.write_text("one")
    assert mode(path) == 0o644
    path.chmod(0o640)
    link.symlink_to(path)
    with atomic_write(link, export=True) as draft:
        assert mode(draft) == 0o600
        draft.write_text("two")
    assert (path.read_text(), mode(path), link.is_symlink()) == ("two", 0o640, True)


@pytest.mark.parametrize("folder", [False, True])
def test_an_interruption_leaves_the_old_file_and_no_draft(tmp_path, folder):
    path = tmp_path / "a"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path, folder=folder) as draft:
        (draft / "b" if folder else draft).write_text("half")
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_content_is_flushed_before_the_rename_and_the_folder_after(tmp_path, monkeypatch):
    path, flushed = tmp_path / "a", []
    monkeypatch.setattr(
        os, "fsync", lambda fd: flushed.append((os.fstat(fd).st_ino, path.exists()))
    )
    write_text(path, "new")
    assert flushed == [(path.stat().st_ino, False), (tmp_path.stat().st_ino, True)]


@pytest.mark.parametrize("exists", [False, True])
def test_a_folder_gets_its_files_at_the_end(tmp_path, exists):
    path = tmp_path / "out"
    if exists:
        path.mkdir()
    with atomic_write(path, export=True, folder=True) as draft:
        (draft / "a").write_text("one")
        assert not (path / "a").exists()
    assert sorted(tmp_path.rglob("*")) == [path, path / "a"]


def test_only_a_newer_format_is_refused():
    check_format("a.toml", 1, 2)
    check_format("a.toml", 2, 2)
    with pytest.raises(RefusedError, match=r"a\.toml comes from a newer Clew: it has format 3"):
        check_format("a.toml", 3, 2)
