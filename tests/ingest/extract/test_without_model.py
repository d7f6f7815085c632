"""Boundaries, patterns and given mentions, none of which needs a model."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graph.model.documents import Document, RawMention
from ingest.extract import Extractor
from ingest.structure.layout import MAX_SENTENCE


def annotate(text, **fields):
    (document,) = Extractor(None).annotate([Document("d", text, **fields)])
    return document


def cut(text, starts):
    return [" ".join(text[a:b].split()) for a, b in pairwise([0, *starts, len(text)])]


@pytest.mark.parametrize(
    ("type", "before", "value", "after"),
    [
        ("Email", "Write to <", "ann.lee@example.org", ">."),
        ("URL", "(see ", "https://example.org/a?b=1", ")."),
        ("Account", "Pay ", "GB82 WEST 1234 5698 7654 32", " BY FRIDAY"),
        ("Account", "from account no. ", "0012-3456", ", then"),
        ("Account", "account number ", "804-759-6302", "."),
        ("Phone", "Ring [", "(804) 759-6302", "]."),
        ("Phone", "He rang ", "+44 20 7946 0958", " 12 times"),
        ("Phone", "tel. ", "020 7946 0000", ";"),
        ("Money", "It cost ", "$1.5 million", "."),
        ("Money", "for ", "1.200,50 €", " net"),
        ("Money", "some ", "3.5 mln dlrs", " in all"),
        ("Date", "on ", "18 April, 2003", "."),
        ("Date", "on ", "Sept. 3rd, 2021", ","),
        ("Date", "ON ", "12 MAY 2019", " HE"),
        ("Date", "on ", "03/04/2021", "."),
        ("Address", "at ", "1631 Capitol Ave. in Richmond, Virginia", "."),
        ("Address", "at ", "2462 Myrtle Ave. Apt. 307, Queens, NYC", " as"),
        ("Address", "to ", "10 Downing Street, London SW1A 2AA", "."),
        ("Address", "in der ", "Hauptstraße 5, 10115 Berlin", "."),
        ("Address", "> He has lived for some years at ", "12 Mill\r\n> Lane", ""),
    ],
)
def test_a_value_is_found_whole(type, before, value, after):
    text = before + value + after
    if "\n" in value:
        text += " and he likes it there,\r\n> he says."
    found = [(m.type, text[m.start : m.end], m.origin) for m in annotate(text).mentions]
    assert found == [(type, value, "pattern")]


@pytest.mark.parametrize(
    "text",
    [
        "GB82 WEST 1234 5698 7654 33",
        "on 31/02/2020 or 2020-13-01",
        "you may 12 times",
        "order 8047596302",
        "up +12 345",
        "it weighs 40 pounds",
        "version 1.2.2020",
    ],
)
def test_a_look_alike_is_not_a_value(text):
    assert annotate(text).mentions == ()


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_wrapped_lines_join_and_other_lines_do_not(line_end):
    text = (
        "SUBJECT: Rent\nFROM: Ann\n\n"
        "1. The rent for the flat at 12 Elm St. Apt. 3 was paid by Dr. Margaret\n"
        "Okenshaw in cash. Nobody asked why.\n\n- one item\n- another"
    ).replace("\n", line_end)
    document = annotate(text)
    assert cut(text, document.sentences) == [
        "SUBJECT: Rent",
        "FROM: Ann",
        "1. The rent for the flat at 12 Elm St. Apt. 3 was paid by Dr. Margaret Okenshaw in cash.",
        "Nobody asked why.",
        "- one item",
        "- another",
    ]
    assert [part[:7] for part in cut(text, document.paragraphs)] == [
        "SUBJECT",
        "1. The ",
        "- one i",
    ]


def test_text_without_full_stops_is_cut_into_sentences():
    text = "word " * 5_000
    parts = cut(text, annotate(text).sentences)
    assert max(map(len, parts)) <= MAX_SENTENCE
    assert " ".join(parts) == text.strip()


def test_a_row_passes_through_and_loads_no_model():
    row = Document("r", "Ann Lee. $5.", prose=False)
    assert next(Extractor("no-such-model").annotate([row])) is row


def test_a_given_mention_beats_a_found_one():
    mine = RawMention("Reference", "804-759-6302", 4, 16)
    assert annotate("See 804-759-6302.", mentions=(mine,)).mentions == (mine,)


def test_a_tagged_document_gets_offsets_and_nothing_new():
    text = "İ: New York told us of York, NEW\nYORK and Yorkshire in the US for $5."
    names = ["York", "New York", "US", "Paris"]
    document = annotate(text, tagged=True, mentions=tuple(RawMention("Place", n) for n in names))
    assert [(m.name, m.start and text[m.start : m.end]) for m in document.mentions] == [
        ("York", "York"),
        ("New York", "New York"),
        ("New York", "NEW\nYORK"),
        ("US", "US"),
        ("Paris", None),
    ]


@given(st.text() | st.text(alphabet=' \n\r\t.>"Aa1$:-😀\x0c'))
def test_boundaries_rise_and_paragraphs_start_sentences(text):
    document = annotate(text)
    assert all(a < b for a, b in pairwise([0, *document.sentences, len(text) or 1]))
    assert set(document.paragraphs) <= set(document.sentences)
