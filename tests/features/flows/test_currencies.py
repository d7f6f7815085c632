"""Every total in every view and export equals the raw rows', by currency."""

import json
import random
from collections import Counter

import networkx as nx
import pandas as pd
import pytest

from clew import RefusedError, Workspace
from clew.core.corpus import load_corpus
from clew.core.scope import make_scope
from clew.features.flows import view as flows
from clew.features.flows.analysis.comparison import compare_table, entity_changes
from clew.features.flows.analysis.table import Filter, passing
from clew.features.flows.view import totals
from clew.features.grid.analysis.network import build_network
from graph.console.catalogue import make_examples
from tests.support.cases import write_csv
from tests.support.database import empty

NAMES = ["Alder Ltd", "Birch GmbH", "Cedar SA", "Dogwood Inc", "Elm Oy"]
RATES = {"USD": 0.5, "JPY": 0.0075}


@pytest.fixture(scope="module", params=[1, 2, 3])
def ledger(request, served_store, tmp_path_factory):
    """The case and its raw rows, of which some have no amount, no currency, or a refund."""
    chance = random.Random(request.param)
    rows = [
        (
            *chance.sample(NAMES, 2),
            f"{chance.choice([2020, 2021])}-{chance.randint(1, 12):02}-{chance.randint(13, 28)}",
            chance.choices(
                [chance.randint(1, 10**6) / 100, -chance.randint(1, 99), None], [8, 1, 1]
            )[0],
            chance.choices(["EUR", "USD", "JPY", ""], [4, 3, 2, 1])[0],
        )
        for _ in range(60)
    ]
    header = ("payer", "payee", "date", "amount", "currency")
    file = write_csv(tmp_path_factory.mktemp("ledger") / "ledger.csv", header, *rows)
    empty(served_store)
    case = Workspace(served_store.folder)
    entities = ["payer:Organization", "payee:Organization"]
    case.ingest(file, entity=entities, date="date", weight="amount", model="none")
    raw = pd.DataFrame(rows, columns=header).dropna()
    back = raw["amount"] < 0
    return case, raw.assign(
        year=raw["date"].str[:4],
        source=raw["payer"].mask(back, raw["payee"]),
        target=raw["payee"].mask(back, raw["payer"]),
        paid=raw["amount"].abs(),
    )


def sums(table, keys, value):
    found = Counter()
    for row in table.to_dict("records"):
        found[tuple("" if pd.isna(row[key]) else row[key] for key in keys)] += row[value]
    return {key: round(total, 6) for key, total in found.items() if abs(total) > 1e-6}


def choices(raw):
    """Each way to get one currency: the scope's options, the currency, and the rows in it."""
    counts = raw["currency"].value_counts()
    commonest = min(counts.index[counts == counts.max()], key=lambda code: (not code, code))
    yield {}, commonest, raw[raw["currency"] == commonest]
    for code in counts.index:
        yield {"currency": code or "none"}, code, raw[raw["currency"] == code]
    rate = raw["currency"].map({"EUR": 1} | RATES)
    converted = raw.assign(amount=raw["amount"] * rate, paid=raw["paid"] * rate, currency="EUR")
    yield {"currency": "EUR", "rate": RATES}, "EUR", converted.dropna()


def test_totals(ledger):
    case, raw = ledger
    for options, _, own in [({}, None, raw), *list(choices(raw))[1:]]:
        for by in (["payer"], ["payee", "year"], ["payer", "payee", "year"]):
            found, keys = case.totals(by, **options), [*by, "currency"]
            assert sums(found, keys, "total") == sums(own, keys, "amount")
            assert sums(found, keys, "rows") == sums(own.assign(n=1), keys, "n")
        found = case.totals("paid by", "paid to", **options)
        expected = sums(own, ["source", "target", "currency"], "paid")
        assert sums(found, ["paid by", "paid to", "currency"], "total") == expected
        found, keys = (
            case.totals("payer", compare=("2020", "2021"), **options),
            ["payer", "currency"],
        )
        for column, year in (("before", "2020"), ("after", "2021")):
            assert sums(found, keys, column) == sums(own[own["year"] == year], keys, "amount")


def test_the_table_counts_a_row_once_though_it_names_two_organisations(ledger, served_store):
    _, raw = ledger
    settings = totals.TotalSettings(by=("Organization", "period:year"))
    corpus = load_corpus(served_store)
    scene = totals.build(corpus, settings)
    shown = {(one["currency"],): one["cells"][-1][0].replace(",", "") for one in scene.data["sums"]}
    assert {key: float(text) for key, text in shown.items()} == sums(raw, ["currency"], "amount")
    both = raw.melt(["amount", "currency"], ["payer", "payee"], value_name="Organization")
    keys = ["Organization", "currency"]
    tables = totals.list_tables(corpus, scene)
    for label, column in zip(tables, ("total", "total", "amount"), strict=True):
        assert sums(tables[label](), keys, column) == sums(both, keys, "amount")


def test_flows_and_its_comparison(ledger, served_store):
    case, raw = ledger
    for options, currency, own in choices(raw):
        found = case.flows("payer", "payee", **options)
        assert (found.currency or "", found.total) == (currency, pytest.approx(own["amount"].sum()))
        assert "Only amounts" in " ".join(found.notes)
        corpus = load_corpus(served_store, make_scope(options))
        for weight in (None, "amount"):
            settings = flows.FlowSettings(left="role:payer", right="role:payee", weight=weight)
            pairs = flows.list_tables(corpus, flows.build(corpus, settings))[
                "Every pair over time"
            ]()
            assert sums(pairs, ["from", "to"], "weight") == sums(own, ["payer", "payee"], "amount")
        table = flows.table_of(corpus, settings)
        last = len(table.times) - 1
        compared = compare_table(table, ((0, 0), (1, last)))
        changes = entity_changes(table, compared, "left", passing(table, Filter())).eval(
            "both = before + after"
        )
        assert sums(changes, ["name"], "both") == sums(own, ["payer"], "amount")


def test_the_grid(ledger, served_store):
    _, raw = ledger
    for options, _, own in choices(raw):
        corpus = load_corpus(served_store, make_scope(options))
        network = build_network(corpus, ("Organization",), ("payer->payee",))
        links = network.links["payer->payee"]
        ends = {"a": network.names[links.source], "b": network.names[links.target]}
        drawn = pd.DataFrame(ends | {"weight": links.weight})
        assert sums(drawn, "ab", "weight") == sums(own, ["source", "target"], "paid")
        sizes = network.values("weight")
        nodes = pd.DataFrame({"a": network.names[sizes.node], "weight": sizes.value})
        both = own.melt("amount", ["payer", "payee"])
        assert sums(nodes, "a", "weight") == sums(both, ["value"], "amount")


def test_exports(ledger, tmp_path):
    case, raw = ledger
    case.export(tmp_path / "all.xlsx")
    sheets = pd.read_excel(tmp_path / "all.xlsx", sheet_name=None, engine="openpyxl")
    assert sums(sheets["documents"].fillna({"weight": 0}), ["currency"], "weight") == sums(
        raw, ["currency"], "amount"
    )
    payers = sheets["mentions"].query("role == 'payer'").fillna({"weight": 0})
    assert sums(payers, ["name", "currency"], "weight") == sums(
        raw, ["payer", "currency"], "amount"
    )
    pairs = sheets["connections"].fillna({"forward": 0, "backward": 0})
    back = pairs.assign(source_name=pairs["target_name"], target_name=pairs["source_name"])
    ways = pd.concat([pairs, back.assign(forward=pairs["backward"])])
    expected = sums(raw, ["source", "target", "currency"], "paid")
    assert sums(ways, ["source_name", "target_name", "currency"], "forward") == expected
    assert pairs["documents"].sum() == 60

    case.export(tmp_path / "all.ftm", format="ftm")
    lines = map(json.loads, (tmp_path / "all.ftm").read_text().splitlines())
    paid = [one["properties"] for one in lines if "amount" in one["properties"]]
    paid = pd.DataFrame([(float(p["amount"][0]), p.get("currency", [""])[0]) for p in paid])
    assert sums(paid, [1], 0) == sums(raw, ["currency"], "paid")

    ways = list(choices(raw))
    for name, (options, _, own) in (("a.graphml", ways[0]), ("a.gexf", ways[-1])):
        assert "Only amounts" in " ".join(case.export(tmp_path / name, **options).notes)
        graph = (nx.read_gexf if name.endswith("gexf") else nx.read_graphml)(tmp_path / name)
        edges = nx.to_pandas_edgelist(nx.relabel_nodes(graph, dict(graph.nodes("name"))))
        keys = ["source", "target", "currency"]
        assert sums(edges, keys, "weight") == sums(own, keys, "paid")


def test_queries(ledger):
    case, raw = ledger
    *_, example = make_examples([], ["payer", "payee"], large=False).values()
    match = example.partition("RETURN")[0]
    lumped = (
        f"{match} RETURN a AS left, b AS right, sum(d.weight) AS weight, collect(d) AS document"
    )
    with pytest.raises(RefusedError, match="several currencies"):
        case.totals("left", cypher=lumped.partition(", collect")[0])
    for query in (example, lumped):
        found = case.totals("left", cypher=query)
        assert sums(found, ["left", "currency"], "total") == sums(
            raw, ["payer", "currency"], "amount"
        )
