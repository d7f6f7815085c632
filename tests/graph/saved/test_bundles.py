"""Kept bundles and chains, as Cypher sees them."""

import pytest

from graph.model.errors import RefusedError
from graph.saved.bundles import KeptBundle, KeptSide, keep, list_kept, remove_kept, rename_kept
from tests.support.cases import write_tagged

TYPES = {"Person": ["Ann Ames", "Bob Birch"], "Location": ["Oslo", "Rome"], "Ship": ["Tern"]}
TEXT = "Ann Ames and Bob Birch took the Tern from Oslo to Rome."
HELD = ["left Ann Ames", "left Bob Birch", "right Oslo", "right Rome"]


@pytest.fixture
def load(workspace, tmp_path):
    def load(name="trip", text=TEXT, types=TYPES):
        path = write_tagged(tmp_path / f"{name}.jsonl", {name: text}, **types)
        workspace.ingest([path], collection=name, model="none")

    return load


def between(store, *types):
    query = "MATCH (e:Entity {type: $type}) RETURN e.id AS id, e.name AS name, e.type AS type"
    rows = [[row.values() for row in store.read(query, type=type)] for type in types]
    return KeptBundle(
        *(KeptSide(t, *zip(*r, strict=True)) for t, r in zip(types, rows, strict=True))
    )


def held(store):
    query = "MATCH (:Bundle)-[h:HAS]->(e:Entity) RETURN h.side + ' ' + e.name AS member"
    return sorted(row["member"] for row in store.read(query))


def count(store, pattern):
    return store.read(f"MATCH {pattern} RETURN count(*) AS n")[0]["n"]


def test_a_bundle_is_kept_once_and_outlives_its_documents(workspace, store, load):
    load()
    bundle = between(store, "Person", "Location")
    id = keep(store, [bundle])
    rename_kept(store, id, "The `crew` $id")
    assert keep(store, [bundle]) == id
    assert held(store) == HELD
    workspace.remove("trip")
    assert (held(store), count(store, "(n WHERE n.name = 'Oslo')")) == ([], 0)
    [kept] = list_kept(store)
    assert (kept.name, kept.bundles[0].left.ids) == ("The `crew` $id", bundle.left.ids)
    assert set(kept.bundles[0].left.names) == {"[removed]"}
    load()
    assert list_kept(store)[0].bundles == (bundle,)
    assert held(store) == HELD


def test_a_member_follows_its_entity_into_a_merge(store, load):
    short, full = "12 Elm St", "12 Elm St, Dayton"
    load("short", f"Ann Ames left {short}.", {**TYPES, "Address": [short]})
    before = between(store, "Person", "Address")
    keep(store, [before])
    for name in ("full", "again"):
        load(name, f"{name}: Ann Ames left {full}.", {**TYPES, "Address": [full]})
    after = between(store, "Person", "Address")
    assert after.right.ids != before.right.ids
    assert held(store) == ["left Ann Ames", f"right {full}"]
    assert list_kept(store)[0].bundles[0].right.ids == after.right.ids


def test_a_chain_holds_its_bundles_in_order_and_takes_only_its_own_with_it(store, load):
    load()
    first, second = between(store, "Person", "Location"), between(store, "Location", "Ship")
    with pytest.raises(RefusedError, match="not a chain"):
        keep(store, [second, first])
    alone, chain = keep(store, [first]), keep(store, [first, second])
    assert [kept.bundles for kept in list_kept(store)] == [(first, second), (first,)]
    assert count(store, "(:Chain)-[:HAS {position: 1}]->(:Bundle)-[:HAS]->(:Ship)") == 1
    remove_kept(store, chain)
    assert (held(store), count(store, "(:Bundle|Chain)")) == (HELD, 1)
    remove_kept(store, alone)
    assert (count(store, "(:Bundle|Chain)"), count(store, "(:Entity)")) == (0, 5)
