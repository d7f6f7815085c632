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


def rows(grid):
    """Each region's rows that hold a node, from the top."""
    return {name: list(own)[::-1] for name, own in grid.metanodes.groupby("region")["y"]}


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

    proposed = workspace.grid()
    assert parse(proposed.toml).links == ("mentions", "cites")
    assert rows(proposed)["People"][0] == "Ann Lee"
    assert proposed.metanodes.groupby("region", sort=False)["count"].sum().to_dict() == {
        "People": 3,
        "Most cited": 1,
        "Cited under 2 times": 4,
    }
    assert command(write(tmp_path / "own.toml", command("--toml")[1])) == command()
    assert workspace.grid(since="2030").metanodes.empty


def test_payments_are_proposed_as_payers_facing_payees(workspace, tmp_path):
    paid = [("Acme", "Post", "2020-01-05", 10), ("Acme", "Times", "2020-03-01", 5)]
    payments = write_csv(tmp_path / "paid.csv", ("payer", "payee", "day", "euro"), *paid)
    entity = ["payer:Organization", "payee:Medium"]
    workspace.ingest(payments, model=None, entity=entity, date="day", weight="euro")
    grid = workspace.grid()
    assert rows(grid) == {"Payers": ["Acme"], "Payees": ["Post", "Times"]}
    assert sorted(grid.metalinks["weight"]) == [5, 10]

    match = "MATCH (a:Organization)<-[:MENTIONS]-(d)-[:MENTIONS]->(b:Medium) "
    for more in ("", ", d AS document"):
        asked = workspace.grid(cypher=f"{match}RETURN a AS left, b AS right{more}")
        assert asked.metalinks.groupby("kind")["count"].sum().to_dict() == {"query": 2}


def test_mail_is_proposed_as_senders_facing_those_who_only_receive(workspace, tmp_path):
    for day, sender, to in ((1, "ann", "bo cy"), (2, "bo", "ann"), (3, "ann", "di")):
        recipients = ", ".join(f"{name}@example.org" for name in to.split())
        head = f"From: {sender.title()} Lee <{sender}@example.org>\nTo: {recipients}\n"
        write(tmp_path / f"{day}.eml", f"{head}Date: {day} Jan 2020 10:00 +0000\n\ned@example.org")
    workspace.ingest(tmp_path, model=None)
    grid = workspace.grid()
    assert list(grid.metanodes.groupby("region", sort=False)["count"].sum()) == [2, 2]
    assert "Elsewhere" not in set(grid.metanodes["region"])
    assert grid.metalinks["count"].sum() == 4


def test_people_are_proposed_though_phones_outnumber_them(workspace, store, tmp_path):
    assert workspace.grid().metanodes.empty
    texts = ["Ann Lee of Acme.", "Ann Lee left Acme.", "Bo Ng of Birch.", "Bo Ng, Birch, Ann Lee."]
    texts += [f"Ring +44 20 7946 09{n:02} or +44 20 7946 08{n:02}." for n in range(20)]
    names = {"Person": ["Ann Lee", "Bo Ng"], "Organization": ["Acme", "Birch"]}
    notes = write_tagged(tmp_path / "n.jsonl", {str(n): t for n, t in enumerate(texts)}, **names)
    workspace.ingest(notes, model=None)
    assert rows(workspace.grid()) == {
        "People": ["Ann Lee", "Bo Ng"],
        "Organizations": ["Acme", "Birch"],
    }
    corpus = load_corpus(store, Scope())
    assert build(corpus, GridSettings()).data["sides"][0]["drawn"] == 3  # none from Bo to Acme
    other = build(corpus, GridSettings(proposal="People and documents")).data["regions"]
    assert [one["name"] for one in other] == ["People", "Documents"]

    layout = 'nodes = "entities"\nlinks = "together"\n[[regions]]\nx = "community"'
    names = build(corpus, GridSettings(substrate=layout)).data["regions"][0]["x"]["bins"]
    assert re.fullmatch(r"1: .+", names[0])


def test_many_recipients_are_proposed_by_a_column_that_describes_them(workspace, tmp_path):
    gifts = [
        (donor, f"Fund {fund:02}", ("red", "blue")[fund % 2], town)
        for donor, town, step in (("Ann Lee", "Oslo", 1), ("Bo Ng", "Rome", 2))
        for fund in range(0, 40, step)
    ]
    table = write_csv(tmp_path / "gifts.csv", ("payer", "payee", "side", "town"), *gifts)
    workspace.ingest(table, model=None, entity=["payer:Person", "payee:Fund"])
    grid = workspace.grid()
    assert rows(grid) == {"Payers": ["Ann Lee", "Bo Ng"], "Payees": ["red", "blue"]}
    assert list(grid.metalinks["count"]) == [20, 20, 20]


def test_where_all_call_all_the_busiest_face_the_rest_and_every_line_is_drawn(
    workspace, store, tmp_path
):
    phones = [f"+44 20 7946 09{n:02}" for n in range(24)]
    table = write_csv(tmp_path / "calls.csv", ("caller", "callee"), *permutations(phones, 2))
    workspace.ingest(table, model=None, entity=["caller:Phone", "callee:Phone"])
    data = build(load_corpus(store, Scope()), GridSettings()).data
    assert [(one["name"], one["nodes"]) for one in data["regions"]] == [
        ("Main callers", 8),
        ("Everyone else", 16),
    ]
    assert data["sides"][0]["drawn"] == data["sides"][0]["total"] == 2 * 8 * 6


def test_those_named_throughout_have_a_middle_date(workspace, tmp_path):
    years = {"Ann Lee": (2001, 2002, 2003, 2009), "Bo Ng": (2001, 2008, 2009)}
    seen = [(name, year) for name, own in years.items() for year in own]
    table = write_csv(tmp_path / "seen.csv", ("who", "year"), *seen)
    workspace.ingest(table, model=None, entity=["who:Person"], date="year")
    layout = write(tmp_path / "l.toml", 'nodes = "role:who"\n[[regions]]\nx = "middle year"')
    assert list(workspace.grid(layout).metanodes["x"]) == ["2002", "2008"]


def test_how_often_people_write_parts_those_who_all_know_each_other(workspace, tmp_path):
    people = ["Ann Lee", "Bo Ng", "Cy Fox", "Di Ray"]
    calls = [*permutations(people, 2), *[people[:2], people[2:]] * 9]
    table = write_csv(tmp_path / "calls.csv", ("caller", "callee"), *calls)
    workspace.ingest(table, model=None, entity=["caller:Person", "callee:Person"])
    layout = 'nodes = "Person"\nlinks = "caller->callee"\n[[regions]]\nx = "community"'
    cells = workspace.grid(write(tmp_path / "l.toml", layout)).metanodes
    assert dict(zip(cells["x"], cells["count"], strict=True)) == {
        "Community 01": 2,
        "Community 02": 2,
    }


def test_the_largest_payee_is_named_though_it_once_paid(workspace, tmp_path):
    paid = [(f"Office {n}", "Acme", 30) for n in range(14)] + [("Acme", "Post", 1)]
    paid += [(f"Office {n}", f"Shop {n}", 40) for n in range(14)]
    table = write_csv(tmp_path / "paid.csv", ("payer", "payee", "euro"), *paid)
    workspace.ingest(table, model=None, entity=["payer:Body", "payee:Body"], weight="euro")
    assert "Acme" in rows(workspace.grid())["Everyone else"]


def test_a_saved_layout_loses_the_numbers_and_columns_of_a_removed_table(
    workspace, store, tmp_path
):
    table = write_csv(tmp_path / "leak.csv", ("account", "zorvane"), ("44071234", "Kuzqxov"))
    workspace.ingest(table, model=None, entity=["account:Account"])
    layout = """nodes = "Account"
    [[regions]]
    x = { attribute = "name", bins = ["44071234"] }
    y = { attribute = "main:zorvane", bins = ["(others)", "Kuzqxov"] }
    [[regions]]
    where = { documents = "20+" }
    x = { attribute = "date", bins = [2019, "2019-07"] }
    """
    library.LAYOUTS.save(store, "Mine", layout)
    workspace.remove("leak")
    first, second = parse(library.LAYOUTS.read(store, "Mine").text).regions
    assert (first.x.bins, first.y.bins) == (("[removed 1]",), ("(others)", "[removed 2]"))
    assert first.y.attribute == "[removed 3]"
    assert second == parse(layout).regions[1]
