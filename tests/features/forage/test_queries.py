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
from graph.console.pattern import with_things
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

    # Nor does a smaller sum, where the query filters after it has summed.
    sums = "MATCH (a)-[p:PAID]->(b) WITH a.name AS a, b, sum(p.total) AS n WHERE n > 500 RETURN a"
    assert listed(sums, "misses", near_misses=True) == [("advice", "Fails n > 500, as it is 100")]

    def missed(query):
        return {misses for _, misses in listed(query, "misses", near_misses=True)}

    chain = "MATCH ({name: 'Port Board'})-[:PAID]->(a)-[:PAID]->(b)<-[:OWNS]-({name: 'Ann Lee'})"
    assert "No record that Birch Paints paid Acme Marine" in missed(f"{chain} RETURN a, b")
    # One of the board's payees has the last id, and still shares its payer.
    shared = "MATCH (a)<-[:PAID]-(x)-[:PAID]->(b) WHERE a.id < b.id RETURN a, b"
    assert missed(shared) == {"No record that Acme Marine paid anyone else"}
    far = "MATCH (a {name: 'Port Board'})-[:PAID*2..3]->(b)<-[:OWNS]-(c) RETURN b"
    assert missed(far) == {"No record that Port Board paid Acme Marine in 2 to 3 steps"}
    anew = "MATCH (a)-[:OWNS]->(b) WITH b MATCH (b)-[:PAID]->(a) RETURN b"
    assert "No record that Delta Advice paid anyone" in missed(anew)
    typed = "MATCH (d:Document {title: 'paint'}) WHERE d.weight = '480' RETURN d"
    assert missed(typed) == {"Fails d.weight = '480', as it is the number 480"}
    for slip in (
        "({name: 'Board'})-[:PAID]",
        "(:Organisation)-[:PAID]",
        "()-[:PAYS]",
        "()-[p:PAID WHERE p.sum > 1]",
    ):
        with pytest.raises(RefusedError, match="Nothing in the graph fits"):
            listed(f"MATCH {slip}->(firm)<-[:OWNS]-() RETURN firm")

    # Properties alone lead back to what has them.
    amounts = "MATCH (d:Document) WHERE d.weight > 0 RETURN d.weight ORDER BY d.weight DESC"
    assert [title for (title,) in listed(amounts)[:4]] == ["cranes", "piles", "paint", "advice"]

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
    steps = (InquiryStep.search("paint"), InquiryStep.configure(through_graph=False))
    assert build(corpus, ForageSettings(steps)).caption == (
        "Searched for “paint”. Shared names are not followed."
    )
    assert NOT_PLAIN in forage(corpus, [InquiryStep.query(f"{people} UNION {people}")]).notes

    # With nothing asked there is a survey, also where the scope is a relation of no documents.
    for scope in (Scope(), Scope(cypher=pairs)):
        rows = build(load_corpus(store, scope), ForageSettings()).data["sides"][0]["rows"]
        assert rows[0]["why"].startswith(("Port Board is named in 3", "Acme Marine is named in 3"))


def test_a_case_of_mail_opens_on_its_longest_threads(workspace, store, tmp_path):
    mails = [("Dredging", 3), ("Lunch", 1), ("Budget", 4)]
    for subject, size in mails:
        for n in range(size):
            write(
                tmp_path / "mail" / f"{subject}{n}.eml",
                f"From: w{n}@example.org\nSubject: {'Re: ' * bool(n)}{subject}\n"
                f"Date: {n + 1} Mar 2021 10:00 +0000\nMessage-ID: <{subject}{n}@example.org>\n"
                + f"In-Reply-To: <{subject}0@example.org>\n" * bool(n)
                + f"\n{subject}, point {n}.\n",
            )
    workspace.ingest(tmp_path / "mail", model=None)
    data = build(load_corpus(store), ForageSettings()).data
    assert data["sentence"].startswith("The longest thread, “Budget”, has 4 mails.")
    assert data["sides"][0]["captions"][:2] == ["4 mails: Budget", "3 mails: Dredging"]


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
            ["d.kind = 'row'"],
        ),
        ("MATCH (a)-[r:USES]->(x)<-[s:USES]-(b) WHERE a <> b RETURN x", ["r", "s"]),
        ("MATCH (a)-[r:X]->()-[s:Y]->()-[t:Z]->(b) RETURN a", ["r", "t"]),
        (
            "MATCH (a {x: 1})-[r:X]->()-[s:Y]->()-[t:Z]->(b {x: 2}) RETURN a",
            ["a.x = 1", "b.x = 2", *"rst"],
        ),
        ("MATCH (d) WHERE (1 < d.x <= 5 AND d.y <> 2) RETURN d", ["1 < d.x", "d.x <= 5"]),
        # The hop goes with d, and never with Ann: that would leave all that is recent.
        (
            "MATCH (d)-[m:MENTIONS]->({name: 'Ann'}) WHERE d.date > '2020' RETURN d",
            ["d.date > '2020'", "m"],
        ),
        (
            "WITH 5 AS floor MATCH (d) WITH floor, d AS e, d.x + 1 AS x "
            "WHERE floor(x * e.x) > floor RETURN e",
            ["floor((d.x + 1) * d.x) > 5"],
        ),
        (
            "UNWIND ['a', 'b'] AS n MATCH (d {x: n}) WHERE d.n = 1 RETURN d",
            ["d.x IN ['a', 'b']", "d.n = 1"],
        ),
        ("MATCH (s:NamedSet), (e:Person) WHERE e.id IN s.ids AND e.x = 1 RETURN e", ["e.x = 1"]),
    ],
)
def test_the_parts_that_may_be_missed(query, parts):
    tries = plan_tries(query)
    assert [one.hop.variable if one.hop else one.conditions[0].text for one in tries] == parts


@pytest.mark.parametrize(
    ("returned", "wider"),
    [
        ("d", None),
        ("d.kind, count(*)", None),
        ("DISTINCT d.title LIMIT 3", None),
        ("m.role // why", "m.role, [m] AS _clew_behind // why"),
        (
            "DISTINCT d.title ORDER BY d.title",
            "d.title, min([d{.id, .name, .title, .path}]) AS _clew_behind ORDER BY d.title",
        ),
    ],
)
def test_what_stands_behind_a_row_is_asked_for_only_if_the_rows_stay_the_same(returned, wider):
    opening = "MATCH (d)-[m:MENTIONS]->() RETURN "
    assert with_things(opening + returned) == opening + (wider or returned)
