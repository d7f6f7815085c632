"""Suggestions for a loaded workspace."""

import json

import pandas as pd
import pytest

from clew.cli import main as cli
from clew.core import corrections
from clew.core.corpus import load_corpus
from clew.core.suggestions import suggest
from graph.model.errors import RefusedError
from graph.resolve.entities import read_entities
from ingest.recognisers.catalogue import ENGLISH, find_model
from tests.support.cases import write, write_csv, write_tagged
from tests.support.needs import need

STATING = "Ann Lee came to town. She uses the alias Eva Roth."
PEOPLE = ["Ann Lee", "Eva Roth", "Ida Quillfeather", "Tom Quillfeather", "Jo Smith", "Al Smith"]


@pytest.fixture
def model():
    need(find_model(ENGLISH) is not None, f"the model {ENGLISH}")


def pairs(table):
    return {(row.kind, *sorted((row.left, row.right))) for row in table.itertuples()}


def test_each_kind_has_its_reason_and_verdicts_are_kept(workspace, store, tmp_path, capsys):
    texts = {
        "one": f"It was 🌧 all day. {STATING} Nobody knew.",
        "two": "Ida Quillfeather and Tom Quillfeather met Jo Smith and Al Smith.",
        "three": "Ring Jo Smith on 804-759-6302. Later, Eva Roth answered 804-759-6302.",
    }
    write_tagged(tmp_path / "a.jsonl", texts, Person=PEOPLE, Phone=["804-759-6302"])
    write(
        tmp_path / "b.eml",
        "From: info@example.org\nTo: Ann Lee <x17@example.org>\nSubject: Hello\n\nHello.\n",
    )
    write_csv(tmp_path / "c.csv", ["who", "pass"], ["Uwe Berg", "P1"], ["Max Holt", "P1"])
    mapping = write(
        tmp_path / "map.toml",
        'version = 1\n[[tables]]\nfile = "c.csv"\n[[tables.entities]]\n'
        'column = "who"\ntype = "Person"\nidentifiers = ["pass"]\n',
    )
    workspace.ingest(tmp_path / "a.jsonl", tmp_path / "b.eml", model=None, workers=1)
    workspace.ingest(tmp_path / "c.csv", map=mapping, model=None, workers=1)

    table = workspace.suggestions()
    assert pairs(table) == {
        ("alias", "Ann Lee", "Eva Roth"),
        ("address", "Ann Lee", "x17@example.org"),
        ("identifier", "Max Holt", "Uwe Berg"),
        ("identifier", "Eva Roth", "Jo Smith"),
        ("surname", "Ida Quillfeather", "Tom Quillfeather"),
    }
    assert table["lead"].tolist() == [False] * 4 + [True]
    assert "Both are given the same pass, P1." in table["reason"].tolist()
    assert pairs(workspace.suggestions(matching="met")) == pairs(table[table["lead"]])
    with pytest.raises(RefusedError, match='Did you mean "alias"'):
        workspace.suggestions(kind="aliass")

    found = {one.kind: one for one in suggest(load_corpus(store))}
    (quote,) = found["alias"].quotes
    assert quote.text == texts["one"][quote.start :][: len(quote.text)] == STATING
    assert [quote.text[mark.start : mark.end] for mark in quote.marks] == ["Ann Lee", "Eva Roth"]
    assert cli.run(["-w", str(workspace.path), "suggestions", "--kind", "alias", "--json"]) == 0
    (row,) = json.loads(capsys.readouterr().out)
    assert (row["left"], row["right"]) == ("Ann Lee", "Eva Roth")
    assert row["documents"] == [quote.document]

    verdict = corrections.differ(store, found["alias"].left, found["alias"].right)
    assert workspace.suggestions(kind="alias").empty
    corrections.merge(store, [found["address"].left, found["address"].right])
    assert set(workspace.suggestions()["kind"]) == {"identifier", "surname"}
    corrections.undo(store, verdict.id)
    assert len(workspace.suggestions(kind="alias")) == 1


def test_many_are_accepted_and_undone_as_one_step(workspace, tmp_path):
    senders = ["ann.lee@a.org", "annlee@b.org", "bo.kern@a.org"]
    senders += ["Bo Kern <info@a.org>", "Cy Roth <roth@a.org>", "Di Roth <roth@a.org>"]
    for number, sender in enumerate(senders):
        write(tmp_path / f"in/{number}.eml", f"From: {sender}\nSubject: S{number}\n\n{number}\n")
    texts = {"one": "Satam [alias Ronald] Derwish left.", "two": "Satam Derwish, Ronald Derwish."}
    people = ["Satam Derwish", "Ronald Derwish", "Ann Lee", "Bo Kern"]
    write_tagged(tmp_path / "in/a.jsonl", texts | {"three": "Ann Lee, Bo Kern."}, Person=people)
    workspace.ingest(tmp_path / "in", model=None, workers=1)

    def entities():
        return {(row.type, row.name) for row in workspace.entities().itertuples()}

    before = entities()
    assert pairs(workspace.suggestions(kind="alias")) == {
        ("alias", "Ronald Derwish", "Satam Derwish")
    }
    (reason,) = workspace.suggestions(kind="alias")["reason"]
    assert reason == "A sentence says “Satam [alias Ronald] Derwish”."
    workspace.suggestions(merge="sure")
    assert entities() == before - {
        ("Email", a) for a in ("ann.lee@a.org", "annlee@b.org", "bo.kern@a.org")
    }
    assert len(workspace.decisions()) == 2
    assert workspace.decisions(undo="last").empty
    assert entities() == before

    with pytest.raises(RefusedError, match="Narrow"):
        workspace.suggestions(merge="all")
    workspace.correct("different", "Cy Roth", "Di Roth")
    workspace.suggestions(name="ROTH", merge="all")
    assert entities() == before - {("Email", "roth@a.org")}


def test_an_empty_workspace_has_no_suggestions(workspace):
    assert workspace.suggestions().empty


def test_crescents_aliases_are_suggested_from_raw_text(workspace, shared, model):
    workspace.ingest(shared / "data/crescent/text", workers=1)
    table = workspace.suggestions(kind="alias")
    quotes = {(row.left, row.right): " ".join(row.quote.split()) for row in table.itertuples()}
    said = {
        ("Abu al Masri", "Hans Pakes"): "He is using the alias: Hans Pakes",
        ("Mark Davis", "Hamid Alwan"): "identified the man in the photo to be Hamid Alwan",
        ("Muhammed bin Harazi", "Abdul Ramazi"): "uses the alias Abdul Ramazi",
        ("Sahim Albakri", "Bagwant Dhaliwal"): "passport in the name Bagwant Dhaliwal",
        ("Ziad al Shibh", "Faysal Goba"): "passport in the name Faysal Goba",
    }
    assert quotes.keys() == said.keys()
    assert all(words in quotes[pair] for pair, words in said.items())


def test_gastechs_sheet_headers_and_prose_give_one_entity_per_employee(
    workspace, store, shared, model
):
    case = shared / "data/vast-gastech"
    files = ["EmployeeRecords.xlsx", "email headers.csv", "GAStechKronos-org-chart.pdf", "resumes"]
    workspace.ingest([case / name for name in files], workers=1)
    entities = list(read_entities(store))
    owner = {name: one.id for one in entities for _, name in one.spellings}
    staff = pd.read_excel(case / files[0], engine="calamine")
    employees = [owner[name] for name in staff["FirstName"] + " " + staff["LastName"]]
    assert len(set(employees)) == 54
    assert [owner[address] for address in staff["EmailAddress"]] == employees
    mails = pd.read_csv(case / files[1], encoding="cp1252")
    written = {*mails["From"], *mails["To"].str.split(",").explode().str.strip()}
    assert {owner[address] for address in written} == set(employees)
    assert owner["B. Frente"] == owner["Birgitta Frente"] != owner["V. Frente"]
    prose = workspace.cypher(
        "MATCH (d:Document {kind: 'docx'})-[:MENTIONS]->(e {name: 'Lars Azada'}) RETURN d.title"
    )
    assert len(prose)
