"""The index of a corpus, replay, saving, and `clew forage`."""

import json
from dataclasses import dataclass
from functools import partial

import pytest

from clew.app.views.codec import decode, encode
from clew.cli.main import run
from clew.core.corpus import load_corpus
from clew.core.scope import Scope
from clew.core.search.results import Search
from clew.core.sets import set_members
from clew.features.forage.analysis import seeds, word_counts
from clew.features.forage.analysis.index import load_index
from clew.features.forage.analysis.interactions import query_terms
from clew.features.forage.analysis.replay import forage
from clew.features.forage.analysis.saved import open_inquiry
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.view.wording import name_terms
from graph.model.errors import RefusedError
from graph.saved import library
from graph.saved.sets import save_set
from tests.support.cases import write, write_tagged

TEXTS = {
    "alpha": {"text": "Ada Quill paid Bo Renn for the barges.", "date": "2020-01-01"},
    "beta": {"text": "Bo Renn moored a barge at pier 47.", "date": "2021-01-01"},
    "gamma": {"text": "Rain spoiled the harvest.", "date": "2021-02-01"},
    "delta": {"text": "The Heron flew home.", "date": "2021-03-01"},
}


@pytest.fixture
def corpus(workspace, store, tmp_path):
    people = ["Ada Quill", "Bo Renn", "The Heron"]
    workspace.ingest(write_tagged(tmp_path / "a.jsonl", TEXTS, Person=people), model=None)
    return load_corpus(store)


def titles(foraged):
    return foraged.index.names("documents", foraged.state.documents.shown)


def id_of(corpus, name):
    ids = dict(zip(corpus.documents["title"], corpus.documents["id"], strict=True))
    return (ids | dict(zip(corpus.entities["name"], corpus.entities["id"], strict=True)))[name]


def test_index_counts_stems_and_entities_and_keeps_them_on_disk(corpus, store, monkeypatch):
    index = load_index(corpus)
    row = index.counts[[index.place("documents", id_of(corpus, "beta"))]]
    assert sorted(index.names("terms", row.indices)) == [
        *("Bo Renn", "barge", "beta", "moored", "pier", "renn")
    ]
    found = query_terms(index, "the Quill AND barges -rain", corpus)
    assert index.names("terms", found) == ["Ada Quill", "quill", "barge"]

    monkeypatch.setattr(word_counts, "read_passages", None)
    later = load_index(load_corpus(store, Scope(since="2021")))
    assert sorted(later.documents["title"]) == ["beta", "delta", "gamma"]
    assert later.place("terms", "word:quill") is None
    assert "barg" in set(word_counts.count_words(corpus).stems)


def test_steps_fit_an_address():
    @dataclass(frozen=True)
    class Settings:
        steps: tuple[InquiryStep, ...] = ()

    steps = (
        InquiryStep.search("é"),
        InquiryStep.drag("terms", {"a": (1, 2)}, ["b"]),
        InquiryStep.configure(amount=3),
    )
    assert decode(Settings, encode(Settings(steps))).steps == steps


def test_replay_caches_prefixes_and_skips_what_it_cannot_do(corpus):
    steps = [InquiryStep.search("Quill"), InquiryStep.mark(id_of(corpus, "alpha"), True)]
    first = forage(corpus, steps[:1])
    assert titles(first)[0] == "alpha"
    assert "beta" in titles(forage(corpus, steps))
    assert forage(corpus, steps[:1]) is first
    assert titles(forage(corpus, [InquiryStep.search("47")])) == ["beta"]

    bad = [
        InquiryStep.mark("gone", True),
        InquiryStep.search("zebra"),
        InquiryStep.configure(colour=1),
        InquiryStep("topic"),
    ]
    after = forage(corpus, [*steps, *bad])
    assert after.state is forage(corpus, steps).state
    assert [one[:6] for one in after.skipped] == [
        "Step 3",
        "No doc",
        "Step 5",
        "Step 6",
    ]
    with pytest.raises(RefusedError, match="newer Clew"):
        forage(corpus, [InquiryStep("more", version=2)])


def test_steps_follow_merges_and_changed_files(corpus, workspace, store, tmp_path):
    workspace.ingest(write(tmp_path / "memo.txt", "First draft."), model=None)
    before = load_corpus(store)
    steps = [InquiryStep.mark(id_of(before, "memo.txt"), True)]
    steps += [
        InquiryStep("pin", "terms", (id_of(before, name),)) for name in ("Ada Quill", "The Heron")
    ]
    workspace.ingest(write(tmp_path / "memo.txt", "Second draft."), model=None)
    workspace.correct("merge", "Ada Quill", "The Heron", name="Ada Quill")

    after = load_corpus(store)
    foraged = forage(after, steps)
    assert not foraged.skipped
    assert foraged.index.names("documents", foraged.state.judged) == ["memo.txt"]
    assert foraged.index.names("terms", foraged.state.terms.pinned) == ["Ada Quill"]
    assert {"alpha", "delta"} <= set(workspace.forage("The Heron")["title"])
    columns = [foraged.index.place("terms", id) for id in (id_of(after, "Ada Quill"), "word:heron")]
    assert name_terms(foraged.index, columns) == ["Ada Quill"]


def test_a_name_is_shown_without_its_word(corpus):
    steps = [InquiryStep.search("heron barges"), InquiryStep.mark(id_of(corpus, "alpha"), True)]
    foraged = forage(corpus, [*steps, *[InquiryStep.more()] * 4])
    shown = set(foraged.index.names("terms", foraged.state.terms.shown))
    assert {"The Heron", "Bo Renn", "barge"} <= shown
    assert not {"heron", "renn", "quill"} & shown


def test_seeds(corpus, store):
    begin = partial(seeds.first_steps, corpus, source="the search")
    assert titles(forage(corpus, begin((id_of(corpus, "alpha"), "gone")))) == ["alpha", "beta"]
    save_set(store, "Pool", [id_of(corpus, "The Heron"), f"document:{id_of(corpus, 'gamma')}"])
    assert {"gamma", "delta"} <= set(titles(forage(corpus, begin(set_members(corpus, "Pool")))))
    queried = begin(Scope(cypher="MATCH (d:Document {title: 'beta'}) RETURN d.id"))
    assert titles(forage(corpus, queried))[0] == "beta"
    (searched,) = begin(Search("Renn", since="2021"))
    assert searched.ids == (id_of(corpus, "beta"),)
    with pytest.raises(RefusedError, match="No document or entity of the search"):
        begin(Search("Renn", since="2030"))


def test_command_ranks_saves_and_resumes(corpus, workspace, store, capsys):
    command = ["forage", "-w", str(workspace.path), "--json"]
    assert run([*command, "Quill", "--relevant", "alpha", "--save", "Barges"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found[0]["title"] == "beta" and "Bo Renn" in found[0]["because"]
    assert "alpha" not in [row["title"] for row in found]
    assert workspace.forage(inquiry="barges").to_dict("records") == found
    assert [one.kind for one in open_inquiry(store, "Barges").steps] == ["search", "mark"]
    assert workspace.forage("zebra").empty

    for options, message in (
        ({"save": "Barges"}, "is taken"),
        ({"relevant": "omega"}, "id or title"),
        ({"relevant": "beta", "irrelevant": "beta"}, "both relevant"),
        ({"ranker": "best"}, "no ranker"),
        ({"inquiry": "Ships"}, "no saved inquiry"),
    ):
        with pytest.raises(RefusedError, match=message):
            workspace.forage("rain", **options)
    library.INQUIRIES.save(store, "Barges", "{", replace=True)
    with pytest.raises(RefusedError, match="damaged"):
        workspace.forage(inquiry="Barges")
    library.INQUIRIES.delete(store, "barges")
    assert library.INQUIRIES.names(store) == []
