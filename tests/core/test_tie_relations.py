"""Bundles, Flows, Matrix, Grid and exports by kinds of tie, on one small case."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest

from clew import RefusedError, Workspace
from clew.app.keeping import keep_picks
from clew.app.views.quotes import build_panel
from clew.core.corpus import load_corpus
from clew.core.tie_relations import offered_kinds
from clew.features.bundles import view as bundles
from clew.features.bundles.view.saved import focus_on, with_kept
from clew.features.flows import view as flows
from clew.features.grid import view as grid
from clew.features.grid.analysis.network import build_network
from clew.features.matrix import view as matrix
from graph.saved.bundles import list_kept
from tests.support.database import empty
from tests.support.entities import id_of
from tests.support.ftm import count_valid
from tests.support.ledger import add_payments, payment
from tests.support.statements import stating

PEOPLE = ["Ann Roth", "Bo Vogt", "Cy Dow"]
FIRMS = ["Acme", "Brio", "Cord", "Dyne"]
SAID = [
    ("Ann Roth works for Acme.", "Ann Roth", "works_for", "Acme"),
    ("Brio hired Ann Roth.", "Ann Roth", "works_for", "Brio"),
    ("Bo Vogt was Acme's clerk.", "Bo Vogt", "works_for", "Acme", 0.9, "former", "clerk"),
    ("Cy Dow will join Acme.", "Cy Dow", "works_for", "Acme", 0.9, "planned"),
    ("=Ann Roth is Bo Vogt's aunt.", "Ann Roth", "relative_of", "Bo Vogt", 0.9, "", "aunt"),
    ("Cy Dow allegedly paid Dyne.", "Cy Dow", "paid", "Dyne", 0.9, "alleged"),
    ("Acme owns Cord.", "Acme", "owns", "Cord"),
    ("Acme owns Dyne.", "Acme", "owns", "Dyne"),
    ("Brio owns Cord.", "Brio", "owns", "Cord"),
    ("Brio owns Dyne.", "Brio", "owns", "Dyne"),
]


def note(text, *tie):
    people, firms = ([name for name in names if name in text] for names in (PEOPLE, FIRMS))
    return stating(text, *[tie] * bool(tie), Person=people, Organization=firms)


@pytest.fixture(scope="module")
def case(served_store):
    empty(served_store)
    words = stating(
        "Zeal paid Yarn $9.",
        ("Zeal", "paid", "Yarn", 0.9, "", "", "", "", "$9"),
        Party=["Zeal", "Yarn"],
    )
    add_payments(
        served_store,
        *(note(*one) for one in SAID),
        note("Cy Dow and Ann Roth saw Cord and Dyne."),
        replace(words, weight=500.0, currency="EUR"),  # as a row's narrative would have
        payment("Zeal", "Yarn", 70.0),
        payment("Zeal", "Yarn", 30.0),
        payment("Yarn", "Zeal", 5.0),
    )
    case = Workspace(served_store.folder)
    case.links(add=("Brio", "employs", "Bo Vogt"))
    return case


@pytest.fixture
def corpus(case, served_store):
    return load_corpus(served_store)


def groups(case, *sides, **options):
    found = case.biclusters(*sides, **options)
    return [
        (sorted(left), sorted(right)) for left, right in zip(found.left, found.right, strict=True)
    ]


def quoted(panel):
    return {one["label"]: "".join(text for text, _ in one["pieces"]) for one in panel.quotes}


def test_only_the_cases_kinds_are_offered(case, corpus):
    assert offered_kinds(corpus) == ["paid", "owns", "works_for", "relative_of"]
    with pytest.raises(RefusedError, match=r"no kind of tie .met.*paid, owns"):
        case.biclusters("Person", "Person", tie="met")
    with pytest.raises(RefusedError, match="Ties join entities"):
        case.flows("Person", "documents", tie="owns")


def test_a_group_rests_on_found_and_asserted_ties_but_not_on_plans(case):
    staff = ["Ann Roth", "Bo Vogt"], ["Acme", "Brio"]
    assert groups(case, "Person", "Organization", tie="works for") == [staff]
    assert groups(case, "Organization", "Person", tie="works_for") == [staff[::-1]]
    wider = groups(case, "Person", "Organization", tie="works_for", alleged=True, min_right=1)
    assert (PEOPLE, ["Acme"]) in wider


def test_owners_stand_on_the_side_that_the_direction_says(case):
    sides, owning = ("Organization", "Organization"), (["Acme", "Brio"], ["Cord", "Dyne"])
    assert groups(case, *sides, tie="owns") == [owning]
    assert groups(case, *sides, tie="owns", direction="backward") == [owning[::-1]]
    assert len(groups(case, *sides, tie="owns", direction="either")) == 1


def test_a_groups_evidence_is_its_ties_and_it_is_kept_with_its_kind(corpus):
    settings = bundles.BundleSettings(tie=("works_for",))
    (pick,) = bundles.VIEW.build(corpus, settings).groups.values()
    panel = build_panel(corpus, "", pick, limit=10)
    assert panel.summary == "4 statements in 3 documents."
    assert quoted(panel) == {
        "Found in text: Ann Roth works for Acme": "Ann Roth works for Acme.",
        "Found in text: Ann Roth works for Brio": "Brio hired Ann Roth.",
        "Found in text: Bo Vogt formerly worked for Acme as clerk": "Bo Vogt was Acme's clerk.",
        "Asserted: Bo Vogt works for Brio": "",
    }
    keep_picks(corpus, [pick], ["Person", "Organization"])
    (kept,) = list_kept(corpus.store)
    again = focus_on(kept, bundles.BundleSettings())
    scene = bundles.VIEW.build(corpus, with_kept(corpus, again))
    assert (again.tie, scene.data["kept"]) == (("works_for",), list(scene.groups))


def test_flows_add_only_the_amounts_of_rows_and_count_every_statement(case, corpus):
    def paid(**options):
        members = case.flows("Party", "Party", tie="paid", **options).members
        return dict(members[members["side"] == "left"][["name", "weight"]].to_numpy())

    assert paid() == {"Zeal": 100, "Yarn": 5}
    assert paid(weight="count") == {"Zeal": 3, "Yarn": 1}
    settings = flows.FlowSettings(left="Person", right="Organization", tie=("works_for",))
    scene = flows.VIEW.build(corpus, settings)
    pick = scene.groups[scene.groups.name(f"right:{id_of(corpus, 'Brio')}")]
    assert scene.explain(pick, 10).summary == "Count: 2. 2 statements in 1 document."
    rows = flows.VIEW.tables(corpus, scene)["Rows behind the picture"]()
    assert rows["document"].isna().sum() == 1


def test_a_matrix_counts_ties_between_members_or_their_common_partners(case, corpus):
    kin = case.matrix("Person", tie="relative_of").values
    assert (sorted(kin), kin.loc["Ann Roth", "Bo Vogt"]) == (["Ann Roth", "Bo Vogt"], 1)
    assert case.matrix("Person", tie="works_for").values.loc["Ann Roth", "Bo Vogt"] == 2
    owned = case.matrix("Organization", tie="owns", direction="backward").values
    assert (sorted(owned), owned.loc["Cord", "Dyne"]) == (["Cord", "Dyne"], 2)
    settings = matrix.MatrixSettings(domain="Organization", tie=("owns",), direction="backward")
    scene = matrix.VIEW.build(corpus, settings)
    pick = scene.groups["matrix:" + json.dumps(["cell", *scene.data["ids"]])]
    assert sorted(quoted(scene.explain(pick, 10)).values()) == [text for text, *_ in SAID[-4:]]


def test_the_grid_draws_each_kind_with_its_direction(corpus):
    network = build_network(corpus, ("entities",), ("tie:paid", "tie:relative of"))
    paid, kin = network.links.values()
    ends = zip(network.names[paid.source], paid.weight, strict=True)
    assert (dict(ends), kin.directed, len(kin)) == ({"Zeal": 100, "Yarn": 5}, False, 1)


def test_a_line_of_the_grid_quotes_its_ties(corpus):
    settings = grid.GridSettings(substrate='nodes = "Person"\nlinks = "tie:relative_of"')
    scene = grid.VIEW.build(corpus, settings)
    ends = [id_of(corpus, name) for name in ("Ann Roth", "Bo Vogt")]
    pick = scene.groups["lines:" + json.dumps(["A", "tie:relative_of", *ends])]
    assert list(quoted(scene.explain(pick, 10))) == [
        "Found in text: Ann Roth is the aunt of Bo Vogt"
    ]


def test_a_list_on_both_sides_says_which_is_which_and_holds_only_the_tied(corpus):
    scene = bundles.VIEW.build(corpus, bundles.BundleSettings(tie=("owns",)))
    assert {one["label"]: sorted(one["names"]) for one in scene.data["lists"]} == {
        "Organization (from)": ["Acme", "Brio"],
        "Organization (to)": ["Cord", "Dyne"],
    }
    scene = bundles.VIEW.build(corpus, bundles.BundleSettings(tie=("owns",), lists=("Person",)))
    assert "Most run from Organization to Organization." in scene.empty


def test_the_table_of_ties_has_standing_status_and_quotation(case, tmp_path):
    path = case.export(tmp_path / "ties.csv", table="ties").path
    table = pd.read_csv(path, keep_default_na=False).set_index(
        ["source_name", "kind", "target_name"]
    )
    aunt = table.loc["Ann Roth", "relative_of", "Bo Vogt"]
    assert (aunt["title"], aunt["quote"]) == ("aunt", "'=Ann Roth is Bo Vogt's aunt.")
    assert table.loc["Bo Vogt", "works_for", "Brio"]["standing"] == "asserted"
    assert table.loc["Cy Dow", "paid", "Dyne"]["status"] == "alleged"
    assert table.loc["Zeal", "paid", "Yarn"]["support"] == 3


def test_gephi_can_tell_a_pairs_edges_apart(case, tmp_path):
    path = case.export(tmp_path / "case.gexf").path
    edges = [one.attrib for one in ElementTree.parse(path).iterfind(".//{*}edge")]
    assert len({(one["kind"], *sorted((one["source"], one["target"]))) for one in edges}) == len(
        edges
    )
    assert all(float(one["weight"]) for one in edges)
    graph = nx.read_graphml(case.export(tmp_path / "case.graphml").path)
    between = graph[id_of(case._corpus({}), "Cy Dow")][id_of(case._corpus({}), "Dyne")].values()
    assert {(one["kind"], one.get("status")) for one in between} == {
        ("together", None),
        ("paid", "alleged"),
    }


def test_followthemoney_gets_no_allegation_or_written_sum_as_a_fact(case, tmp_path):
    path = case.export(tmp_path / "case.json", format="ftm").path
    entities = [json.loads(line) for line in path.read_text().splitlines()]
    assert count_valid(path) == len(entities)
    name = {one["id"]: one["properties"].get("name") for one in entities}

    def of(schema):
        return [one["properties"] for one in entities if one["schema"] == schema]

    assert sorted(one.get("amount", [""])[0] for one in of("Payment")) == ["", "30", "5", "70"]
    assert sorted(one["role"] for one in of("UnknownLink")) == [
        ["alleged: paid"],
        ["planned: works for"],
    ]
    assert len(of("Ownership")) == len(of("Employment")) == 4
    (former,) = (one for one in of("Employment") if "status" in one)
    assert (former["role"], former["recordId"][0] in name) == (["clerk"], True)
    assert "Bo Vogt was Acme's clerk." in former["description"][1]
    (family,) = of("Family")
    assert name[family["relative"][0]] + family["relationship"] == ["Ann Roth", "aunt"]


def test_a_new_link_counts_at_once_and_a_rejected_tie_no_longer(case):
    def owners():
        return groups(case, "Organization", "Organization", tie="owns", min_left=1, min_right=1)

    assert len(owners()) == 1
    case.links(add=("Dyne", "owned by", "Cord"))
    assert (["Acme", "Brio", "Cord"], ["Dyne"]) in owners()
    case.ties(reject=("Brio", "owns", "Dyne"))
    assert sorted(owners()) == [
        (["Acme"], ["Cord", "Dyne"]),
        (["Acme", "Brio"], ["Cord"]),
        (["Acme", "Cord"], ["Dyne"]),
    ]


def test_a_plan_counts_once_it_is_confirmed(case):
    case.ties(confirm=("Cy Dow", "works_for", "Acme"))
    assert (PEOPLE, ["Acme"]) in groups(
        case, "Person", "Organization", tie="works_for", min_right=1
    )
