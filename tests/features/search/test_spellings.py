"""A search names the spellings that it took in, and offers those that it did not."""

import pytest

from clew import Workspace
from clew.core.corpus import load_corpus
from clew.core.documents import find_in, open_document
from clew.core.scope import Scope
from clew.features.search.view import SearchSettings, build_results
from tests.support.cases import write_tagged
from tests.support.database import empty

TEXTS = {
    "latin": "Sergey Ivanov rang +44 7700 900412.",
    "cyrillic": "Сергей Иванов, тел. 07700 900412.",
    "long": "Filler text goes on. " * 600 + "\n\nЗвонили Иванову: 0044 7700 900412.",
    "libya": "Muammar Gaddafi spoke.",
    "cable": "Muammar Qaddafi left.",
    "arabic": "وصل محمد حسن",
    "bill": "Bill Kessler went to the bank.",
    "other": "Ann Banks and Peter Kessler.",
}
PEOPLE = ["Muammar Gaddafi", "Muammar Qaddafi", "محمد حسن", "Bill Kessler", "Peter Kessler"]


@pytest.fixture(scope="module")
def case(served_store, tmp_path_factory):
    empty(served_store)
    path, case = tmp_path_factory.mktemp("spellings") / "r.jsonl", Workspace(served_store.folder)
    case.ingest(write_tagged(path, TEXTS, Person=[*PEOPLE, "Ann Banks"]), model=None, workers=1)
    return case


@pytest.fixture
def corpus(case, served_store):
    return load_corpus(served_store)


@pytest.mark.parametrize(
    ("query", "written", "marked"),
    [
        ("Ivanov", {"Иванов", "Иванову"}, "Иванову"),
        ("07700 900412", {"+44 7700 900412", "0044 7700 900412"}, "0044 7700 900412"),
    ],
)
def test_page_scope_and_reader_agree_on_other_forms(corpus, query, written, marked):
    page = build_results(corpus, SearchSettings(query))
    assert set(page["written"]) == written
    assert [one["hits"] for one in page["results"]] == [1, 1, 1]
    scoped = load_corpus(corpus.store, Scope(matching=query))
    ids = scoped.documents[scoped.included].set_index("title")["id"]
    assert set(ids.index) == {"latin", "cyrillic", "long"} and len(scoped.left_out)
    long = open_document(corpus, ids["long"])
    [(start, end, _)] = find_in(corpus, long, query, own_words=False)
    assert long.text.text[start:end] == marked


@pytest.mark.parametrize(
    ("query", "offered"),
    [
        ("gaddafi", {"Qaddafi": 1}),
        ("Muammar Gaddafi", {"Muammar Qaddafi": 1}),
        ("Mohammed Hassan", {"محمد حسن": 1}),
        ("William Kessler", {"Bill Kessler": 1}),
        ('"07700 900412"', {"07700 900412 in any form": 2}),
        ("bank", {}),
        ("gaddafi -spoke", {}),
    ],
)
def test_a_name_is_offered_with_the_documents_that_it_adds(corpus, query, offered):
    page = build_results(corpus, SearchSettings(query))
    assert {name: added for name, added, _ in page["offers"]} == offered
    for _, added, wider in page["offers"]:
        after = build_results(corpus, SearchSettings(wider))
        assert (after["total"], after["offers"]) == (page["total"] + added, [])


def test_the_command_has_both_in_its_notes(case):
    assert case.search("Сергей").attrs["notes"] == ["Also written: Sergey"]
    assert case.search("gaddafi").attrs["notes"] == [
        "Not included, with the documents that each would add: Qaddafi (1). "
        'For the first, search for: gaddafi OR "Qaddafi"'
    ]
