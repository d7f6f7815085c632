"""Short names follow what other documents say, in any order, and corrections outlast them."""

from clew.core import corrections
from clew.core.corpus import load_corpus
from clew.core.entity_lookup import resolve_entity
from graph.model.documents import Document, Fact, RawMention, make_id
from graph.read.sources import Source
from graph.resolve.resolver import resolve
from graph.write.holdings import release
from graph.write.properties import Place, pack
from graph.write.writer import Entry, Writer
from tests.support.database import dump, empty

SOURCE = Source("/case/a.jsonl", "case", "hash", "a.jsonl")
FULL, SHORT, ALONE = "Ann Roth, Bo Chan", "Roth, Bo Chan", "Roth"


def add(store, text, *, type="Person", confidence=0.99, facts=()):
    mentions = tuple(
        RawMention(type, name, at := text.index(name), at + len(name), None, "model", confidence)
        for name in text.split(", ")
    )
    document = Document(make_id(text), text, mentions=mentions, facts=facts)
    Writer(store).write([Entry(SOURCE, pack(document, "print"))], [SOURCE])
    resolve(store)


def roths(store):
    query = """
    MATCH (e:Person)<-[:MENTIONS]-(d) WHERE e.name ENDS WITH 'Roth'
    RETURN collect([d.text, e.name]) AS rows
    """
    return dict(store.read(query)[0]["rows"])


def id_of(store, name):
    corpus = load_corpus(store)
    return corpus.entities["id"].iloc[resolve_entity(corpus, name)]


def test_a_surname_joins_in_either_order_and_leaves_with_its_proof(store):
    add(store, FULL)
    add(store, SHORT)
    forwards = dump(store)
    empty(store)
    add(store, SHORT)
    add(store, FULL)
    assert roths(store) == {FULL: "Ann Roth", SHORT: "Ann Roth"}
    assert dump(store) == forwards
    release(store, SOURCE.key, [Place(make_id(FULL), None, None)])
    resolve(store)
    assert roths(store) == {SHORT: "Roth"}
    assert not store.read("MATCH (d:Document) WHERE d._meant IS NOT NULL RETURN d")


def test_a_mention_from_before_confidences_keeps_its_name(store):
    add(store, FULL, confidence=1.0)
    add(store, SHORT, confidence=1.0)
    assert roths(store)[SHORT] == "Roth"


def test_a_correction_holds_against_later_proof_until_it_is_undone(store):
    add(store, "Ann Roth")
    add(store, SHORT)
    decision = corrections.differ(store, id_of(store, "Roth"), id_of(store, "Ann Roth"))
    add(store, FULL)
    assert roths(store)[SHORT] == "Roth"
    corrections.undo(store, decision.id)
    assert roths(store)[SHORT] == "Ann Roth"


def test_a_correction_of_the_rest_leaves_a_joined_surname_alone(store):
    for text in (FULL, SHORT, ALONE, "Tom Roth"):
        add(store, text)
    corrections.merge(store, [id_of(store, "Roth"), id_of(store, "Tom Roth")], name="Tom Roth")
    add(store, "Cy Dow")
    assert [roths(store)[text] for text in (SHORT, ALONE)] == ["Ann Roth", "Tom Roth"]
    corrections.split(store, id_of(store, "Ann Roth"), documents=[make_id(SHORT)], name="Eva Roth")
    add(store, "Di Fox")
    assert roths(store)[SHORT] == "Eva Roth"


def test_an_acronym_finds_its_body(store):
    body = "Tarvos Port Authority"
    add(store, "TPA", type="Organization")
    add(store, body, type="Organization", facts=(Fact("Organization", body, "acronym", "TPA"),))
    assert (
        store.read("MATCH (e:Organization)<-[:MENTIONS]-() RETURN e.name AS n") == [{"n": body}] * 2
    )
    assert id_of(store, "TPA") == id_of(store, body)
