"""Kept bundles and chains, as Cypher sees them."""

import pytest

from clew.core.corpus import load_corpus
from clew.core.corrections import merge, undo
from clew.features.query.analysis import find_examples
from graph.console.questions import KEPT
from graph.model.errors import RefusedError
from graph.saved.bundles import KeptBundle, KeptSide, keep, list_kept, remove_kept, rename_kept
from graph.saved.sets import save_set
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


def test_sets_and_bundles_follow_a_merge_and_its_undoing(workspace, store, load):
    def asked(label):
        query = find_examples(load_corpus(store))[KEPT[label][0]]
        members = workspace.cypher(query)["member"]
        return sorted(one.get("name") or one["title"] for one in members)

    load()
    load("more", "Bob Birch stayed.")
    bundle = between(store, "Person", "Location")
    ids = dict(zip(bundle.left.names, bundle.left.ids, strict=True))
    [[trip]] = (
        row.values() for row in store.read("MATCH (d:Document {title: 'trip'}) RETURN d.id")
    )
    assert KEPT["NamedSet"][0] not in find_examples(load_corpus(store))
    keep(store, [bundle])
    save_set(store, "Crew", [ids["Bob Birch"]])
    save_set(store, "Crew", [ids["Ann Ames"], f"document:{trip}", "attribute:a=b"], replace=True)
    assert asked("NamedSet") == ["Ann Ames", "trip"]
    decision = merge(store, ids.values())
    assert asked("NamedSet") == ["Bob Birch", "trip"]
    assert asked("Bundle") == ["Bob Birch", "Oslo", "Rome"]
    undo(store, decision.id)
    assert (asked("NamedSet"), held(store)) == (["Ann Ames", "trip"], HELD)
    documents = KeptSide("documents", (f"document:{trip}",), ("trip",), ("Document",))
    keep(store, [KeptBundle(bundle.left, documents)])
    assert count(store, "(:Bundle)-[:HAS {side: 'right'}]->(:Document)") == 1
    workspace.remove("trip")
    assert count(store, "(n WHERE n.title = 'trip' OR n.name = 'Ann Ames')") == 0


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
