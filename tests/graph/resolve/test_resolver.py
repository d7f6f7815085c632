"""The graph is a function of what was loaded, whatever the order and wherever a run broke off."""

import itertools
import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from graph.cache.layout import read_layout
from graph.identity.joins import Fact
from graph.identity.resolution import build_entities
from graph.model.documents import Document, RawMention, make_id
from graph.model.types import entity_key
from graph.read.sources import Source
from graph.resolve.resolver import resolve
from graph.write.holdings import release
from graph.write.properties import Place, pack
from graph.write.writer import Entry, Writer
from tests.support.database import dump, empty

NAMES = ["John Smith", "JOHN SMITH", "John A. Smith", "John B. Smith", "Smith, John", "Eva Roth"]
SOURCE = Source("/case/a.jsonl", "case", "hash", "a.jsonl")


def add(store, *documents):
    entries = []
    for number, names in documents:
        mentions = tuple(RawMention("Person", name) for name in names)
        document = Document(make_id(str(number)), f"text {number}", mentions=mentions)
        entries.append(Entry(SOURCE, pack(document, "print")))
    Writer(store).write(entries, [SOURCE])


def people(store):
    rows = store.read(
        "MATCH (e:Person) RETURN e.name AS name, COUNT { (e)<-[:MENTIONS]-() } AS documents"
    )
    return {row["name"]: row["documents"] for row in rows}


def test_a_short_name_joins_the_only_longer_one_until_there_are_two(store):
    add(store, (1, ["John Smith"]), (2, ["John A. Smith"]))
    resolve(store)
    assert list(people(store).values()) == [2]
    add(store, (3, ["John B. Smith"]))
    resolve(store)
    assert people(store) == {"John Smith": 1, "John A. Smith": 1, "John B. Smith": 1}
    release(store, SOURCE.key, [Place(make_id("3"), None, None)])
    resolve(store)
    assert list(people(store).values()) == [2]


@settings(max_examples=10, suppress_health_check=list(HealthCheck))
@given(st.lists(st.lists(st.sampled_from(NAMES), max_size=3), min_size=2, max_size=4), st.randoms())
def test_load_order_does_not_matter(store, documents, random):
    documents = list(enumerate(documents))
    empty(store)
    add(store, *documents)
    resolve(store)
    at_once = dump(store)
    empty(store)
    random.shuffle(documents)
    for document in documents:
        add(store, document)
        resolve(store)
    assert dump(store) == at_once


def test_a_run_that_breaks_at_any_write_is_finished_by_the_next(store, monkeypatch):
    def prepare():
        empty(store)
        add(store, (1, ["John Smith"]), (2, ["John A. Smith"]), (3, ["John A. Smith"]))
        resolve(store)
        add(store, (4, ["John B. Smith"]), (5, ["Eva M. Roth", "Eva Roth"]))

    prepare()
    resolve(store)
    unbroken, transact = dump(store), store.transact
    for fatal in itertools.count():
        prepare()

        def failing(work, *, read_only=False, writes=itertools.count(), fatal=fatal):  # noqa: B008
            if not read_only and next(writes) == fatal:
                raise KeyboardInterrupt
            return transact(work, read_only=read_only)

        with monkeypatch.context() as patch:
            patch.setattr(store, "transact", failing)
            try:
                resolve(store)
                break
            except KeyboardInterrupt:
                pass
        resolve(store)
        assert dump(store) == unbroken
    assert fatal >= 4


def test_what_others_attached_is_never_deleted(store):
    add(store, (1, ["Eva Roth"]))
    resolve(store)
    store.write("MATCH (n:Document|Entity) CREATE (:Memo)-[:ABOUT]->(n)")
    release(store, SOURCE.key, [Place(make_id("1"), None, None)])
    resolve(store)
    assert store.read("MATCH (:Memo)-[a:ABOUT]->() RETURN count(a) AS n") == [{"n": 2}]
    assert store.read("MATCH (n:Document|Entity) RETURN count(n) AS n") == [{"n": 0}]


@pytest.mark.parametrize(("parties", "expected"), [(["Green"], "Green"), ("BA", ["A", "B"])])
def test_an_attribute_that_rows_disagree_on_keeps_each_value(parties, expected):
    key = ("Person", entity_key("Person", "Eva Roth"))
    facts = [Fact(key, "party", party) for party in parties]
    (entity,) = build_entities({key: {"Eva Roth": 1}}, facts, {})
    assert entity.attributes == {"party": expected}


def test_only_what_a_model_found_stores_a_confidence(store):
    given = RawMention("Person", "Eva Roth", 0, 8, "author")
    guessed = RawMention("Person", "Ann Lee", 13, 20, None, "model", 0.75)
    packed = pack(Document(make_id("1"), "Eva Roth met Ann Lee", mentions=(given, guessed)), "")
    assert [len(mention) for mention in json.loads(packed.properties["_raw"])] == [6, 7]
    Writer(store).write([Entry(SOURCE, packed)], [SOURCE])
    resolve(store)
    assert read_layout(store).mentions["confidence"].to_pylist() == [1, 0.75]
