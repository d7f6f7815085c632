import json

import numpy as np
import pytest

from clew import Workspace
from clew.cli.main import run
from clew.core.corpus import load_corpus
from clew.core.scope import Scope
from clew.core.search.results import Search, as_scope
from clew.features.search.view import SearchSettings, build_results
from tests.support.cases import write, write_tagged
from tests.support.database import empty

FILLER = " Nothing else was said of it that day." * 40  # so that each paragraph is a passage
PASSAGES = [
    "Ann took cash. More cash came.",
    "Bob took cash and a loan.",
    "Cy sent a wire to Ann by transfer.",
    "Dee left the harbour.",
]
MAIL = "From: {}@example.org\nTo: b@example.org\nSubject: Plans\n\n{}\n"


@pytest.fixture(scope="module")
def case(served_store, tmp_path_factory):
    empty(served_store)
    folder, case = tmp_path_factory.mktemp("passages"), Workspace(served_store.folder)
    reports = {
        "Harbour audit": "\n\n".join(text + FILLER for text in PASSAGES),
        "Memo": "Eve has cash.\n\nFay has a loan.",
        "Stack": "\n\n".join(f"A needle, number {n}.{FILLER}" for n in range(12)),
    }
    write_tagged(folder / "r.jsonl", reports, Person=["Ann", "Bob", "Cy", "Dee", "Eve", "Fay"])
    write(folder / "own.eml", MAIL.format("own", f"I saw the dredger.{FILLER}"))
    write(folder / "reply.eml", MAIL.format("reply", "No.\n\n> A dredger? A dredger!"))
    case.ingest(folder, model=None, workers=1)
    return case


@pytest.fixture
def corpus(case, served_store):
    return load_corpus(served_store)


def kept(corpus, **scope):
    """The passages of the audit that are in the scope."""
    [row] = np.flatnonzero(corpus.documents["title"] == "Harbour audit")
    return np.flatnonzero(
        load_corpus(corpus.store, Scope(**scope)).includes(row, range(4))
    ).tolist()


def ids(corpus, *names):
    return tuple(corpus.entities["id"][corpus.entities["name"].isin(names)])


@pytest.mark.parametrize(
    ("query", "passages"),
    [
        ("cash", [0, 1]),
        ("cash loan", [1]),
        ("cash wire", []),
        ("loan OR wire", [1, 2]),
        ("cash -loan", [0]),
        ("-cash", [2, 3]),
        ("wire OR -(cash -loan)", [1, 2, 3]),
        ("-absent", [0, 1, 2, 3]),
        ('"wire transfer"~3', [2]),
        ("audit", [0, 1, 2, 3]),
        ("audit loan", [1]),
        ("cash -audit", []),
        ("harbour", [3]),
    ],
)
def test_a_search_as_a_scope_keeps_the_passages_that_match(corpus, query, passages):
    assert kept(corpus, matching=query) == passages


def test_only_names_in_those_passages_count_and_a_short_text_is_whole(case):
    assert set(case.entities(type="Person", matching="loan")["name"]) == {"Bob", "Eve", "Fay"}


def test_a_scope_says_when_the_words_share_no_passage(corpus):
    scoped = load_corpus(corpus.store, Scope(matching="cash wire"))
    assert not scoped.included.any()
    assert "1 long document" in scoped.notes[0]


def test_names_as_a_scope_keep_the_passages_that_have_them(corpus):
    assert kept(corpus, entities=ids(corpus, "Ann", "Dee")) == [0, 2, 3]
    assert kept(corpus, mentioning=ids(corpus, "Ann", "Cy")) == [2]
    assert kept(corpus, entities=ids(corpus, "Ann"), matching="cash") == [0]
    assert kept(corpus, entities=(*ids(corpus, "Dee"), "phrase:loan")) == [1, 3]
    assert kept(corpus, cypher="MATCH (e:Entity {name: 'Bob'}) RETURN e") == [1]
    audit = corpus.documents["id"][corpus.documents["title"] == "Harbour audit"]
    assert kept(corpus, entities=ids(corpus, "Ann"), documents=tuple(audit)) == [0, 1, 2, 3]


def test_results_as_a_scope_are_their_passages(corpus):
    assert as_scope(corpus, Search("cash -loan OR wire")) == Scope(matching="cash -loan OR wire")


def test_a_search_within_a_scope_hits_only_its_passages(case):
    assert list(case.search("ann", matching="wire")["hits"]) == [1]
    assert case.search("loan", matching="wire").empty


def test_a_result_has_all_its_passages_and_the_fullest_first(case, capsys):
    assert run(["-w", str(case.path), "search", "took (cash OR loan) ann", "--json"]) == 0
    [result] = json.loads(capsys.readouterr().out)
    assert (result["hits"], result["page"]) == (8, None)
    assert [one["hits"] for one in result["passages"]] == [4, 3, 1]
    assert result["snippet"] == result["passages"][0]["snippet"]
    assert "Bob took cash and a loan." in result["passages"][1]["snippet"]
    assert run(["-w", str(case.path), "search", "needle"]) == 0
    assert capsys.readouterr().out.count("A needle, number") == 12


def test_the_page_lists_more_passages_on_request(corpus):
    [result] = build_results(corpus, SearchSettings("needle"))["results"]
    assert (result["hits"], len(result["passages"]), result["more"]) == (12, 10, 2)
    settings = SearchSettings("needle", expanded=result["id"], passages=12)
    [result] = build_results(corpus, settings)["results"]
    assert (len(result["passages"]), result["more"]) == (12, 0)


def test_a_hit_in_the_body_comes_before_two_that_are_quoted(case):
    found = case.search("dredger")
    assert list(zip(found["zone"], found["hits"], strict=True)) == [("body", 1), ("quoted", 2)]
    assert found["score"].is_monotonic_decreasing


def test_a_long_result_lists_first_the_names_near_its_hits(corpus):
    facets = build_results(corpus, SearchSettings("wire"))["facets"]
    [people] = [facet["values"] for facet in facets if facet["name"] == "Person"]
    assert [name for _, name, _, _ in people] == ["Ann", "Cy", "Bob", "Dee"]
