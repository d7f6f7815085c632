import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graph.model.documents import Document
from graph.model.structure import Stretch, Zone
from graph.search import matching_documents, searchable
from graph.search.folding import fold, words
from graph.search.highlights import find_hits
from graph.search.syntax import literal, wanted_terms
from graph.write.properties import pack


def marked(text, query):
    return [text[start:end] for start, end, _ in find_hits(text, wanted_terms(query))]


@pytest.mark.parametrize(
    ("text", "query", "expected"),
    [
        ("Herr Müller, MULLER and Mullers", "muller", ["Müller", "MULLER"]),
        ("😀 Mu\u0308ller cafe\u0301 x", "muller cafe", ["Mu\u0308ller", "cafe\u0301"]),
        ("Straße ﬁnal Æsop end", "strasse final aesop end", ["Straße", "ﬁnal", "Æsop", "end"]),
        ("在北京大学", "北京", ["北京"]),
        ("ｶﾞｽ bill", "ガス", ["ｶﾞｽ"]),
        ("a wire-\ntransfer; a wire, a transfer", '"wire transfer"', ["wire-\ntransfer"]),
        ("wire the transfer. x y z wire", '"wire transfer"~1', ["wire", "transfer"]),
        ("transfer wire", '"wire transfer"~1', []),
        ("transfer wire", '"wire transfer"~2', ["transfer", "wire"]),
        ("pay, repay, Payment", "pay*", ["pay", "Payment"]),
        ("Smyth, Smtih, Smothe", "smith~", ["Smyth", "Smtih"]),
        ("cash loan", "cash OR -loan", ["cash"]),
        ("cash loan", "-(cash -loan)", ["loan"]),
        ("mail Jo.Doe@example.com.", "jo.doe@example.com", ["Jo.Doe@example.com"]),
        ("call 703-659-2317 now", "7036592317", ["703-659-2317"]),
        ("call +17036592317 now", "(703) 659-2317", ["+17036592317"]),
        ("paid $25,000 or 25000", "25000", ["25,000", "25000"]),
        ("cash AND (loan*)", literal('cash" AND (loan*'), ["cash AND (loan"]),
    ],
)
def test_marks_cover_what_the_search_finds(text, query, expected):
    assert marked(text, query) == expected


@given(st.text(st.characters(codec="utf-8"), max_size=30))
def test_every_indexed_word_can_be_marked(text):
    for word in words(fold(text)):
        if word in searchable(word).split():
            assert any(word in fold(hit) for hit in marked(text, literal(word)))


def test_a_text_has_marks_exactly_if_the_index_finds_it(store):
    chance = random.Random(1)
    vocabulary = ["Wire", "wired", "wrie", "tränsfer", "to", "bank", "banks", "555-0147", "ab"]
    texts = [" ".join(chance.choices(vocabulary, k=6)) for _ in range(200)]
    store.write(
        "UNWIND $rows AS row CREATE (:Document {id: row[0], _search: row[1]})",
        rows=[[str(n), searchable(text)] for n, text in enumerate(texts)],
    )
    queries = ["wire~", "ban~2", "wi*", "*ank", "w?re", "5550147", '"wire transfer"', '"to to"~1']
    queries += [f'"wire transfer {end}"~{n}' for end in ("", "bank") for n in (1, 2, 4)]
    for query in queries:
        found = set(map(int, matching_documents(store, query)))
        assert found, query
        assert found == {n for n, text in enumerate(texts) if marked(text, query)}, query


PAGES = [
    ("Œuvre: Kessler", Zone.BODY),
    ("12", Zone.MARK),
    (" sent a wire\n\n", Zone.BODY),
    ("12", Zone.MARK),
    ("Caputo, interview.\n\n", Zone.NOTE),
    ("Annual report 7\n\n", Zone.RUNNING),
    ("transfer.", Zone.BODY),
]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("kessler", ["Kessler"]),
        ("caputo", ["Caputo"]),
        ("kessler12", ["Kessler12"]),
        ("annual", ["Annual"]),
        ('"kessler sent"', ["Kessler12 sent"]),
        ('"caputo interview"', ["Caputo, interview"]),
        ('"wire transfer"', ["wire\n\n12Caputo, interview.\n\nAnnual report 7\n\ntransfer"]),
        ('"sent transfer"~2', ["sent", "transfer"]),
        ('"wire caputo"', []),
    ],
)
def test_marks_notes_and_running_heads_hide_no_word_or_phrase(store, query, expected):
    text, zones = "", []
    for piece, zone in PAGES:
        zones += [Stretch(len(text), len(text) + len(piece), zone)] * (zone != Zone.BODY)
        text += piece
    indexed = pack(Document("d", text, zones=tuple(zones)), "").properties["_search"]
    store.write("CREATE (:Document {id: 'd', _search: $indexed})", indexed=indexed)
    assert [text[a:b] for a, b, _ in find_hits(text, wanted_terms(query), zones)] == expected
    assert matching_documents(store, query) == ["d"] * bool(expected)
