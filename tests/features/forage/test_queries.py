"""Foraging from a Cypher query: its rows in order, and then its near misses."""

import json

import pytest

from clew.cli.main import run
from clew.core.corpus import load_corpus
from clew.core.scope import Scope
from clew.features.forage.analysis.replay import forage
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.view import ForageSettings, build
from graph.console.near_misses import NOT_PLAIN, plan_tries
from graph.model.errors import RefusedError
from mining.forage.options import Options
from tests.support.cases import write

PAYMENTS = """memo,payer,payee,amount
piles,Port Board,Acme Marine,900
paint,Port Board,Birch Paints,480
cranes,Port Board,Cobalt Cranes,2000
advice,Acme Marine,Delta Advice,100
"""
OWNERS = "deed,owner,firm\nacme deed,Ann Lee,Acme Marine\ndelta deed,Bo Renn,Delta Advice\n"
MAP = """version = 1
[[tables]]
file = "payments.csv"
title = "memo"
weight = "amount"
entities = [
    { column = "payer", type = "Organization" }, { column = "payee", type = "Organization" }
]
ties = [{ kind = "paid", source = "payer", target = "payee" }]
[[tables]]
file = "owners.csv"
title = "deed"
entities = [{ column = "owner", type = "Person" }, { column = "firm", type = "Organization" }]
ties = [{ kind = "owns", source = "owner", target = "firm" }]
"""
OWNED = "MATCH p = (:Entity {name: 'Port Board'})-[:PAID]->(firm)<-[:OWNS]-(owner) RETURN p"
LARGE = "MATCH (d:Document) WHERE d.weight > 500 RETURN d ORDER BY d.weight"


def test_a_query_s_rows_come_in_order_and_then_its_near_misses(workspace, store, tmp_path, capsys):
    files = [write(tmp_path / "payments.csv", PAYMENTS), write(tmp_path / "owners.csv", OWNERS)]
    workspace.ingest(*files, map=write(tmp_path / "map.toml", MAP), model=None)

    def listed(query, *columns, **more):
        table = workspace.forage(from_query=query, meaning=False, **more)
        return [tuple(row) for row in table[["title", *columns]].itertuples(index=False)]

    assert listed(LARGE, "misses")[:4] == [
        ("piles", None),
        ("cranes", None),
        ("paint", "Fails d.weight > 500, as it is 480"),
        ("advice", "Fails d.weight > 500, as it is 100"),
    ]
    assert listed(f"{LARGE} DESC")[:2] == [("cranes",), ("piles",)]

    has = "Row 1: Port Board paid Acme Marine; Ann Lee owns Acme Marine"
    assert listed(OWNED, "has")[:2] == [("piles", has), ("acme deed", has)]
    assert sorted(listed(OWNED, "misses", near_misses=True)) == [
        ("cranes", "No record that anyone owns Cobalt Cranes"),
        ("delta deed", "No record that Port Board paid Delta Advice"),
        ("paint", "No record that anyone owns Birch Paints"),
    ]

    based = "MATCH (p:Person)-[:OWNS]->(firm {name: 'Acme Marine'})-[:BASED_IN]->() RETURN p"
    assert listed(based, "misses")[0][1] == "No record that Acme Marine is based in any place"

    people = "MATCH (p:Person) RETURN p.name ORDER BY p.name DESC"
    assert listed(people)[:2] == [("delta deed",), ("acme deed",)]
    pairs = "MATCH (a)-[p:PAID]->(b) RETURN a AS left, b AS right ORDER BY p.total DESC"
    assert [title for (title,) in listed(pairs)[:4]] == ["cranes", "piles", "paint", "advice"]
    counted = "MATCH (a)-[:PAID]->(b) WITH a, count(b) AS n WHERE n > 1 RETURN a"
    assert listed(counted, "has", "misses", near_misses=True)[0][1:] == (
        "Acme Marine",
        "Fails n > 1, as it is 1",
    )
    # The board matches through two payments, so a third that is small makes it no near miss.
    payers = "MATCH (a)-[p:PAID]->() WHERE p.total > 500 RETURN a"
    assert listed(payers, "has", near_misses=True) == [("advice", "Acme Marine paid Delta Advice")]

    assert (
        run(["forage", "-w", str(workspace.path), "--json", "--no-meaning", "--cypher", OWNED]) == 0
    )
    assert [row["title"] for row in json.loads(capsys.readouterr().out)][:2] == [
        "piles",
        "acme deed",
    ]
    with pytest.raises(RefusedError, match="no document, entity, tie or path"):
        listed("RETURN 1")

    corpus, steps = load_corpus(store), [InquiryStep.query(pairs)]
    first = forage(corpus, steps, Options(amount=1, fetch_documents=False))
    assert first.index.names("documents", first.state.reading_list) == ["cranes", "piles", "paint"]
    more = forage(corpus, [*steps, InquiryStep.more()], first.state.options)
    assert more.index.names("documents", more.state.reading_list)[3:] == ["advice"]
    assert NOT_PLAIN in forage(corpus, [InquiryStep.query(f"{people} UNION {people}")]).notes

    # With nothing asked there is a survey, also where the scope is a relation of no documents.
    for scope in (Scope(), Scope(cypher=pairs)):
        rows = build(load_corpus(store, scope), ForageSettings()).data["sides"][0]["rows"]
        assert rows[0]["why"].startswith(("Port Board is named in 3", "Acme Marine is named in 3"))


@pytest.mark.parametrize(
    ("query", "parts"),
    [
        ("MATCH (d:Document) RETURN d", []),
        ("MATCH (d)-[m:MENTIONS]->(e {name: 'A AND B'}) WHERE d.copy_of IS NULL RETURN d", ["m"]),
        ("MATCH (d) WHERE d.a = 1 OR d.b = 2 AND d.c = 3 RETURN d", []),
        (
            "MATCH (d) WHERE d.limit = 1 // AND d.x\n AND d.title STARTS WITH 'a' RETURN d;",
            ["d.limit = 1", "d.title STARTS WITH 'a'"],
        ),
        (
            "MATCH (d {kind: 'row'}) WITH d WHERE CASE WHEN d.a AND d.b THEN true END RETURN d",
            ["d.kind = 'row'", "CASE WHEN d.a AND d.b THEN true END"],
        ),
        ("MATCH (a)-[r:USES]->(x)<-[s:USES]-(b) WHERE a <> b RETURN x", ["r", "s"]),
        ("MATCH (a)-[r:X]->()-[s:Y]->()-[t:Z]->(b) RETURN a", ["r", "t"]),
        ("MATCH (s:NamedSet), (e:Person) WHERE e.id IN s.ids AND e.x = 1 RETURN e", ["e.x = 1"]),
    ],
)
def test_the_parts_that_may_be_missed(query, parts):
    tries = plan_tries(query)
    assert [one.hop.variable if one.hop else one.conditions[0].text for one in tries] == parts
