"""Flows read from a workspace, and `clew flows`."""

import json

import pandas as pd
import pytest

from clew import RefusedError, Workspace
from clew.cli import main as cli
from clew.core.corpus import load_corpus
from clew.core.evidence import find_evidence
from clew.core.scope import Scope
from clew.features.flows.analysis.comparison import compare_table, flow_changes, rows_behind
from clew.features.flows.analysis.details import evidence_sides, list_rows, ranked
from clew.features.flows.analysis.levels import Clustering, descend
from clew.features.flows.analysis.picture import picture_of
from clew.features.flows.analysis.source import flow_table
from clew.features.flows.analysis.table import Filter
from clew.features.flows.view import VIEW, FlowSettings
from clew.features.overview.view.next_steps import next_steps
from tests.support.cases import write_csv
from tests.support.database import empty


@pytest.fixture(scope="module")
def paid(served_store, tmp_path_factory):
    empty(served_store)
    file = write_csv(
        tmp_path_factory.mktemp("flows") / "paid.csv",
        ("payer", "payee", "day", "euros", "pages", "kind"),
        ("Ann", "Post", "2020-01-01", 50, 1, "ad"),
        ("Ann", "Post", "2020-10-01", 40, 2, "grant"),
        ("Bob", "Post", "2020-04-01", -5, 3, "ad"),
        ("Cy", "Radio", "2020-01-01", 25, 4, "ad"),
        ("Di", "Radio", "", "", 5, ""),
    )
    case = Workspace(served_store.folder)
    entities = ["payer:Person", "payee:Organization"]
    case.ingest(file, entity=entities, date="day", weight="euros", model="none")
    return case


def test_rows_have_weights_bins_and_categories(paid, served_store):
    table = flow_table(load_corpus(served_store), "payer", "payee")
    assert (table.unit, sorted(table.weight)) == ("euros", [-5, 0, 25, 40, 50])
    assert table.times == ("2020 Q1", "2020 Q2", "2020 Q3", "2020 Q4")
    assert (table.category_name, table.categories) == ("kind", ("ad", "grant", "(none)"))
    for said in ("no euros", "negative euros", "no date"):
        assert said in " ".join(table.notes)


def test_a_flow_opens_only_the_rows_that_pass_the_filter(paid, served_store):
    corpus = load_corpus(served_store)
    table = flow_table(corpus, "payer", "payee")
    level = descend(table, Clustering())[-1]
    for filter, weights in ((Filter(), [50, 40]), (Filter(categories=("grant",)), [40])):
        picture = picture_of(table, level, filter)
        marks = [picture.left.bars["id"][0], picture.right.bars["id"][0]]
        rows = list_rows(corpus, picture, marks)
        assert list(rows["weight"]) == weights
        evidence = find_evidence(corpus, evidence_sides(corpus, picture, marks))
        assert set(evidence.documents) == set(rows["document"])


def test_any_column_of_numbers_or_the_count_or_a_query_weighs(paid):
    assert paid.flows("payer", "payee", weight="PAGES").total == 15
    assert paid.flows("payer", "kind", weight="count").total == 4
    query = "UNWIND [1, 2, 4] AS n RETURN 'a' + n AS left, 'b' AS right, n AS weight"
    assert paid.flows("left", "right", cypher=query).total == 7
    with pytest.raises(RefusedError, match='no column of numbers "kind"'):
        paid.flows("payer", "payee", weight="kind")
    with pytest.raises(RefusedError, match="name of a column"):
        paid.flows("payer", "payee", weight=3)


def test_the_command_prints_clusters(paid, served_store, capsys):
    def command(*arguments):
        status = cli.run(["-w", str(served_store.folder), "flows", "payer", "payee", *arguments])
        return status, capsys.readouterr().out

    found = json.loads(command("--k", "2", "--json")[1])
    assert [(one["left"], one["right"], one["inside"]) for one in found["clusters"]] == [
        (["Ann", "Bob"], ["Post"], 85),
        (["Cy", "Di"], ["Radio"], 25),
    ]
    assert found["k"] == 2
    assert found["modularity"] == pytest.approx(1 - (95 / 120) ** 2 - (25 / 120) ** 2)
    assert json.loads(command("--open", "left:1", "--json")[1])["total"] == 85
    assert json.loads(command("--since", "2030", "--json")[1])["clusters"] == []
    assert command("--csv")[1].splitlines()[1].startswith("1,left,Ann,90")
    assert " 85  Ann, Bob → Post" in command()[1]
    assert command("--since", "2030")[0] == 0
    assert command("--open", "5")[0] == 2


def test_an_accepted_renaming_is_marked_wherever_it_changes_a_figure(paid, served_store):
    link = paid.links(add=("Ann", "succeeded by", "Bob"))["id"][0]
    try:
        assert "formerly" not in paid.flows("payer", "payee").members
        found = paid.flows("payer", "payee", follow_succession=True)
        totals = paid.totals("payer", follow_succession=True)
        late = paid.flows(
            "payer", "payee", follow_succession=True, since="2020-04", until="2020-04"
        )
        corpus = load_corpus(served_store, Scope(follow_succession=True))
    finally:
        paid.links(delete=link)
    marked = found.members.query("formerly != ''")
    assert marked[["name", "weight", "formerly"]].to_numpy().tolist() == [["Bob", 85, "Ann"]]
    assert "Counted under a later name: “Ann” as “Bob”." in found.notes
    assert totals[["payer", "formerly"]].to_numpy().tolist() == [["Bob", "Ann"], ["Cy", ""]]
    assert "formerly" not in late.members

    scene = VIEW.build(corpus, FlowSettings(left="payer", right="payee"))
    assert scene.data["sides"][0]["bars"][0]["name"] == "Bob *"
    for make in VIEW.tables(corpus, scene).values():
        assert set(make()["formerly"]) == {"Ann", ""}
    table = flow_table(corpus, "payer", "payee")
    for periods, formerly in ((((0, 0), (1, 1)), "Ann"), (((1, 1), (2, 2)), "")):
        rows = rows_behind(table, periods, (), {})
        pairs = flow_changes(table, compare_table(table, periods), rows).set_index("from")
        assert pairs["formerly"]["Bob"] == formerly


def test_the_command_lists_likely_renamings_until_they_are_dismissed(workspace, tmp_path, capsys):
    old, new = "Ministry of Science and Research", "Ministry of Science, Research and Trade"
    rows = [(*one, paper) for one in ((old, 2013), (new, 2015)) for paper in ("Post", "Times")]
    file = write_csv(tmp_path / "ads.csv", ("payer", "year", "payee"), *rows)
    workspace.ingest(file, entity=["payer:Body", "payee:Medium"], date="year", model="none")
    arguments = ["-w", str(workspace.path), "flows", "payer", "payee", "--renamings", "--json"]
    assert cli.run(arguments) == 0
    (line,) = json.loads(capsys.readouterr().out)
    assert (line["old"], line["new"], line["status"]) == (old, new, "suggested")
    assert workspace.flows("payer", "payee", since="2015").renamings.empty
    workspace.correct("different", old, new)
    assert workspace.flows("payer", "payee").renamings.empty


def test_the_overview_opens_flows_on_the_tie_and_not_on_the_first_columns(
    workspace, store, tmp_path
):
    rows = [("Ann Lee", "Hawks", "Blue Fund", 5), ("Bo Ray", "Owls", "Red Fund", 7)]
    file = write_csv(tmp_path / "gifts.csv", ("owner", "team", "recipient", "amount"), *rows)
    workspace.ingest(file, model="none")
    (step,) = (one for one in next_steps(load_corpus(store)) if one.page == "flows")
    assert step.settings == {"left": "role:owner", "right": "role:recipient"}


def test_the_finance_ministrys_advertising(shared, workspace, store, tmp_path):
    """Only the ministries' rows are loaded: all of them would take a minute."""
    rows = pd.read_csv(
        shared / "data/medientransparenz/data_20123-20172.csv.gz", sep=";", dtype=str
    )
    rows = rows[rows["RECHTSTRAEGER"].str.contains("ministerium für (?:Finanzen|Justiz)", na=False)]
    rows.to_csv(tmp_path / "media.csv", sep=";", index=False)
    workspace.ingest(
        tmp_path / "media.csv",
        entity=["RECHTSTRAEGER:Organization", "MEDIUM_MEDIENINHABER:Medium"],
        date="QUARTAL",
        date_format="%Y%q",
        weight="EURO",
        model="none",
    )
    table = flow_table(load_corpus(store), "Organization", "Medium", category="BEKANNTGABE")
    level = descend(table, Clustering())[-1]
    for year, euros in (("2013", 2_560_339), ("2015", 134_629)):
        picture = picture_of(table, level, Filter(year, year, ("2",)))
        totals = ranked(picture, "left").set_index("name")["weight"]
        assert round(totals["Bundesministerium für Finanzen"]) == euros
