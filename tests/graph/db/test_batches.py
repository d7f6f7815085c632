"""Whatever went in comes out: no transaction deletes or rewrites more than a bounded size."""

import pytest

from graph.db import batches
from graph.db.store import TooLargeError
from graph.model.documents import Document, make_id
from graph.read.sources import Source
from graph.write.holdings import drop_sources, release
from graph.write.properties import pack
from graph.write.writer import Entry, Writer

SOURCE = Source("/case/a.jsonl", "case", "hash", "a.jsonl")


def watch(store, monkeypatch, measure):
    """How far each write lowers the measure."""
    monkeypatch.setattr(batches, "MAX_WEIGHT", 10_000)
    falls, transact = [], store.transact

    def watched(work, *, read_only=False):
        if read_only:
            return transact(work, read_only=True)
        before = store.read(measure)[0]["n"]
        result = transact(work)
        falls.append(before - store.read(measure)[0]["n"])
        return result

    monkeypatch.setattr(store, "transact", watched)
    return falls


@pytest.mark.parametrize("how", ["remove", "reload", "empty"])
def test_long_texts_go_a_few_at_a_time(store, monkeypatch, how):
    packed = [pack(Document(make_id(str(n)), f"{n} " + "word " * 300), "print") for n in range(12)]
    Writer(store).write([Entry(SOURCE, one) for one in packed], [SOURCE])
    falls = watch(store, monkeypatch, "MATCH (d:Document) RETURN count(d) AS n")
    if how == "remove":
        assert drop_sources(store, [SOURCE.key]) == 12
    elif how == "reload":
        release(store, SOURCE.key, [one.place for one in packed])
    else:
        assert batches.delete_nodes(store, "n:Document") == 12
    assert sum(falls) == 12
    assert 2 <= max(falls) <= 3


def test_lists_and_bytes_are_weighed_too(store, monkeypatch):
    values = [["x" * 3_000] * 2, b"x" * 6_000, [1] * 750] * 2
    for value in values:
        store.write("CREATE (:Heavy {value: $value}), (:Other)", value=value)
    falls = watch(store, monkeypatch, "MATCH (n:Heavy) RETURN count(n) AS n")
    batches.delete_nodes(store, "n:Heavy")
    assert (sum(falls), max(falls)) == (6, 1)
    assert store.read("MATCH (n:Other) RETURN count(n) AS n") == [{"n": 6}]


def test_a_hub_loses_its_relationships_in_parts(store, monkeypatch):
    store.write("CREATE (h:Hub) WITH h UNWIND range(1, 120) AS n CREATE (h)-[:TO]->(:Other)")
    falls = watch(store, monkeypatch, "RETURN COUNT { ()-[:TO]->() } AS n")
    batches.delete_nodes(store, "n:Hub")
    assert falls == [50, 50, 20, 0]


def test_a_batch_that_the_server_refuses_is_halved(store):
    def work(tx, batch):
        if len(batch) > 2:
            raise TooLargeError("too large")
        return batch

    assert batches.in_batches(store, work, [(n, 1) for n in range(5)]) == [[0, 1], [2], [3, 4]]
