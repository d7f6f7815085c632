"""Citations against their files, and what a finding says when those change."""

import hashlib

from clew.core import corrections
from clew.core.citations import Passage, citations, name_members
from clew.core.corpus import load_corpus
from clew.core.evidence import Side, find_evidence
from clew.core.findings import load_findings
from graph.model.findings import Finding
from graph.saved.findings import save_finding
from tests.support.cases import write, write_csv

MEMO = "The 😀 ship left Oslo. Nobody saw the cargo."
HEAD = ["id", "payer", "payee"]


def ids(store, label, key):
    return {
        row["key"]: row["id"]
        for row in store.read(f"MATCH (n:{label}) RETURN n.{key} AS key, n.id AS id")
    }


def test_quotes_outlast_a_changed_and_a_removed_file(workspace, store, tmp_path):
    path = write(tmp_path / "memo.txt", MEMO)
    workspace.ingest([path], collection="memos", model="none")
    id = ids(store, "Document", "text")[MEMO]
    quotes = citations(store, [Passage(id, 0, 21), Passage(id, 21, 99), Passage(id, 0, 21), "gone"])
    assert [(one.text, one.start, one.place) for one in quotes] == [
        ("The 😀 ship left Oslo.", 0, "memo.txt"),
        ("Nobody saw the cargo.", 22, "memo.txt"),
    ]
    assert quotes[0].hash == hashlib.sha256(path.read_bytes()).hexdigest()
    assert citations(store, [f"document:{id}"])[0].text == MEMO
    save_finding(store, Finding("Ship", quotes=quotes))

    def states():
        (found,) = load_findings(store)
        assert [one.key for one in found.quotes] == [one.key for one in quotes]
        return [(one.state, one.now and one.now[1:]) for one in found.quotes]

    assert states() == [("same", (0, 21)), ("same", (22, 43))]
    workspace.ingest([write(path, "Nobody saw\nthe cargo.")], collection="memos", model="none")
    assert states() == [("changed", None), ("revised", (0, 21))]
    workspace.remove("memos", keep_quotes=True)
    assert states() == [("removed", None)] * 2
    workspace.ingest([write(tmp_path / "moved.txt", MEMO)], model="none")
    assert states() == [("same", (0, 21)), ("same", (22, 43))]


def test_rows_are_cited_and_entities_follow_a_merge(workspace, store, tmp_path):
    def load(*rows):
        path = write_csv(tmp_path / "paid.csv", HEAD, *rows)
        workspace.ingest([path], entity=["payer:Person", "payee:Person"], id="id", model="none")

    load(["1", "Ann Ames", "Bob Birch"], ["2", "Cy Cole", "Bob Birch"], ["3", "Di Dunn", "Cy Cole"])
    corpus, named = load_corpus(store), ids(store, "Entity", "name")
    wanted = [named["Ann Ames"], named["Cy Cole"]]
    evidence = find_evidence(corpus, [Side(None, wanted)]).quotes
    quotes = sorted(citations(store, evidence), key=lambda one: one.row)
    assert [one.place for one in quotes] == [f"paid.csv, row {row}" for row in (2, 3, 4)]
    assert [one.text[slice(*one.marks[0])] for one in quotes] == ["Ann Ames", "Cy Cole", "Cy Cole"]
    entities = name_members(corpus, wanted)
    save_finding(store, Finding("Paid", entities=entities, quotes=tuple(quotes)))

    corrections.merge(store, wanted)
    assert [one.name for one in load_findings(store)[0].entities] == ["Cy Cole"]
    load(["1", "Ann Ames", "Bob Birch"], ["2", "Ed Eyre", "Bob Birch"])
    assert [one.state for one in load_findings(store)[0].quotes] == ["revised", *["changed"] * 2]
