"""Exports and views follow the ties of rows, and never the order of their columns."""

import json

import networkx as nx
import pytest

from clew import Workspace
from clew.cli import main as cli
from clew.core.main_relation import default_relation
from clew.core.payments import list_payments
from clew.features.grid.analysis.links import support
from clew.features.grid.analysis.nodes import list_items
from clew.features.grid.analysis.proposal import propose
from tests.support.database import empty

CROWD = ";".join(f"Firm {n} Ltd" for n in range(30))
FILES = {
    "wires": "Beneficiary,Beneficiary account,Sender,Amount,Currency\n"
    "Acme GmbH,11112222,Acme Ltd,900,USD\nFir Ltd,33334444,Gorse Ltd,60,USD\n",
    "bank": "Counterparty,Amount\nBo Ek,-5\nCy Dow,7\nBo Ek,-1\n",
    "gifts": "Donor,Recipient,Party,Amount\n"
    "Ann Lee,Wright for congress,Red,4\nAnn Lee,Fair deal fund,Blue,2\n",
    "pairs": "Company A,Company B\nZeal Ltd,Yarrow Ltd\n",
    "lists": f"payer,payee,amount\n{CROWD},{CROWD.replace('Firm', 'Shop')},5\n",
}


@pytest.fixture(scope="module")
def case(served_store, tmp_path_factory):
    empty(served_store)
    folder, case = tmp_path_factory.mktemp("input"), Workspace(served_store.folder)
    for name, content in FILES.items():
        (folder / f"{name}.csv").write_text(content)
        case.ingest(folder / f"{name}.csv", model="none", workers=1, collection=name)
    return case


def arrows(case, path, collection):
    graph = nx.read_graphml(case.export(path / "a.graphml", collection=collection).path)
    name = dict(graph.nodes(data="label"))
    assert graph.is_directed()
    return {(name[a], name[b], weight) for a, b, weight in graph.edges(data="weight")}


def test_a_network_runs_the_way_of_the_money(case, tmp_path):
    assert arrows(case, tmp_path, "wires") == {
        ("Acme Ltd", "Acme GmbH", 900),
        ("Acme Ltd", "11112222", 900),
        ("Acme GmbH", "11112222", 900),
        ("Gorse Ltd", "Fir Ltd", 60),
        ("Gorse Ltd", "33334444", 60),
        ("Fir Ltd", "33334444", 60),
    }
    holder = "Holder of bank"
    assert arrows(case, tmp_path, "bank") == {(holder, "Bo Ek", 6), ("Cy Dow", holder, 7)}


def test_columns_that_do_not_tell_give_no_direction(case, tmp_path):
    graph = nx.read_graphml(case.export(tmp_path / "a.graphml", collection="pairs").path)
    assert not graph.is_directed()
    assert [origin for *_, origin in graph.edges(data="origin")] == [None]


def test_followthemoney_gets_payments(case, tmp_path):
    path = case.export(tmp_path / "a.json", format="ftm", collection="wires").path
    entities = [json.loads(line) for line in path.read_text().splitlines()]
    name = {one["id"]: one["properties"].get("name") for one in entities}
    payments = (one["properties"] for one in entities if one["schema"] == "Payment")
    assert {
        (*name[one["payer"][0]], *name[one["beneficiary"][0]], *one["amount"]) for one in payments
    } == {("Acme Ltd", "Acme GmbH", "900"), ("Gorse Ltd", "Fir Ltd", "60")}


def test_flows_start_from_whoever_paid(case):
    wires, bank = (case._corpus({"collection": name}) for name in ("wires", "bank"))
    assert default_relation(wires) == ("role:Sender", "role:Beneficiary")
    members = case.flows(*default_relation(bank), collection="bank").members
    assert set(members[["side", "name", "weight"]].itertuples(index=False)) == {
        ("left", "Holder of bank", 6),
        ("left", "Cy Dow", 7),
        ("right", "Bo Ek", 6),
        ("right", "Holder of bank", 7),
    }


def test_the_grids_arrows_follow_the_money(case):
    assert propose(case._corpus({"collection": "wires"})).links == ("Sender->Beneficiary",)
    bank = case._corpus({"collection": "bank"})
    links, names = support(bank, *propose(bank).links), list_items(bank).names
    paid = zip(names[links["source"]], links["weight"], strict=True)
    assert sorted(paid) == [("Cy Dow", 7), ("Holder of bank", 1), ("Holder of bank", 5)]


def test_two_long_lists_are_not_multiplied(case):
    assert list_payments(case._corpus({"collection": "lists"})).empty


def test_a_users_column_beats_a_type_of_its_name(case):
    members = case.flows("Donor", "Party", collection="gifts").members.query("side == 'right'")
    assert dict(zip(members["name"], members["weight"], strict=True)) == {"Red": 4, "Blue": 2}
    typed = case.flows("Donor", "type:Party", collection="gifts").members
    assert "Fair deal fund" in set(typed["name"])


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        ("ingest a.csv --weight debit --weight=credit", "--weight"),
        ("search harbour --since 2020 --since 2021", "--since"),
        ("-w one stats -w other", "--workspace"),
    ],
)
def test_an_option_with_one_value_is_refused_twice(capsys, line, flag):
    assert cli.run(line.split()) == 2
    assert f"{flag} is given 2 times" in capsys.readouterr().err
