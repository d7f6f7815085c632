"""`clew grid` and `Workspace.grid`, with files, saved substrates and proposals."""

import json
import re
from itertools import permutations
from pathlib import Path

import pytest

from clew import RefusedError
from clew.cli import main as cli
from clew.core.corpus import load_corpus
from clew.core.scope import Scope
from clew.features.grid.analysis.file import parse
from clew.features.grid.view import build
from clew.features.grid.view.settings import GridSettings
from graph.saved import library
from tests.support.cases import write, write_csv, write_tagged

DOCS = Path(__file__).parents[3] / "docs"
SMALLEST = re.findall(r"```toml\n(.*?)```", (DOCS / "substrates.md").read_text(), re.DOTALL)[0]


def outline(grid):
    substrate = parse(grid.toml)
    return substrate.links, [(r.name, r.x.attribute, r.y.attribute) for r in substrate.regions]


def test_papers_by_file_by_name_and_by_proposal(workspace, store, tmp_path, capsys):
    papers = write_csv(
        tmp_path / "papers.csv",
        ("id", "year", "venue", "field", "authors", "keywords", "refs"),
        ("a", 1990, "journal", "maps", "Ann Lee", "colour", ""),
        ("b", 1999, "journal", "maps", "Ann Lee;Bo Ng", "colour;scale", "a"),
        ("c", 2000, "journal", "trees", "Bo Ng", "depth", "a;b"),
        ("d", 2020, "journal", "", "Cy Fox", "scale", "c"),
        ("e", 2005, "workshop", "maps", "Cy Fox", "colour", "a"),
    )
    entity = ["authors:Person", "keywords:Keyword"]
    workspace.ingest(
        papers, model=None, id="id", date="year", cites="refs", split=";", entity=entity
    )

    def command(*arguments):
        status = cli.run(["-w", str(store.folder), "grid", *map(str, arguments)])
        return status, capsys.readouterr().out

    found = json.loads(command(write(tmp_path / "small.toml", SMALLEST), "--json")[1])
    assert [(one["region"], one["x"], one["y"], one["count"]) for one in found["metanodes"]] == [
        ("Journals", "1990–1999", "maps", 2),
        ("Journals", "2000–2009", "trees", 1),
        ("Journals", "2020+", "(no value)", 1),
        ("Elsewhere", "", "", 1),
    ]
    ids = [one["id"] for one in found["metanodes"]]
    assert [
        (ids.index(one["source"]), ids.index(one["target"]), one["count"])
        for one in found["metalinks"]
    ] == [(0, 0, 1), (1, 0, 2), (2, 1, 1), (3, 0, 1)]

    library.LAYOUTS.save(store, "My  journals", SMALLEST)
    assert json.loads(command("my journals", "--json")[1]) == found
    assert command("my journals", "--metalinks", "--csv")[1].count("cites") == 4
    with pytest.raises(RefusedError, match="is taken"):
        library.LAYOUTS.save(store, "MY JOURNALS", 'nodes = "Person"')
    with pytest.raises(RefusedError, match="Saved are: My journals"):
        workspace.grid("other.toml")
    library.LAYOUTS.delete(store, "my journals")
    assert library.LAYOUTS.texts(store) == {}
    with pytest.raises(RefusedError, match=r'Region "Journals", y: .* Did you mean "field"'):
        workspace.grid(write(tmp_path / "typo.toml", SMALLEST.replace('"field"', '"feld"')))

    unmatched = workspace.grid(write(tmp_path / "none.toml", SMALLEST.replace('"journal"', '"j"')))
    assert unmatched.notes[-1].startswith('No node is in "Journals".')

    example = workspace.grid(DOCS / "examples" / "papers.toml")
    sizes = example.metanodes.groupby("region")["count"].sum().to_dict()
    assert sizes == {"Authors": 3, "Papers": 5, "Keywords": 3}
    assert example.metalinks.groupby("kind")["count"].sum().to_dict() == {
        "cites": 5,
        "mentions": 12,
    }

    assert outline(workspace.grid()) == (
        ("mentions", "cites"),
        [
            ("People", "year", "h-index"),
            ("Documents", "year", "in:cites"),
            ("Keywords", "year", "documents"),
        ],
    )
    assert command(write(tmp_path / "own.toml", command("--toml")[1])) == command()
    assert workspace.grid(since="2030").metanodes.empty


def test_payments_are_proposed_as_payers_above_payees(workspace, tmp_path):
    rows = [("Acme", "Post", "2020-01-05", 10), ("Acme", "Times", "2020-03-01", 5)]
    payments = write_csv(tmp_path / "paid.csv", ("payer", "payee", "day", "euro"), *rows)
    entity = ["payer:Organization", "payee:Medium"]
    workspace.ingest(payments, model=None, entity=entity, date="day", weight="euro")
    grid = workspace.grid()
    assert outline(grid)[1] == [
        ("Organizations", "date", "total out:payer->payee"),
        ("Media", "date", "total in:payer->payee"),
    ]
    assert sorted(grid.metalinks["weight"]) == [5, 10]

    match = "MATCH (a:Organization)<-[:MENTIONS]-(d)-[:MENTIONS]->(b:Medium) "
    for more in ("", ", d AS document"):
        asked = workspace.grid(cypher=f"{match}RETURN a AS left, b AS right{more}")
        assert asked.metalinks.groupby("kind")["count"].sum().to_dict() == {"query": 2}


def test_mail_is_proposed_as_senders_above_those_who_only_receive(workspace, tmp_path):
    for day, sender, to in ((1, "ann", "bo cy"), (2, "bo", "ann"), (3, "ann", "di")):
        recipients = ", ".join(f"{name}@example.org" for name in to.split())
        head = f"From: {sender.title()} Lee <{sender}@example.org>\nTo: {recipients}\n"
        write(tmp_path / f"{day}.eml", f"{head}Date: {day} Jan 2020 10:00 +0000\n\ned@example.org")
    workspace.ingest(tmp_path, model=None)
    grid = workspace.grid()
    assert list(grid.metanodes.groupby("region", sort=False)["count"].sum()) == [2, 3]
    assert "Elsewhere" not in set(grid.metanodes["region"])
    assert grid.metalinks["count"].sum() == 4


def test_undated_prose_is_proposed_by_community(workspace, store, tmp_path):
    assert workspace.grid().metanodes.empty
    texts = {"1": "Ann Lee in Oslo.", "2": "Ann Lee left Oslo.", "3": "Bo Ng in Rome."}
    people, places = ["Ann Lee", "Bo Ng"], ["Oslo", "Rome"]
    notes = write_tagged(tmp_path / "notes.jsonl", texts, Person=people, Location=places)
    workspace.ingest(notes, model=None)
    grid = workspace.grid()
    assert [one[:2] for one in outline(grid)[1]] == [
        (name, "community") for name in ("People", "Documents", "Locations")
    ]
    assert sorted(grid.metanodes.groupby("x")["count"].sum()) == [3, 4]
    people = build(load_corpus(store, Scope()), GridSettings()).data["regions"][0]
    first, second = people["x"]["bins"]
    assert first in ("1: Ann Lee", "1: Oslo") and second in ("2: Bo Ng", "2: Rome")
    assert set(grid.metanodes["x"]) == {"Community 01", "Community 02"}  # as layouts store them


def test_parties_that_are_there_throughout_are_proposed_by_community(workspace, tmp_path):
    pairs = [("Acme", "Post"), ("Birch", "Times"), ("Cedar", "Globe")]
    rows = [(*pair, f"{year}-01-05") for pair in pairs for year in (2019, 2020, 2021)]
    payments = write_csv(tmp_path / "paid.csv", ("payer", "payee", "day"), *rows)
    entity = ["payer:Organization", "payee:Medium"]
    workspace.ingest(payments, model=None, entity=entity, date="day")
    grid = workspace.grid()
    assert {x for _, x, _ in outline(grid)[1]} == {"community"}
    assert list(grid.metanodes.groupby("x")["count"].sum()) == [2, 2, 2]


def test_those_named_throughout_stand_at_their_middle_date(workspace, tmp_path):
    years = {"Ann Lee": (2001, 2002, 2003, 2009), "Bo Ng": (2001, 2008, 2009)}
    rows = [(name, year) for name, own in years.items() for year in own]
    table = write_csv(tmp_path / "seen.csv", ("who", "year"), *rows)
    workspace.ingest(table, model=None, entity=["who:Person"], date="year")
    cells = workspace.grid().metanodes
    assert list(cells["x"][cells["region"] == "People"]) == ["2002", "2008"]


def test_how_often_people_write_parts_those_who_all_know_each_other(workspace, tmp_path):
    people = ["Ann Lee", "Bo Ng", "Cy Fox", "Di Ray"]
    rows = [*permutations(people, 2), *[people[:2], people[2:]] * 9]
    table = write_csv(tmp_path / "calls.csv", ("caller", "callee"), *rows)
    workspace.ingest(table, model=None, entity=["caller:Person", "callee:Person"])
    assert list(workspace.grid().metanodes.groupby("x")["count"].sum()) == [2, 2]
