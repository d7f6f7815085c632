"""A word or number finds its other forms, and each is marked."""

import random
import re
from itertools import product
from string import ascii_lowercase

import pytest
from rapidfuzz.distance import OSA

from graph.search import matching_documents, searchable
from graph.search.edits import within_edits
from graph.search.highlights import find_hits
from graph.search.syntax import search_notes, wanted_terms

# Any one of a group, typed without quotes, finds all of that group and nothing else.
SAME = [
    [
        *("+44 7700 900412", "0044 7700 900412", "07700 900412", "07700900412", "447700900412"),
        *("+447700900412", "+44 (0)7700 900412", "00447700900412", "07700-900-412"),
    ],
    ["+44 7700 900413", "07700 900413"],
    ["+33 6 12 34 56 78", "06 12 34 56 78", "06.12.34.56.78", "+33 (0)6 12 34 56 78"],
    ["+7 916 123-45-67", "8 (916) 123-45-67", "89161234567", "+79161234567"],
    ["+1 703 659 2317", "703-659-2317", "7036592317", "1-703-659-2317", "17036592317"],
    ["GB29 NWBK 6016 1331 9268 19", "GB29NWBK60161331926819", "gb29 nwbk 601613 31926819"],
    ["DE89 3704 0044 0532 0130 00", "DE89370400440532013000", "DE89 37040044 0532013000"],
    ["NL91 ABNA 0417 1643 00", "NL91ABNA0417164300", "NL91 ABNA 0417164300"],
    ["4111 1111 1111 1111", "4111111111111111", "4111-1111-1111-1111"],
    ["HRB 86891", "HRB86891", "HRB-86891"],
    ["20-45-77", "204577"],
    ["25,000", "25000", "25 000", "25'000"],
    ["O'Brien", "O’Brien", "O`Brien", "O´Brien", "OʼBrien", "OBrien"],
    ["Moody's", "Moody’s", "Moodys"],
    ["Ivanov", "Иванов"],
    ["Παπαδόπουλος", "Papadopoulos"],
    ["Саркисян", "Sarkisyan"],
]
ONE_WAY = {
    "Vickers's": ["Vickers", "Vickers'", "Vickers’s"],
    "Jürgen": ["Jurgen", "Juergen"],
    "Горбачёв": ["Gorbachev", "Gorbachov", "Gorbatschow", "Gorbatchev", "Горбачёву"],
    "Yeltsin": ["Ельцин", "Ельциным"],
    "Зеленський": ["Zelensky", "Zelenskyy", "Zelenskiy", "Zelenskyi"],
    "Milošević": ["Милошевић"],
    "Khodork*": ["Ходорковского"],
    "Rimsky-Korsakov": ["Римский-Корсаков"],
    "Pashinyan": ["Փաշինյան", "Пашинян"],
    "Saakashvili": ["სააკაშვილი", "Саакашвили"],
    "Μπακογιάννη": ["Bakoyanni", "Bakogianni"],
}
OTHERS = ["нет", "well", "500,000,000", "25.001"]
TEXTS = [text for group in (*SAME, *ONE_WAY.values(), OTHERS) for text in group]


def index(store, texts):
    store.write(
        "UNWIND $rows AS row CREATE (:Document {id: row[0], _search: row[1]})",
        rows=[[text, searchable(f"See {text} here")] for text in texts],
    )


def test_each_form_finds_and_marks_the_others(store):
    index(store, TEXTS)
    expected = {query: group for group in SAME for query in group} | ONE_WAY
    expected |= {query: [] for query in ("net", "we'll", "31500000000", "25001.0")}
    expected |= {'"07700 900413"': ["07700 900413"], '"Vickers\'s"': ["Vickers’s"]}
    expected |= {'"Ivanov"': ["Ivanov"], "Иванов -Ivanov": ["Иванов"]}
    expected |= {"TEL 07700 900413 OR HRB86891": ["HRB 86891", "HRB86891", "HRB-86891"]}
    wrong = {}
    for query, texts in expected.items():
        if differ := set(matching_documents(store, query)) ^ set(texts):
            wrong[query] = differ
        terms = wanted_terms(query)
        assert all(find_hits(f"See {text} here", terms) for text in texts), query
    assert wrong == {}
    assert matching_documents(store, "Иванов") == ["Иванов", "Ivanov"]


def test_numbers_side_by_side_are_still_each_required(store):
    index(store, ["1987 and 1986", "1986", "1987"])
    assert matching_documents(store, "1986 1987") == ["1987 and 1986"]
    assert matching_documents(store, "-1986 1987") == ["1987"]


def test_a_similar_spelling_is_found_however_many_there_are(store):
    near = {
        "kowalski"[:at] + one + "kowalski"[at + 1 :] for at in range(8) for one in ascii_lowercase
    }
    long = "donaudampfschifffahrtselektrizitaetenhauptbetriebswerkbauamt"
    index(store, [*near, "kawalsky", "kawalsko1", long])
    assert len(near) == 201
    assert set(matching_documents(store, "kowalski~1")) == near
    found = matching_documents(store, "kowalski~2")
    assert (found[0], found[-1], len(found)) == ("kowalski", "kawalsky", 202)
    assert set(matching_documents(store, "*a*s* OR k*")) >= near
    assert matching_documents(store, f"x{long[1:-1]}~") == [long]


@pytest.mark.parametrize("edits", [1, 2])
def test_the_expression_for_edits_agrees_with_the_distance(edits):
    every = ["".join(one) for size in range(8) for one in product("abc", repeat=size)]
    for word in random.Random(1).sample(every[1:1000], 15):
        matches = re.compile(within_edits(word, edits)).fullmatch
        assert set(filter(matches, every)) == {w for w in every if OSA.distance(word, w) <= edits}


def test_a_search_says_where_it_does_less_than_it_seems_to(store):
    index(store, ["Ivanov", "Иванов"])
    long = " OR ".join(["ivanov"] * 600)
    assert matching_documents(store, long) == ["Ivanov"]
    assert "too long to look for other forms" in search_notes(long)[0]
    assert "* and ~ are ignored" in search_notes('"wire transf*"')[0]
    assert search_notes('"wire transfer"~5 transf* ivanov') == ()


def test_a_run_of_ambiguous_letters_can_be_searched(store):
    for word in ("y" * 30, "ие" * 15, "iy" * 6, "s" * 14 + "~", "ь" * 5):
        assert matching_documents(store, word) == []
