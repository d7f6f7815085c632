"""A restore on a shared server: the old case survives a failure, and other programs' data all."""

import itertools
import zipfile

import pytest

from clew import ClewError, RefusedError, Workspace
from clew.backup import back_up, restore
from clew.backup import load as restoring
from clew.backup.archive import NODES
from clew.backup.files import list_kept
from clew.storage import journal
from clew.storage.stores import open_store
from graph.db import batches
from graph.db.store import Store
from tests.support.cases import write, write_csv
from tests.support.folders import lasting

GRAPH = """
MATCH (n) RETURN labels(n) AS labels, n {.*, _folder: null} AS properties,
    COLLECT { MATCH (n)-[r]->(b) RETURN [type(r), properties(r), b.id] AS one ORDER BY one } AS out
"""
THEIRS = "MATCH (n:Invoice|Customer) RETURN elementId(n) AS id, n {.*} AS n, COUNT { (n)--() } AS d"


class Killed(BaseException):
    pass


def state(store, folder):
    nodes = [
        (sorted(one["labels"]), sorted(one["properties"].items()), repr(one["out"]))
        for one in store.read(GRAPH)
    ]
    return sorted(map(repr, nodes)), {one: (folder / one).read_bytes() for one in list_kept(folder)}


@pytest.fixture
def old(folder, store, tmp_path):
    """A case to replace, beside another program's nodes, one of which is linked to it."""
    table = write_csv(tmp_path / "old.csv", ("who", "n"), ("Old Tom", "1"), ("Ann Lee", "2"))
    Workspace(folder).ingest(table, entity="who:Person", model="none", workers=1)
    write(folder / "uploads/old-0123456789/files/a.txt", "mine")
    store.write(
        """
        MATCH (tom:Entity {name: 'Old Tom'})
        CREATE (:Invoice {id: 'secret-17'})-[:FOR]->(:Customer {id: 7})-[:IS]->(tom)
        """
    )
    return state(store, folder)


def test_a_kill_at_any_step_leaves_one_whole_case(old, folder, store, sample, monkeypatch):
    """Each write and each move of a file is in turn the last. The undoing is killed once too."""

    def mortal(act):
        def step(*arguments, **options):
            if not options.get("read_only") and next(steps) >= last:
                raise Killed
            return act(*arguments, **options)

        return step

    for last in itertools.count(1):
        with monkeypatch.context() as patch:
            patch.setattr(Store, "transact", mortal(Store.transact))
            patch.setattr(journal, "_move", mortal(journal._move))
            steps = itertools.count(0)
            with pytest.raises(Killed):
                restore(folder, sample, replace=True)
            steps = itertools.count(last - 1 - last % 4)
            try:  # noqa: SIM105
                open_store(folder)
            except Killed:
                pass
        documents = Workspace(folder).stats().documents
        assert not (folder / journal.RESTORING).exists()
        if documents != 2:
            break
        assert state(store, folder) == old
    assert (documents, last > 10) == (5, True)
    with zipfile.ZipFile(sample) as archive:
        assert list_kept(folder) == sorted(
            n for n in archive.namelist() if "json" not in n[-5:] or "uploads" in n
        )
    assert store.read("MATCH (n:ClewReplaced) RETURN n") == []


def test_a_write_that_is_refused_is_undone_at_once(old, folder, store, sample):
    store.write("CREATE (:Person {name: 'Bo Chan'})")
    store.write("CREATE CONSTRAINT theirs FOR (p:Person) REQUIRE p.name IS UNIQUE")
    before = state(store, folder)
    try:
        with pytest.raises(ClewError, match="already exists"):
            restore(folder, sample, replace=True)
    finally:
        store.write("DROP CONSTRAINT theirs")
    assert state(store, folder) == before


def test_other_programs_nodes_are_neither_touched_nor_copied(old, folder, store, sample, tmp_path):
    theirs = store.read(THEIRS)
    made = back_up(folder, tmp_path / "old.clew")
    with zipfile.ZipFile(made.path) as archive:
        assert b"secret-17" not in archive.read(NODES)
    for _ in range(2):
        restore(folder, sample, replace=True)
    assert store.read(THEIRS) == theirs
    linked = store.read(
        "MATCH (:Customer)-->(p) RETURN labels(p) AS labels, COUNT { (p)--() } AS d"
    )
    assert linked == [{"labels": ["Person"], "d": 1}]
    assert store.read("RETURN COUNT { (:Ship) } AS ships") == [{"ships": 1}]  # the backup's own


def test_a_backups_extra_nodes_stay_out_of_another_programs_labels(folder, store, sample, tmp_path):
    store.write("CREATE (:Ship {name: 'Tern'})")
    restore(folder, sample)  # their data is not work that needs --replace
    assert store.read("MATCH (s:Ship) RETURN s.name AS name") == [{"name": "Tern"}]
    again = back_up(folder, tmp_path / "again.clew")
    with zipfile.ZipFile(again.path) as new, zipfile.ZipFile(sample) as given:
        assert lasting(new.read(NODES)) == lasting(given.read(NODES))


def test_no_transaction_holds_more_text_than_the_bound(folder, store, sample, monkeypatch):
    open_store(folder)
    store.write(
        "UNWIND range(1, 6) AS n CREATE (:Document {id: n, text: $text})", text="x" * 60_000
    )
    sizes, apply = [], batches._apply
    monkeypatch.setattr(batches, "MAX_WEIGHT", 130_000)
    monkeypatch.setattr(batches, "_apply", lambda *a: sizes.append(len(a[1])) or apply(*a))
    restore(folder, sample, replace=True)
    assert len(sizes) == 2 * 3  # two texts at a time are set aside, and then deleted


def test_a_running_restore_is_not_undone(old, folder, sample, monkeypatch):
    def look_then_unpack(*arguments, unpack=restoring._unpack):
        with pytest.raises(RefusedError, match="under way"):
            open_store(folder)
        unpack(*arguments)

    monkeypatch.setattr(restoring, "_unpack", look_then_unpack)
    assert restore(folder, sample, replace=True).documents == Workspace(folder).stats().documents


def test_what_an_earlier_release_half_restored_needs_only_a_restore(folder, store, sample):
    store.write("MATCH (m:Clew {id: 'clew'}) SET m._restoring = true CREATE (:Source {path: 'a'})")
    write(folder / journal.RESTORING, "")
    with pytest.raises(RefusedError, match="Run `clew restore` again"):
        open_store(folder)
    restore(folder, sample)
    assert Workspace(folder).stats().documents == 5
