"""What goes into a backup comes out, and nothing is lost on the way."""

import json
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from clew import Workspace
from clew.backup import back_up, restore, save
from clew.backup import load as restoring
from clew.backup.archive import NODES, RELATIONSHIPS
from clew.cli.main import run
from clew.storage.stores import close_store, open_store
from graph.db.lock import writing
from graph.dump import reader, writer
from graph.model.errors import ClewError, RefusedError
from graph.saved.annotations import set_title
from graph.saved.urls import decrypt_address, encrypt_address
from ingest.walk import find_files
from tests.support.cases import write
from tests.support.database import empty
from tests.support.folders import lasting

VALUES = r"""{
    text: 'a\u0000\n\u2028"é😀', big: 9223372036854775807, whole: 1.0, far: [1.0 / 0, 0.1],
    no: false, none: [], bytes: $bytes, day: [date('0001-02-03')], `odd ``key`: 1,
    utc: datetime('2020-01-01T01:02:03.123456789Z'), east: datetime('2020-01-01T00:00+05:30'),
    twice: datetime('2021-10-31T02:30:00.000000001+01:00[Europe/Vienna]'),
    local: localdatetime('2020-01-01T10:00'), time: time('10:00-03:00'), noon: localtime('12:00'),
    span: duration('P1M-2DT-3.000000004S'), flat: point({x: 1, y: 2}),
    place: point({latitude: 1.5, longitude: 2.5, height: 3})
}"""


def content(file):
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name != "manifest.json"}


def as_released(lines):
    """Relationships without what an upgrade adds: ties, sets' members, and mentions' sentences."""
    links = [one for one in map(json.loads, lines.splitlines()) if "_tie" not in one["properties"]]
    links = [one for one in links if one["type"] != "HAS" or one["properties"]]
    for one in links:
        if one["type"] == "MENTIONS":
            one["properties"] |= {"start": None, "length": None}
    return sorted(json.dumps(one, sort_keys=True) for one in links)


def test_backup_restore_backup_give_the_same(restored, folder, store, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_BATCH_LINES", 7)
    restored.write(
        f"""
        MATCH (d:Document {{title: 'Meeting'}})
        CREATE (a:ClewFuture:`odd ``label`)-[r:`odd type`]->(bare:ClewRestored),
               (bare)-[:MENTIONS]->(d),
               (d)-[:CITES]->(a), (a)-[:SELF]->(a), (a)-[:SELF]->(a), (d)-[:LIKE]->(d)
        SET a = {VALUES}, r = {VALUES}, bare.nan = 0.0 / 0
        """,
        bytes=b"\0\xff",
    )
    for name in ("jobs/1/order.json", "cache/a", "uploads/staging/a", "tables/mine.csv"):
        write(folder / name, "left out")
    first = back_up(folder, tmp_path / "first.clew")
    counts = "RETURN COUNT { () } - 1 AS nodes, COUNT { ()-->() } AS links"  # less the lock
    assert store.read(counts) == [{"nodes": first.nodes, "links": first.relationships}]
    assert b"left out" not in content(first.path).values()

    empty(store)
    other = tmp_path / "other"
    restore(other, first.path)
    second = back_up(other, tmp_path / "second.clew")
    close_store(other)
    assert content(second.path) == content(first.path)
    query = f"""
        MATCH (a:ClewFuture:`odd ``label`)-[r:`odd type`]->(bare) WITH *, {VALUES} AS given
        RETURN [key IN keys(given) WHERE NOT coalesce(a[key] = given[key] = r[key], false)] AS lost,
               isNaN(bare.nan) AS nan, valueType(a.whole) AS whole
        """
    assert store.read(query, bytes=b"\0\xff") == [
        {"lost": [], "nan": True, "whole": "FLOAT NOT NULL"}
    ]


def test_commands_replace_work_only_when_asked(store, sample, tmp_path, capsys):
    """On the private server."""
    store.write("CREATE (:Mine)")
    clew = ["-w", str(store.folder)]
    assert run([*clew, "restore", str(sample)]) == 2
    assert "--replace" in capsys.readouterr().err
    assert store.read("MATCH (n:!Clew) RETURN labels(n) AS labels") == [{"labels": ["Mine"]}]
    assert run([*clew, "restore", str(sample), "--replace", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["documents"] == 5
    assert run([*clew, "backup", str(tmp_path / "again.clew")]) == 0
    again, given = content(tmp_path / "again.clew"), content(sample)
    assert lasting(again.pop(NODES)) == lasting(given.pop(NODES))
    assert as_released(again.pop(RELATIONSHIPS)) == as_released(given.pop(RELATIONSHIPS))
    assert again == given
    for name in content(sample):  # other tests share this folder
        (store.folder / name).unlink(missing_ok=True)


def test_a_slow_restore_says_how_far_it_is(folder, sample, monkeypatch):
    monkeypatch.setattr(restoring, "_QUIET_S", 0)
    restore(folder, sample, (told := []).append, replace=True)
    shares = [int(one.split()[-1][:-2]) for one in told if one.startswith("Writing nodes: ")]
    assert shares == sorted(shares) and shares[0] == 0 < shares[-1]


def test_an_address_opens_in_the_restored_case_and_in_no_other(restored, folder, store, tmp_path):
    link = encrypt_address(restored, "Vickers")
    made = back_up(folder, tmp_path / "a.clew")
    assert not [one for one in content(made.path).values() if b"Vickers" in one]
    empty(store)
    other = open_store(tmp_path / "other")
    try:
        assert encrypt_address(other, "Vickers") != link
        assert decrypt_address(other, link) is None
        restore(other.folder, made.path)  # a look at an empty case is no work to protect
        assert decrypt_address(open_store(other.folder), link) == "Vickers"
    finally:
        close_store(other.folder)


def test_kept_files_count_as_work(folder, sample):
    upload = write(folder / "uploads/old-0123456789/files/a.txt", "mine")
    with pytest.raises(RefusedError, match="already holds work"):
        restore(folder, sample)
    assert upload.read_text() == "mine"
    beside = write(folder / "tables/mine.csv", "not Clew's")
    restore(folder, sample, replace=True)
    assert not upload.exists()
    assert beside.exists()


def test_backup_waits_for_a_load(restored, folder, tmp_path):
    waiting = threading.Event()
    with ThreadPoolExecutor() as pool, writing(restored, print):
        restored.write("CREATE (:Document {id: 'first'})")
        made = pool.submit(
            back_up, folder, tmp_path / "a.clew", lambda said: "Waiting" in said and waiting.set()
        )
        assert waiting.wait(30)
        restored.write("CREATE (:Document {id: 'second'})")
    assert made.result().documents == 7


def test_work_saved_during_a_backup_is_whole(restored, folder, tmp_path, monkeypatch):
    def copy_then_edit(self, *, loaded):
        fingerprint = copy(self, loaded=loaded)
        if edits:
            edits.pop(0)()
        return fingerprint

    [meeting] = Workspace(folder).links()["document"]
    edits = [
        lambda: set_title(restored, meeting, "Renamed"),
        lambda: restored.write("MATCH (s:Ship) CREATE (s)-[:AT]->(:ClewPort)"),
    ]
    copy = reader.Dump._copy
    monkeypatch.setattr(reader.Dump, "_copy", copy_then_edit)
    busy = back_up(folder, tmp_path / "busy.clew")
    assert not edits
    assert content(busy.path) == content(back_up(folder, tmp_path / "quiet.clew").path)


def test_failed_backup_leaves_the_earlier_one(restored, folder, sample, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError("No space left on device")

    target = tmp_path / "out" / "a.clew"
    target.parent.mkdir()
    target.write_bytes(sample.read_bytes())
    monkeypatch.setattr(save, "blocks", fail)
    with pytest.raises(ClewError, match="No space left"):
        back_up(folder, target)
    assert list(target.parent.iterdir()) == [target]
    assert target.read_bytes() == sample.read_bytes()


def test_damaged_original_is_reported(restored, folder, tmp_path):
    next((folder / "originals").glob("*/*")).write_text("rotten")
    said = []
    back_up(folder, tmp_path / "a.clew", said.append)
    assert "missing or damaged" in said[-1]


def test_a_backup_in_a_folder_is_not_loaded_with_it(restored, folder, tmp_path):
    letter = write(tmp_path / "leak/a.txt", "A letter.")
    made, skipped = back_up(folder, letter.with_name("monday.zip")).path, []
    found = find_files([letter.parent], skip=lambda path, reason: skipped.append(path))
    assert ([one.path for one in found], skipped) == ([letter], [made])
    assert [one.path for one in find_files([made])] == [made]
