"""One report of 48 pages: whole, as a file for each page, and both. Each page is one passage."""

import random
import string
from functools import partial

import numpy as np
import pytest

from clew import Workspace
from clew.core.corpus import load_corpus
from clew.core.scope import Scope
from clew.core.search.results import Search, find
from clew.features.entity import view as entity
from clew.features.flows.analysis.source import opening_window
from clew.features.grid.analysis.proposal import propose
from clew.features.matrix.analysis.builder import build_matrix
from clew.features.overview import view as overview
from clew.features.projection import view as projection
from clew.features.projection.analysis.builder import make_table
from clew.features.projection.analysis.source import list_sources
from clew.features.search.analysis.facets import count_facets
from tests.support.cases import write_tagged
from tests.support.database import empty
from tests.support.entities import id_of

RING, PAIR = "Ann Lee, Bob Fox, Cyd Ash and Dee Kim", "Eli Orr and Abe Ng"
EXTRAS = [f"{a}{b}ton Gray{b}{a.lower()}" for a in "HJKLMN" for b in "aeiouy"]
NAMES = {
    "Person": ["Ann Lee", "Bob Fox", "Cyd Ash", "Dee Kim", "Eli Orr", "Abe Ng", *EXTRAS],
    "Organization": ["Acme", "Brio"],
    "Location": ["Norway", "Peru"],
}
SCOPES = [{"collection": "whole"}, {"collection": "pages"}, {}]


def write_pages():
    chance, extras = random.Random(1), iter(EXTRAS)

    def words(count):
        return " ".join("".join(chance.choices(string.ascii_lowercase, k=6)) for _ in range(count))

    for page in range(48):
        if page % 7 == 0:
            names = f"{RING} were in Norway and Peru"
        elif page % 10 == 1 and page != 21:
            names = f"{PAIR} saw Acme and Brio"
        elif page == 2:
            names = f"Ann Lee left. Then {words(5)}. So Eli Orr came"
        else:
            names = f"{next(extras)} spoke of Norway"
        yield " ".join([f"{names} {words(8)}.", *(f"The {words(15)}." for _ in range(10))])


@pytest.fixture(scope="module")
def case(served_store, tmp_path_factory):
    empty(served_store)
    folder, workspace = tmp_path_factory.mktemp("long"), Workspace(served_store.folder)
    pages = {f"page {n}": text for n, text in enumerate(write_pages())}
    whole = {"report": "\n\n".join(pages.values())}
    for name, documents in (("whole", whole), ("pages", pages)):
        workspace.ingest(write_tagged(folder / f"{name}.jsonl", documents, **NAMES), model=None)
    return workspace


@pytest.fixture
def report(case, served_store):
    return load_corpus(served_store, Scope(collections=("whole",)))


def names_in(leads):
    return [
        {name for one in lead for name in (*one["left"], *one["right"])}
        for lead in leads.biclusters
    ]


@pytest.mark.parametrize("scope", SCOPES)
def test_the_answers_are_the_same_however_the_text_is_cut_into_files(case, scope):
    people = case.entities(type="Person", top=6, **scope)
    assert list(zip(people["name"], people["passages"], strict=True)) == [
        ("Ann Lee", 8),
        ("Bob Fox", 7),
        ("Cyd Ash", 7),
        ("Dee Kim", 7),
        ("Eli Orr", 5),
        ("Abe Ng", 4),
    ]
    assert sorted(map(sorted, names_in(case.leads(**scope)))) == [
        ["Abe Ng", "Acme", "Brio", "Eli Orr"],
        ["Ann Lee", "Bob Fox", "Cyd Ash", "Dee Kim"],
    ]
    (path,) = case.connect("Bob Fox", "Abe Ng", top=1, **scope).entities
    assert path == ["Bob Fox", "Ann Lee", "Eli Orr", "Abe Ng"]


def test_passages_support_a_lead_less_than_documents_and_the_wording_says_which(case):
    whole, pages = (case.leads(**scope).set_index("passages").loc[7] for scope in SCOPES[:2])
    assert whole["sentence"].endswith(", in 7 passages of one document.")
    assert (whole["independent"], pages["independent"], pages["support"]) == (1, 7, "7 documents")
    assert 0 < whole["surprise"] < pages["surprise"]


def test_the_window_is_the_passage_under_any_of_its_names(case):
    def passages(window):
        found = case.biclusters("Person", "Organization", window=window, collection="whole")
        return [(len(row.left), row.passages) for row in found.itertuples()]

    assert passages(None) == passages("passage") == passages("auto") == [(2, 4)]
    assert passages("document") == [(42, 1)]
    flows = case.flows("Person", "Organization", collection="whole")
    assert flows.total == 4  # passages, each with four pairs


def test_flows_open_on_sentences_where_enough_names_share_one(case, report, monkeypatch):
    assert opening_window(report, "Person", "Organization") == "auto"
    monkeypatch.setattr("clew.features.flows.analysis.source._ENOUGH_PAIRS", 4)
    assert opening_window(report, "Person", "Organization") == "sentence"
    assert opening_window(report, "Person", "documents") == "auto"
    pairs = partial(case.flows, "Person", "Person", collection="whole")
    assert pairs().members.equals(pairs(window="sentence").members)
    assert not pairs().members.equals(pairs(window="passage").members)


def test_pages_count_passages_and_call_short_ones_documents(report):
    def bars(corpus):
        scene = overview.build(corpus, overview.OverviewSettings())
        return scene.legend[0].label, scene.data["lists"][0]["passages"][0]

    assert bars(report) == ("Passages that mention it", 8)
    pages = load_corpus(report.store, Scope(collections=("pages",)))
    assert bars(pages) == ("Documents that mention it", 8)
    page = entity.build(report, entity.EntitySettings(id_of(report, "Abe Ng"))).data
    assert page["about"] == "Person · 4 passages of one document"
    assert [group["about"] for group in page["bundles"]] == ["4 passages of one document"]


def test_a_search_s_facets_put_the_names_in_most_passages_first(report):
    results, read = find(report, Search()), np.zeros(len(report.documents), dtype=bool)
    (people,) = (
        one for one in count_facets(report, Search(), results, read) if one.name == "Person"
    )
    assert [value[1:3] for value in people.values[4:6]] == [("Eli Orr", 5), ("Abe Ng", 4)]
    assert people.unit == "passage"


def test_the_matrix_the_grid_and_the_map_are_of_passages(report):
    matrix = build_matrix(report)
    assert (matrix.unit, matrix.values[0, 0], matrix.values[0, 1]) == ("passages", 8, 7)
    substrate = propose(report)
    assert (substrate.links, substrate.regions[0].size) == (("together",), "passages")
    scene = projection.build(report, projection.ProjectionSettings())
    items = scene.data["sides"][0]
    assert len(items["ids"]) == 48
    assert items["names"][2] in ("Ann Lee · Eli Orr (passage 3)", "Eli Orr · Ann Lee (passage 3)")
    pick = scene.groups["items:2"]
    quoted = "".join(text for one in scene.explain(pick, 9).quotes for text, _ in one["pieces"])
    assert "Ann Lee left." in quoted and "Eli Orr came" in quoted and "Norway" not in quoted


def test_one_report_has_topics_by_its_passages(report):
    (source,) = (one for one in list_sources(report) if one.kind == "topics")
    items = make_table(report, source).items
    assert list(items.types) == ["Passage"] * 12  # the others share only what most have


def test_a_query_s_rows_without_documents_are_never_significant(case):
    query = """UNWIND range(1, 30) AS n UNWIND [['a', 'x'], ['a', 'y'], ['b', 'x'], ['b', 'y']] AS p
    RETURN p[0] AS left, p[1] AS right
    UNION ALL UNWIND range(1, 20000) AS n RETURN 'l' + n % 500 AS left, 'r' + n % 500 AS right"""
    leads = case.leads(cypher=query)
    assert (leads["support"][0], leads["significant"][0]) == ("120 rows of the query", False)
    assert any("name no document" in note for note in leads.attrs["notes"])
    assert 0.5 < case.biclusters("left", "right", cypher=query)["surprise"][0] < 1
