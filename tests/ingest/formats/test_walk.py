import os
from pathlib import Path

import pytest

from graph.model.errors import RefusedError
from ingest.walk import find_files


def touch(root, *names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("x")


def test_each_file_comes_once_in_order_without_litter(tmp_path):
    touch(tmp_path, "b.txt", "a/c.txt", ".notes", ".DS_Store", "._b.txt", "~$d.docx")
    (tmp_path / "a/loop").symlink_to(tmp_path)
    (tmp_path / "z.txt").symlink_to(tmp_path / "b.txt")
    found = find_files([tmp_path / "b.txt", tmp_path, tmp_path / "a"])
    assert list(found) == [(tmp_path / name, None) for name in (".notes", "a/c.txt", "b.txt")]


def test_what_clew_keeps_in_another_workspace_is_not_loaded(tmp_path):
    kept = ("clew.toml", "writer.lock", "neo4j/password", f"originals/ab/{'ab' * 32}")
    kept += ("cache/app-password", "uploads/leak-0123456789/files/a.txt")
    users = ["cache/a.txt", "jobs/offer.txt", "mine.txt", "originals/01/a.txt", "uploads/a.txt"]
    touch(tmp_path / "case", *kept, *users)
    assert [path for path, _ in find_files([tmp_path])] == [tmp_path / "case" / n for n in users]


def test_a_table_kept_for_a_projection_is_not_loaded_but_a_users_beside_it_is(tmp_path):
    kept = f"tables/{'0a' * 16}.parquet"
    touch(tmp_path, "case/clew.toml", f"case/{kept}", "case/tables/mine.csv", kept)
    found = [path for path, _ in find_files([tmp_path])]
    assert found == [tmp_path / "case/tables/mine.csv", tmp_path / kept]


def test_what_cannot_be_read_is_named(tmp_path, monkeypatch):
    touch(tmp_path, "locked/a.txt")
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "dangling").symlink_to("nowhere")
    (tmp_path / "self").symlink_to("self")
    iterdir = Path.iterdir

    def guarded(path):  # root may read any folder, so permissions would not do
        if path.name == "locked":
            raise PermissionError(13, "Permission denied")
        return iterdir(path)

    monkeypatch.setattr(Path, "iterdir", guarded)
    problems = {path.name: problem for path, problem in find_files([tmp_path])}
    assert "link" in problems["dangling"] and "link" in problems["self"]
    assert "Permission denied" in problems["locked"] and "pipe" in problems["pipe"]


@pytest.mark.parametrize("name", ["no-such-folder", ""])
def test_a_missing_path_is_refused_at_once(tmp_path, name):
    with pytest.raises(RefusedError, match="does not exist"):
        find_files([tmp_path, name])


def test_a_link_is_followed_only_within_what_was_named(tmp_path):
    touch(tmp_path, "leak/.git/annex/1", "leak/case/clew.toml", "leak/case/neo4j/password", "key")
    leak, skipped = tmp_path / "leak", []
    targets = {"annexed.pdf": ".git/annex/1", "hop": "up/key", "up": "..", "gone": "/no/such"}
    for name, target in (targets | {"password": "case/neo4j/password"}).items():
        (leak / name).symlink_to(target)
    (tmp_path / "named").symlink_to(leak)
    found = find_files([tmp_path / "named"], skip=lambda path, reason: skipped.append(path.name))
    assert [path.name for path, _ in found] == ["annexed.pdf"]
    assert skipped == ["gone", "hop", "password", "up"]
