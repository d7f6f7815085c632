"""People's work follows a name to what a new reading finds in its place."""

from itertools import count

import pytest

from clew.core.corpus import load_corpus
from clew.core.redirects import current_ids
from clew.core.sets import set_members
from graph.model.documents import Document, RawMention
from graph.read.sources import Source
from graph.resolve.heirs import trace
from graph.resolve.resolver import resolve
from graph.saved import bundles, sets
from graph.write.properties import pack
from graph.write.writer import Entry, Writer
from tests.storage.test_recovery import dying_after

SOURCE = Source("/case/a.jsonl", "case", "hash", "a.jsonl")
TEXTS = {
    "a": "Ann Lee paid Marigold Shipping, and Tom Noise saw it.",
    "b": "Sam Hill met Ann Lee at Kronos. 260Caputo agreed.",
    "c": "Sam Hill won the regatta at Kronos.",
}
P, O, L = "Person", "Organization", "Location"  # noqa: E741


def put(store, **found):
    """Each document with these (type, words) as its names."""
    entries = []
    for id, names in found.items():
        text = TEXTS[id]
        mentions = tuple(
            RawMention(type, name, text.index(name), text.index(name) + len(name), origin="model")
            for type, name in names
        )
        entries.append(Entry(SOURCE, pack(Document(id, text, mentions=mentions), repr(names))))
    trace(store, {id: id for id in found})
    Writer(store).write(entries, [SOURCE])


def read(store, **found):
    put(store, **found)
    resolve(store)


def graph(store):
    rows = store.read(
        "MATCH (d:Document)-[:MENTIONS]->(e) WITH e, d ORDER BY d.id "
        "RETURN e.type + ' ' + e.name AS name, collect(d.id) AS ids"
    )
    return {row["name"]: "".join(row["ids"]) for row in rows}


def id_of(store, name):
    return store.read("MATCH (e:Entity {name: $name}) RETURN e.id AS id", name=name)[0]["id"]


def test_decisions_follow_another_type_and_a_fuller_spelling(workspace, store):
    read(store, a=[(P, "Lee"), (P, "Marigold"), (P, "Noise")], b=[(O, "Ann Lee"), (P, "Kronos")])
    workspace.correct("merge", "Lee", "Ann Lee", name="A. Lee")
    workspace.correct("retype", "Marigold", type="Vessel")
    workspace.correct("rename", "Kronos", name="Kronos Bay")
    workspace.correct("hide", "Noise")
    new = [(P, "Ann Lee"), (O, "Marigold Shipping"), (P, "Tom Noise")]
    read(store, a=new, b=[(P, "Ann Lee"), (L, "Kronos")])
    assert graph(store) == {
        "Person A. Lee": "ab",
        "Vessel Marigold Shipping": "a",
        "Location Kronos Bay": "b",
    }
    assert not store.read("MATCH (t:ClewTrace) RETURN t.id")


def test_a_split_follows_the_name_in_its_own_documents(workspace, store):
    read(store, a=[(P, "Ann Lee")], b=[(P, "Sam Hill")], c=[(P, "Sam Hill")])
    workspace.correct("split", "Sam Hill", document="c", name="The rower")
    workspace.links(add=("Ann Lee", "knows", "The rower"))
    read(store, c=[(L, "Sam Hill")])
    assert graph(store) == {
        "Person Ann Lee": "a",
        "Person Sam Hill": "b",
        "Location The rower": "c",
    }
    assert list(workspace.links()["right"]) == ["The rower"]


def test_a_hidden_misreading_does_not_hide_what_it_turns_out_to_be(workspace, store):
    read(store, a=[(P, "Ann Lee")], b=[(P, "260Caputo"), (O, "Ann")], c=[(P, "Sam Hill")])
    workspace.correct("hide", "260Caputo")
    workspace.correct("hide", "Ann")
    read(store, b=[(P, "Caputo"), (P, "Ann Lee")])
    assert graph(store) == {"Person Ann Lee": "ab", "Person Caputo": "b", "Person Sam Hill": "c"}


def test_a_name_that_outlives_its_heir_keeps_its_decision_too(workspace, store):
    read(store, b=[(P, "Kronos")], c=[(P, "Kronos")], a=[(P, "Ann Lee")])
    workspace.correct("hide", "Kronos")
    read(store, b=[(L, "Kronos")])
    assert graph(store) == {"Person Ann Lee": "a"}
    read(store, c=[(L, "Kronos")])
    assert graph(store) == {"Person Ann Lee": "a"}


@pytest.fixture
def marigold(workspace, store):
    """Its first id. It is in a link, a set and a kept group."""
    read(store, a=[(P, "Ann Lee"), (P, "Marigold")])
    ann, old = id_of(store, "Ann Lee"), id_of(store, "Marigold")
    workspace.links(add=("Ann Lee", "paid", "Marigold"))
    sets.save_set(store, "Firms", [old])
    sides = [bundles.KeptSide(P, (id,), ("",), (P,)) for id in (ann, old)]
    bundles.keep(store, [bundles.KeptBundle(*sides)])
    return old


def check_followed(workspace, store, old, name):
    new, corpus = id_of(store, name), load_corpus(store)
    assert current_ids(corpus, [old]) == {old: new}
    assert set_members(corpus, "Firms") == [new]
    assert bundles.list_kept(store)[0].bundles[0].right.ids == (new,)
    assert store.read("MATCH ()-[:LINKED]->(e) RETURN e.id AS id") == [{"id": new}]


def test_links_sets_groups_and_ids_follow_there_and_back(workspace, store, marigold):
    read(store, a=[(P, "Ann Lee"), (O, "Marigold Shipping")])
    check_followed(workspace, store, marigold, "Marigold Shipping")
    between = id_of(store, "Marigold Shipping")
    read(store, a=[(P, "Ann Lee"), (P, "Marigold")])
    check_followed(workspace, store, between, "Marigold")


def test_they_follow_however_often_the_work_is_killed(workspace, store, marigold):
    put(store, a=[(P, "Ann Lee"), (O, "Marigold Shipping")])
    for writes in count(1):
        with dying_after(writes, store):
            resolve(store)
            break
    check_followed(workspace, store, marigold, "Marigold Shipping")
