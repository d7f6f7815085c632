import json

import pytest

from clew.cli.main import run
from clew.core import corrections
from clew.core.corpus import load_corpus
from clew.core.excerpts import quote_link
from clew.core.links import find_link
from clew.features.network.view import NetworkSettings, build
from graph.model.errors import RefusedError
from tests.support.cases import write_tagged

SENTENCE = "Bob is the nephew of Ann Lee."
NAMES = {"Person": ["Ann Lee", "Bob", "Cyd", "Dee", "Robert"]}
OTHERS = {"call": "Robert rang Ann Lee.", "visit": "Cyd saw Dee.", "post": "Robert wrote."}


def load(workspace, folder, text=f"It rained. {SENTENCE} It cleared."):
    path = write_tagged(folder / "family.jsonl", {"family": {"id": "f", "text": text}}, **NAMES)
    workspace.ingest(path, collection="family", model=None)


@pytest.fixture
def link(workspace, tmp_path):
    load(workspace, tmp_path)
    workspace.ingest(write_tagged(tmp_path / "others.jsonl", OTHERS, **NAMES), model=None)
    document = workspace.search("nephew")["id"][0]
    claim = ("Bob", "nephew of", "Lee, Ann")
    return workspace.links(add=claim, since="1990", document=document, quote="nephew")["id"][0]


def linked(store):
    query = "MATCH (a)-[l:LINKED]->(b) RETURN [a.name, l.kind, b.name, l.from, l.to, l.quote] AS l"
    return [row["l"] for row in store.read(query)]


def ids(workspace):
    return dict(workspace.entities()[["name", "id"]].to_numpy())


def test_a_link_outlasts_a_changed_file_corrections_and_removal(workspace, store, link, tmp_path):
    def evidence():
        return quote_link(load_corpus(store), find_link(store, link))

    stated = [["Bob", "nephew of", "Ann Lee", "1990", None, SENTENCE]]
    assert linked(store) == stated

    load(workspace, tmp_path, f"A new opening. It rained. {SENTENCE} It cleared.")
    assert (evidence().start, evidence().text) == (26, SENTENCE)
    assert evidence().document == workspace.search("nephew")["id"][0]

    known = ids(workspace)
    merge = corrections.merge(store, [known["Robert"], known["Bob"]], name="Robert")
    assert linked(store) == [["Robert", *stated[0][1:]]]
    corrections.undo(store, merge.id)
    assert linked(store) == stated
    merge = corrections.merge(store, [known["Ann Lee"], known["Bob"]])
    assert linked(store) == []
    corrections.undo(store, merge.id)
    assert linked(store) == stated

    workspace.remove("family", keep_quotes=True)
    assert linked(store) == []
    assert store.read("MATCH (n {name: 'Bob'}) RETURN n") == []
    assert (evidence().document, evidence().text) == ("", SENTENCE)
    assert "no longer in this case" in evidence().title
    assert list(workspace.links()["left"]) == ["Bob"]
    load(workspace, tmp_path, "Bob left.")
    assert linked(store) == stated


def test_a_link_stays_with_the_namesake_that_its_evidence_mentions(workspace, store, link):
    document = workspace.search("nephew")["id"][0]
    corrections.split(store, ids(workspace)["Ann Lee"], documents=[document], name="Aunt Ann")
    assert [row[:3] for row in linked(store)] == [["Bob", "nephew of", "Aunt Ann"]]


def test_a_link_counts_in_paths_while_it_holds(workspace, store, link, capsys):
    def command(*words):
        status = run(["-w", str(workspace.path), *words, "--json"])
        return status, json.loads(capsys.readouterr().out or "null")

    assert workspace.connect("Bob", "Dee").empty
    _, (owns,) = command("links", "--add", "Cyd", "Works For", "Ann Lee", "--until", "2001")
    assert (owns["kind"], owns["from"], owns["to"]) == ("works for", None, "2001")
    _, (path,) = command("connect", "Bob", "Dee")
    assert path["entities"] == ["Bob", "Ann Lee", "Cyd", "Dee"]
    assert [(s["kind"], s["asserted"], s["independent"], s["quote"]) for s in path["steps"]] == [
        ("nephew of", "Bob nephew of Ann Lee (from 1990)", 1, SENTENCE),
        ("works for", "Cyd works for Ann Lee (until 2001)", 0, ""),
        ("mentioned", None, 1, "Cyd saw Dee."),
    ]
    known = ids(workspace)
    edges = build(load_corpus(store), NetworkSettings(start=(known["Cyd"],))).data["edges"]
    assert [(edge.get("label"), {edge["from"], edge["to"]}) for edge in edges] == [
        (None, {known["Cyd"], known["Dee"]}),
        ("works for", {known["Cyd"], known["Ann Lee"]}),
    ]

    assert command("links", "--add", "Cyd", "works for", "Ann Lee", "--until", "2001")[1] == [owns]
    command("links", "--delete", owns["id"])
    assert workspace.connect("Bob", "Dee").empty
    assert list(workspace.links()["id"]) == [link]
    command("links", "--restore", owns["id"])
    assert len(linked(store)) == 2

    claim, document = ("Bob", "owns", "Cyd"), workspace.search("nephew")["id"][0]
    for given, cause in [
        ({"add": ("Bob", " ", "Cyd")}, "kind"),
        ({"add": ("Bob", "owns", "bob")}, "same entity"),
        ({"add": claim, "since": "2020", "until": "2019"}, "before it starts"),
        ({"add": claim, "since": "May"}, "takes a date"),
        ({"add": claim, "document": document, "quote": "niece"}, "does not have the words"),
        ({"delete": "nothing"}, "no link"),
        ({"since": "2020"}, "for --add"),
    ]:
        with pytest.raises(RefusedError, match=cause):
            workspace.links(**given)
