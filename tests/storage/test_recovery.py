"""A change that is cut off after any of its writes is whole, or not there, at the next use."""

from contextlib import contextmanager, suppress
from itertools import count

import pytest

from clew.core.corpus import UNFINISHED, load_corpus
from clew.loading import load
from clew.storage.recovery import recover
from graph.db.lock import writing
from graph.db.schema import mark_changed, read_marker
from graph.db.store import Store
from tests.support.cases import write, write_csv
from tests.support.people import visiting_as

MENTIONS = """
MATCH (e:Entity) RETURN e.name AS name, COUNT { (e)<-[:MENTIONS]-() } AS documents ORDER BY name
"""


class Killed(BaseException):
    pass


def die(*_, **__):
    raise Killed


@contextmanager
def dying_after(writes, store):
    """Every later write fails too, as it would for a dead process."""
    transact, done = store.transact, count()

    def counted(work, *, read_only=False, **options):
        if not read_only and next(done) >= writes:
            raise Killed
        return transact(work, read_only=read_only, **options)

    with pytest.MonkeyPatch.context() as patch, suppress(Killed):
        patch.setattr(store, "transact", counted)
        yield


@pytest.fixture
def case(workspace, tmp_path):
    rows = [(name, n) for n, name in enumerate(["Ann Lee", "Ann Lee", "Bo Chan", "Cy Dow"])]
    table = write_csv(tmp_path / "pay.csv", ("payer", "n"), *rows)
    workspace.ingest(table, entity="payer:Person", model=None, workers=1)
    return workspace


def seen(case):
    """By a reader who may not write."""
    with visiting_as("Noor", may_edit=False):
        graph = [tuple(row) for row in case.cypher(MENTIONS).to_numpy()]
        listed = case.entities()
    assert sorted(zip(listed["name"], listed["documents"], strict=True)) == graph
    assert not listed.attrs["notes"]
    return graph


def test_a_merge_and_its_undo_are_finished_by_the_next_read(case, store):
    apart, merged = seen(case), [("Ann Lee", 3), ("Cy Dow", 1)]
    for writes in count(1):
        with dying_after(writes, store):
            case.correct("merge", "Ann Lee", "Bo Chan")
        cut = read_marker(store).unresolved
        assert seen(case) == merged
        with dying_after(writes, store):
            case.decisions(undo="last")
        cut |= read_marker(store).unresolved
        assert seen(case) == apart
        if not cut:
            break
    assert writes > 3


def test_a_split_and_an_import_are_finished_by_the_next_read(case, store, tmp_path):
    apart = seen(case)
    (row, _) = store.read("MATCH (d)-->(:Entity {name: 'Ann Lee'}) RETURN d.id AS id")
    split = [("Ann Lee", 1), ("Ann Other", 1), *apart[1:]]
    with dying_after(3, store):
        case.correct("split", "Ann Lee", document=row["id"], name="Ann Other")
    assert read_marker(store).unresolved
    assert seen(case) == split
    case.decisions(export=tmp_path / "decisions.json")
    case.decisions(undo="last")
    with dying_after(3, store):
        case.decisions(import_=tmp_path / "decisions.json")
    assert read_marker(store).unresolved
    assert seen(case) == split


def test_a_load_that_read_everything_needs_no_second_run(workspace, store, tmp_path, monkeypatch):
    table = write_csv(tmp_path / "pay.csv", ("payer",), ("Ann Lee",), ("Lee, Ann",))
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(load, "resolve", die)
        workspace.ingest(table, entity="payer:Person", model=None, workers=1)
    assert seen(workspace) == [("Ann Lee", 2)]
    assert not read_marker(store).unresolved


def test_a_load_with_files_left_is_noted_until_it_is_run_again(
    workspace, store, tmp_path, monkeypatch
):
    write(tmp_path / "leak" / "a.txt", "Plain words.")
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(load.Recorder, "close", die)
        workspace.ingest(tmp_path / "leak", model=None, workers=1)
    workspace.ingest(write(tmp_path / "b.txt", "Other words."), model=None, workers=1)
    assert load_corpus(store).notes == (UNFINISHED,)
    workspace.ingest(tmp_path / "leak", model=None, workers=1)
    assert load_corpus(store).notes == ()


@pytest.mark.parametrize("private", [True, False])
def test_a_reader_neither_waits_for_a_live_writer_nor_does_its_work(store, tmp_path, private):
    folders = (store.folder,) * 2 if private else (store.folder, tmp_path)
    writer, reader = (Store(folder, store._locate, private=private) for folder in folders)
    with writing(writer, print):
        writer.transact(lambda tx: mark_changed(tx, set()))
        recover(reader, print)
        assert read_marker(store).unresolved
    recover(reader, print)
    assert not read_marker(store).unresolved
    writer.close()
    reader.close()
