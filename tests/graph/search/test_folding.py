"""The indexed form of a text."""

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graph.search import searchable


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("To be, or NOT to be", "to be or not to be"),
        ("O’Brien's jo.doe@example.com", "o brien s jo doe example com"),
        ("Müller STRAẞE Łódź Søren İstanbul Nguyễn", "muller strasse lodz soren istanbul nguyen"),
        ("ΟΔΥΣΣΕΎΣ Οδυσσεύς Ёлка", "οδυσσευσ οδυσσευσ елка"),
        ("مُحَمَّـد أحمد ٢٠٢٠", "محمد احمد 2020"),
        ("北京ABC大学", "北 京 abc 大 学"),
        ("ｶﾞｽ ガス ＡＢＣ１", "ガ ス ガ ス abc1"),
        ("किताब", "किताब"),
        ("Acme™ ofﬁce pay\u00adment Smith¹", "acme office payment smith 1"),
        ("\ufeffa\x00b\r\nc\u00a0d_e \ud800", "a b c d e"),
        ("", ""),
    ],
)
def test_text_becomes_plain_words(text, expected):
    assert searchable(text) == expected


@pytest.mark.parametrize(
    ("text", "joined"),
    [
        ("call 703-659-2317 now", ["7036592317", "6592317"]),
        ("(703) 659–2317", ["7036592317", "6592317"]),
        ("703.659.2317", ["7036592317", "6592317"]),
        ("+17036592317", ["7036592317", "036592317", "36592317"]),
        ("$1,250,000.50", ["1250000"]),
        ("pi is 3.14159265, pages 10-12, items 1,2,3", []),
        (" ".join(["1234"] * 50), []),
    ],
)
def test_grouped_numbers_are_repeated_in_one_piece(text, joined):
    assert searchable(text).split(" | ")[1:] == joined


@given(st.text(st.characters(max_codepoint=0xFFFF, categories=["L", "M", "Nd", "P", "Z"])))
def test_composed_and_decomposed_text_are_the_same(text):
    assert searchable(unicodedata.normalize("NFD", text)) == searchable(text)


def test_every_character_folds_to_letters_and_digits_in_one_step():
    everything = " ".join(map(chr, range(0x20000)))
    once = searchable(everything).partition(" | ")[0]
    assert {unicodedata.category(character)[0] for character in once} == set("LMNZ")
    assert searchable(once).partition(" | ")[0] == once
