import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from clew.loading import recorder, tasks
from graph.cache.parts import list_parts, read_part
from graph.db.schema import mark_changed
from graph.db.store import run
from graph.write import appender, documents
from tests.support.cases import write_csv
from tests.support.database import dump, empty

OPTIONS = {"entity": ["payer:Person", "payee:Organization"], "model": None, "id": "n"}
ROWS = 4 * tasks._CHUNK_DOCUMENTS + 10


def payments(path, numbers, note="note"):
    rows = [
        (f"Ann {'A. ' * (n % 2)}Lee{n % 51}", f"Firm {n // 9}", n, "x" * (n % 3)) for n in numbers
    ]
    return write_csv(path, ("payer", "payee", "n", note), *rows)


@pytest.fixture
def appended(monkeypatch):
    """The sizes of the batches that were written in the background. A batch is one chunk."""
    sizes, add = [], appender.Appender.add
    monkeypatch.setattr(recorder, "_BATCH_DOCUMENTS", 1)
    monkeypatch.setattr(
        appender.Appender, "add", lambda self, batch: sizes.append(len(batch)) or add(self, batch)
    )
    return sizes


def test_writing_in_the_background_gives_the_same_graph(
    workspace, store, tmp_path, appended, monkeypatch
):
    table = payments(tmp_path / "pay.csv", range(ROWS))
    assert workspace.ingest(table, **OPTIONS).added == ROWS
    assert len(appended) == 3
    quick = dump(store)

    def tables():
        parts = [read_part(store, part) for part in list_parts(store)]
        return [
            (sorted(map(repr, part["documents"].to_pylist())), len(part["mentions"]))
            for part in parts
        ]

    kept = tables()
    shutil.rmtree(store.folder / "cache")
    assert tables() == kept

    empty(store)
    monkeypatch.setattr(appender.Appender, "takes", lambda self, batch: False)
    monkeypatch.setattr(documents, "_WORTH_PLANNING", ROWS + 1)
    workspace.ingest(table, **OPTIONS)
    assert dump(store) == quick


def test_a_part_is_whole_as_soon_as_its_stamp_is_seen(store):
    create = "UNWIND range(1, 2000) AS i CREATE (:Document {id: $n + '-' + i, _part: $n})"
    count = "MATCH (d:Document {_part: $n}) RETURN count(d) AS size"

    def write(n):
        store.transact(lambda tx: (run(tx, create, n=n), mark_changed(tx, {n})))

    with ThreadPoolExecutor(1) as thread:
        for n in range(4):
            writing = thread.submit(write, n)
            while not writing.done() and len(list_parts(store)) == n:
                pass
            assert store.read(count, n=n) == [{"size": 2000}]


def test_a_late_commit_of_a_killed_load_is_not_hidden_by_the_cache(
    workspace, store, tmp_path, appended, monkeypatch
):
    append = appender.Appender._append

    def after_a_late_commit(self, rows, collection):
        late = "CREATE (:Document {id: 'late' + $n, _part: $n, _raw: '[]', kind: 'row'})"
        store.write(late, n=rows[0].properties["_part"])
        append(self, rows, collection)

    monkeypatch.setattr(appender.Appender, "_append", after_a_late_commit)
    rows = 2 * tasks._CHUNK_DOCUMENTS + 10
    workspace.ingest(payments(tmp_path / "pay.csv", range(rows)), **OPTIONS)
    cached = sum(len(read_part(store, part)["documents"]) for part in list_parts(store))
    assert cached == rows + len(appended) > rows


def test_a_known_row_among_new_ones_is_stored_once(workspace, store, tmp_path, appended):
    workspace.ingest(payments(tmp_path / "one.csv", [1_500]), table="pay", **OPTIONS)
    result = workspace.ingest(payments(tmp_path / "all.csv", range(ROWS)), table="pay", **OPTIONS)
    assert appended
    assert (result.added, result.updated + result.unchanged) == (ROWS - 1, 1)
    assert workspace.stats().documents == ROWS
    assert store.read("MATCH ()-[h:HOLDS]->() RETURN count(h) AS n") == [{"n": ROWS + 1}]


@pytest.mark.parametrize("column", ["a` b", "a\\u0060: 1, `b", "Größe (m/s)"])
def test_a_column_name_stays_text(workspace, store, tmp_path, column):
    workspace.ingest(payments(tmp_path / "pay.csv", range(600), column), **OPTIONS)
    query = "MATCH (d:Document) RETURN count(d[$key]) AS n"
    assert store.read(query, key=f"attr_{column}") == [{"n": 400}]
