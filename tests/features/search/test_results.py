import json
from dataclasses import replace

import pytest

from clew import RefusedError, Workspace
from clew.cli.main import run
from clew.core.corpus import load_corpus
from clew.core.scope import Scope
from clew.core.search.results import Search, as_scope
from clew.features.search.view import SearchSettings, build_results
from graph.saved.annotations import mark_read
from tests.support.cases import write, write_tagged
from tests.support.database import empty

REPORTS = {
    "one": {"text": "Ann paid Bob. Cash, cash, cash.", "date": "2024-01-05", "desk": "north"},
    "two": {"text": "Ann wanted cash for the long lease.", "date": "2024-01-07", "desk": "north"},
    "three": {"text": "Bob has no cash but a loan.", "date": "2024-01-07", "desk": "south"},
    "long": "Filler text. " * 20_000 + "The Zürich needle is from Smith, John.",
}
MAIL = """From: a@example.org
To: b@example.org
Subject: Re: Plans
Date: Mon, 8 Jan 2024 10:00:00 +0000

I refuse the offer.

On Sun, 7 Jan 2024, b@example.org wrote:
> Take the bribe, it is a fine offer.
"""


@pytest.fixture(scope="module")
def case(served_store, tmp_path_factory):
    empty(served_store)
    folder, case = tmp_path_factory.mktemp("results"), Workspace(served_store.folder)
    write_tagged(folder / "reports" / "r.jsonl", REPORTS, Person=["Ann", "Bob"])
    write_tagged(folder / "notes" / "n.jsonl", {f"n{n:02}": f"Memo {n}." for n in range(25)})
    write(folder / "mail" / "m.eml", MAIL)
    case.ingest(*sorted(folder.iterdir()), model=None, workers=1)
    return case


@pytest.fixture
def corpus(case, served_store):
    return load_corpus(served_store)


def titles(page):
    return ["".join(text for text, _ in result["title"]) for result in page["results"]]


def facet(page, name):
    [values] = [facet["values"] for facet in page["facets"] if facet["name"] == name]
    return {label: documents for _, label, documents, _ in values}


def included(corpus, scope):
    return sorted(corpus.documents["title"][load_corpus(corpus.store, scope).included])


def test_the_command_ranks_and_says_what_it_left_out(case, capsys):
    assert run(["-w", str(case.path), "search", "CASH", "--top", "1", "--json"]) == 0
    out, err = capsys.readouterr()
    [best] = json.loads(out)
    assert (best["title"], best["snippet"]) == ("one", "Ann paid Bob. Cash, cash, cash.")
    assert best["score"] > 0
    assert "Showing 1 of 3" in err
    assert list(case.search("cash -loan", since="2024-01-06")["title"]) == ["two"]
    assert case.search("absent").empty


@pytest.mark.parametrize("query", ["", " ", "***", "cash AND"])
def test_what_is_no_search_is_refused(case, query):
    with pytest.raises(RefusedError):
        case.search(query)


def test_own_words_leave_out_what_a_mail_quotes(case, corpus):
    assert len(case.search("bribe")) == 1
    assert case.search("bribe OR cash OR plans", own_words=True).empty
    [result] = build_results(corpus, SearchSettings("offer", own_words=True))["results"]
    assert [text for text, hit in result["passages"][0]["pieces"] if hit] == ["offer"]


def test_a_hit_deep_in_a_long_text_is_quoted(corpus):
    [result] = build_results(corpus, SearchSettings("zurich"))["results"]
    assert [text for text, hit in result["passages"][0]["pieces"] if hit] == ["Zürich"]
    [passage] = result["passages"]
    assert REPORTS["long"][passage["start"] : passage["end"]] == "Zürich"


def test_a_facet_is_counted_without_its_own_filter(corpus):
    page = build_results(corpus, SearchSettings("cash", where=(("desk", "north"),)))
    assert titles(page) == ["one", "two"]
    assert facet(page, "desk") == {"north": 2, "south": 1}
    assert facet(page, "Person") == {"Ann": 2, "Bob": 1}
    both = tuple(corpus.entities["id"][corpus.entities["name"].isin(["Ann", "Bob"])])
    assert titles(build_results(corpus, SearchSettings(mentioning=both))) == ["one"]


def test_each_bar_counts_what_a_click_on_it_finds(corpus):
    bars = build_results(corpus, SearchSettings("cash"))["dates"]["bars"]
    assert [(since, n) for since, _, n in bars] == [
        ("2024-01-05", 1),
        ("2024-01-06", 0),
        ("2024-01-07", 2),
    ]
    for since, until, documents in bars:
        page = build_results(corpus, SearchSettings("cash", since=since, until=until))
        assert (page["total"], page["dates"]["bars"]) == (documents, bars)


def test_with_no_query_the_pages_hold_the_scope_once(corpus):
    notes = load_corpus(corpus.store, Scope(collections=("notes",)))
    first, last = (build_results(notes, SearchSettings(page=page)) for page in (1, 99))
    assert titles(first) + titles(last) == [f"n{n:02}" for n in range(25)]
    assert (last["page"], last["dates"]["undated"]) == (2, 25)


def test_unread_follows_the_marks(case, corpus):
    unread, best = SearchSettings("cash", reading="unread"), case.search("cash")["id"][0]
    assert build_results(corpus, unread)["total"] == 3
    mark_read(corpus.store, [best], True)
    assert facet(build_results(corpus, unread), "Read") == {"Unread": 2, "Read": 1}
    assert titles(build_results(corpus, replace(unread, reading="read"))) == ["one"]
    mark_read(corpus.store, [best], False)
    assert build_results(corpus, unread)["total"] == 3


def test_results_become_exactly_the_scope(corpus):
    scoped = load_corpus(corpus.store, Scope(matching="ann OR loan"))
    scope = as_scope(scoped, Search("bob", since="2024-01-06"))
    assert scope == Scope(matching="(ann OR loan) (bob)", since="2024-01-06")
    assert included(corpus, scope) == ["three"]
    # Two stray quotation marks would pair up if these searches were joined.
    scoped = load_corpus(corpus.store, Scope(matching='"cash'))
    assert included(corpus, as_scope(scoped, Search('bob"'))) == ["one", "three"]
