"""Known names in prose, with no database."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graph.identity.matcher import Matcher, added_phrases, phrases, within_reach
from graph.model.documents import RawMention
from graph.model.types import entity_key

KNOWN = [
    ("Person", "MÜLLER, Jörg"),
    ("Person", "Will Power"),
    ("Person", "Ann Lee"),
    ("Person", "Washington"),
    ("Organization", "Halbrook Survey Ltd"),
    ("Organization", "Heute"),
    ("Organization", "华为"),
    ("Location", "Kronos"),
    ("Account", "4411-0092"),
    ("Account", "2014"),
    ("Party", "Cy Dow"),
    ("Party", "ARIZONA S.A."),
    ("Party", "MARIA"),
    ("Organization", "NEW YORK INC"),
    ("Organization", "Quay Trading Ltd"),
    ("Organization", "Quay Trading GmbH"),
    ("Party", "TARVIK, Pavel Ilyich"),
]
WATCHED = ("Kronos", "Heute", "Washington")
MATCHER = Matcher(
    p for t, name in KNOWN for p in phrases(t, name, entity_key(t, name), name in WATCHED)
)


def found(text, *guesses):
    mentions = [
        RawMention(type, name, text.rindex(part), text.rindex(part) + len(part), None, "model")
        for type, name, part in guesses
    ]
    return [(m.type, m.name, text[m.start : m.end]) for m in MATCHER.apply(text, mentions)]


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("It was Jorg Muller's car.", ["Jorg Muller"]),
        ("Signed: Müller, Jörg", ["Müller, Jörg"]),
        ("PAID TO HALBROOK\nSURVEY TODAY", ["HALBROOK\nSURVEY"]),
        ("by Halbrook Survey Ltd. today", ["Halbrook Survey Ltd"]),
        ("into 4411 0092 in 2014", ["4411 0092"]),
        ("他在华为工作", ["华为"]),
        ("Kronos is small. He left for Kronos today.", ["Kronos", "Kronos"]),
        ("It takes will power.", []),
        ("Talk to Ann. Lee agreed.", []),
        ("Talk to Ann, Lee and Bo.", []),
        ("Ann\n\nLee", []),
        ("Heute regnet es.", []),
        ("Ann Leeds came.", []),
        ("from a computer near Arizona, said to Maria", []),
        ("It paid Arizona SA and Arizona GmbH, which Arizona limited.", ["Arizona SA"]),
        ("by Halbrook Survey Limited, not Halbrook Survey GmbH", ["Halbrook Survey Limited"]),
        ("He met Pavel Tarvik.", ["Pavel Tarvik"]),
    ],
)
def test_a_name_is_found_where_a_reader_would_see_it(text, written):
    assert [part for *_, part in found(text)] == written


def test_words_that_fit_two_firms_name_neither():
    names = [name for _, name, _ in found("Quay Trading and Quay Trading Limited")]
    assert names == ["Quay Trading", "Quay Trading Ltd"]


def test_a_known_type_beats_the_models_also_for_a_later_short_form():
    text = "Ann Lee wrote. Then Lee left."
    guesses = [("Organization", "Ann Lee", "Ann Lee"), ("Organization", "Ann Lee", "Lee")]
    assert found(text, *guesses) == [("Person", "Ann Lee", "Ann Lee"), ("Person", "Ann Lee", "Lee")]


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        ("in the Washington Post", ("Organization", "Washington Post", "Washington Post")),
        ("so said Washington then", ("Person", "Dinah Washington", "Washington")),
        ("an office in New York then", ("Location", "New York", "New York")),
        ("so said Cy Dow then", ("Person", "Cy Dow", "Cy Dow")),
    ],
)
def test_a_fuller_reading_by_the_model_stays(text, guess):
    assert found(text, guess) == [guess]


@pytest.mark.parametrize("block", range(1, 40, 3))
def test_a_name_is_found_once_wherever_a_long_text_is_cut(block, monkeypatch):
    monkeypatch.setattr("graph.identity.matcher._BLOCK", block)
    text = "so Ann Lee paid Halbrook Survey Ltd for Jörg Müller and 华为 and Ann Lee"
    written = [one for *_, one in found(text)]
    assert written == ["Ann Lee", "Halbrook Survey Ltd", "Jörg Müller", "华为", "Ann Lee"]


_PIECES = st.sampled_from(["Ann", "LEE", "Zoë", "Zoe", "o'Neil", "東京", "x_1", "Ann-Lee", "met"])


@given(
    st.lists(st.lists(_PIECES, min_size=1, max_size=2).map(" ".join), max_size=6),
    st.lists(_PIECES, max_size=6).map(" ".join),
)
def test_names_out_of_reach_of_a_text_make_no_difference_to_it(names, text):
    known = {one for name in names for one in added_phrases("Person", name)}
    near = within_reach(known | added_phrases("Person", "Ann Absent"), [text])
    assert set(near) <= known
    assert Matcher(near).apply(text, ()) == Matcher(known).apply(text, ())
