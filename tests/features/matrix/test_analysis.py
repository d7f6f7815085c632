"""Matrices read from a workspace, and `clew matrix`."""

import json

import numpy as np
import pytest
from scipy.cluster import hierarchy

from clew import RefusedError, Workspace
from clew.cli import main as cli
from clew.core.corpus import load_corpus
from clew.core.domains import name_members
from clew.core.evidence import find_evidence
from clew.core.scope import Scope
from clew.core.terms.phrase_ids import find_wordings
from clew.core.terms.phrases import pick_phrases
from clew.features.matrix.analysis.builder import _legible_floor, build_matrix
from clew.features.matrix.analysis.cells import cell_sides, describe_cell
from clew.features.matrix.analysis.clusters import keep_cluster, kept_names, node_items, node_names
from clew.features.matrix.analysis.model import Counting
from clew.features.matrix.analysis.strips import default_strip, strip_choices, strip_values
from clew.features.matrix.analysis.votes import choose_questions
from graph.saved.sets import delete_set, list_sets
from tests.support.cases import write_csv
from tests.support.database import empty

VOTES = {"Ann": "yyyyn", "Bob": "yyy-y", "Cy": "nnnyy", "Di": "nnnny", "Ed": "y----"}
SAID = {"y": "Aye", "n": "No", "-": "Absent"}


@pytest.fixture(scope="module")
def case(served_store, tmp_path_factory):
    empty(served_store)
    folder, case = tmp_path_factory.mktemp("matrix"), Workspace(served_store.folder)
    papers = write_csv(
        folder / "papers.csv",
        ("title", "tags", "venue", "text"),
        ("P1", "maps;roads", "geo", "On road maps. They are of the old towns."),
        ("P2", "maps;roads;rivers", "geo", "A road map of the old town."),
        ("P3", "cells;genes", "bio", "On stem cells. In the United Arab Emirates."),
        ("P4", "cells;genes;maps", "bio", "It is a stem cell. United Arab Emirates."),
    )
    case.ingest(papers, entity=["tags:Tag"], split=";", title="title", text="text", model="none")
    rows = [(who, f"B{n}", SAID[v]) for who, all in VOTES.items() for n, v in enumerate(all, 8)]
    votes = write_csv(folder / "votes.csv", ("who", "bill", "cast"), *rows)
    case.ingest(votes, entity=["who:Member", "bill:Bill"], model="none", collection="votes")
    return case


@pytest.fixture
def corpus(case, served_store):
    return load_corpus(served_store)


def _cell(corpus, matrix, *names):
    a, b = map(list(matrix.names).index, names)
    found = find_evidence(corpus, cell_sides(matrix, a, b), window=matrix.window)
    return describe_cell(matrix, a, b), found.quotes


def test_a_cell_counts_and_opens_the_shared_documents(corpus):
    said, quotes = _cell(corpus, build_matrix(corpus, "tag"), "maps", "roads")
    assert said == "2 documents in common."
    assert {quote.title for quote in quotes} == {"P1", "P2"}


def test_documents_are_compared_through_their_entities(case):
    assert case.matrix("documents", through="Tag").values.loc["P2", "P4"] == 1
    assert case.matrix("venue").values.loc["geo"].to_dict() == {"geo": 3, "bio": 1}


def test_what_is_left_out_is_reported(case):
    found = case.matrix("Tag", min_support=2, top=3)
    assert sorted(found.order) == ["cells", "genes", "maps"]
    assert found.notes == (
        "Left out for too few documents (under 2): rivers.",
        "Showing 3 of 4 members, those with the most documents.",
    )
    assert case.matrix("Tag", min_support=9).order == []
    assert case.matrix("Tag", top=1).order == ["maps"]
    assert case.matrix("Phone").order == case.matrix("phrases", collection="votes").order == []


def test_a_floor_blanks_weak_cells_and_drops_who_has_no_other(case, corpus):
    found = case.matrix("Tag", min_shared=2)
    assert found.values.loc["maps"].to_dict() == {"maps": 3, "roads": 2, "cells": 0, "genes": 0}
    assert found.notes == (
        "A pair is linked if it shares 2 documents or more. "
        "Showing 4 of 5 members, those with a link.",
    )
    said, quotes = _cell(
        corpus, build_matrix(corpus, "Tag", Counting(min_shared=2)), "maps", "cells"
    )
    assert (said, [quote.title for quote in quotes]) == ("1 document in common.", ["P4"])
    assert case.matrix("Tag", min_shared=3).order == []
    votes = case.matrix("Member", min_support=2, min_shared=5).values
    assert (votes.loc["Ann", "Bob"], votes.loc["Ann", "Di"]) == (0, -1)


def test_a_crowded_page_raises_the_floor_unless_that_leaves_too_few(corpus, monkeypatch):
    def thinned(named, sparse):
        for name, value in {"_CROWDED": 4, "_NAMED": named, "_SPARSE": sparse}.items():
            monkeypatch.setattr(f"clew.features.matrix.analysis.builder.{name}", value)
        matrix = build_matrix(corpus, "Tag", Counting(legible=True, top=10 + named))
        return matrix.min_shared, len(matrix)

    assert thinned(named=4, sparse=2) == (2, 4)
    assert thinned(named=3, sparse=2) == (2, 4)  # all four tie, and 3 would leave none


def test_the_floor_does_not_part_a_crowd_of_equals():
    office, passers_by = np.arange(151, 201), np.ones(100, dtype=int)
    assert _legible_floor(np.r_[office, passers_by]) == 101  # all 50 stay
    assert _legible_floor(np.r_[np.arange(101, 201), passers_by]) == 171  # 100 are too many
    assert _legible_floor(np.r_[office, 1000, 1000, passers_by]) == 173


def test_the_command_gives_clusters_by_clusters(case, served_store, capsys):
    arguments = ["-w", str(served_store.folder), "matrix", "Tag", "--clusters"]
    assert cli.run([*arguments, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert sorted(printed["order"]) == ["cells, genes", "maps, roads and rivers"]
    assert printed["values"] == [[1, 0.333], [0.333, 1]]  # only maps meets cells and genes
    assert cli.run([*arguments, "--csv", "--min-shared", "2"]) == 0
    assert 'maps, roads",2,' in capsys.readouterr().out
    assert case.matrix("Phone", clusters=True).order == []


def test_agreement_counts_only_votes_that_both_cast(case, corpus):
    found = case.matrix("Member", min_support=2)
    assert found.values.loc["Ann"].to_dict() == pytest.approx(
        {"Ann": 1, "Bob": 0.5, "Cy": -0.6, "Di": -1}
    )
    assert "Left out for too few votes cast (under 2): Ed." in found.notes
    assert case.matrix("Member", votes="B8..B10").values.loc["Ann", "Bob"] == 1
    said, _ = _cell(corpus, build_matrix(corpus, "Member"), "Ann", "Bob")
    assert said == "Voted alike in 3 of the 4 votes that both cast (75%)."
    chosen = case.matrix("Member", position=["aye", "no", "absent"])
    assert chosen.values.loc["Ann", "Bob"] == pytest.approx(0.2)


def test_a_query_can_return_votes(case):
    query = (
        "MATCH (m:Member)<-[:MENTIONS]-(d)-[:MENTIONS]->(b:Bill) "
        "RETURN m.name AS voter, b.name AS motion, d.attr_cast AS said"
    )
    assert case.matrix("voter", cypher=query).values.loc["Ann", "Di"] == -1


def test_key_phrases_have_windows_and_evidence(case, corpus):
    assert len(case.matrix("phrases").order) == 4
    for window, titles in (("document", {"P1", "P2"}), ("sentence", {"P2"})):
        matrix = build_matrix(corpus, "phrases", Counting(window=window))
        said, quotes = _cell(corpus, matrix, "road map", "old town")
        assert said.startswith(f"{len(titles)} ") and said.endswith(" in common.")
        assert {quote.title for quote in quotes} == titles
    assert [quotes[0].text[m.start : m.end] for m in quotes[0].marks] == ["road map", "old town"]


def test_a_phrase_keeps_its_spelling_and_narrows_a_scope(corpus, served_store):
    matrix = build_matrix(corpus, "phrases")
    assert "stem cell" in matrix.names
    keep_cluster(corpus, ["phrase:stem cell"], "Stems")
    narrowed = load_corpus(served_store, Scope(sets=("Stems",)))
    delete_set(served_store, "Stems")
    assert set(narrowed.documents["title"][narrowed.included]) == {"P3", "P4"}
    names = name_members(corpus, ["phrase:old town", "phrase:united arab emirate"])
    assert names["phrase:old town"] == "old town"
    assert names["phrase:united arab emirate"] == "United Arab Emirates"
    unseen = ["phrase:united arab emirate", "phrase:no such thing"]  # as after a restart
    assert list(find_wordings(served_store, unseen).values()) == [
        "United Arab Emirates",
        "no such thing",
    ]


def test_stop_words_are_those_of_each_texts_own_language():
    german = "Der Rat war für die Stadt und das Land, aber nicht mit dem Amt für Wasser Bau."
    english = "It was a war crime, and the hat maker saw it."
    found = pick_phrases([german, german, english, english])
    assert set(found["name"]) == {"Wasser Bau", "war crime", "hat maker saw"}


def test_a_matrix_too_full_to_cluster_is_cut_and_says_so(case, monkeypatch):
    monkeypatch.setattr("clew.features.matrix.analysis.builder._MAX_WORK", 27)
    found = case.matrix("Tag", top=99)
    assert sorted(found.order) == ["cells", "genes", "maps"]
    assert found.values.loc["maps"].to_dict() == {"maps": 3, "cells": 1, "genes": 1}
    assert found.notes[-1].endswith(
        "take too long. Showing 3 of 5 members, those with the most documents."
    )


def test_a_kept_pair_also_counts_within_a_triple():
    texts = ["the red wine tax", "a red wine tax", "his red wine", "her red wine"]
    found = pick_phrases(texts).groupby("key")["text"].agg(list).to_dict()
    assert found == {"red wine": [0, 1, 2, 3], "red wine tax": [0, 1]}


def test_a_triple_stands_for_its_pairs_and_phrases_stop_at_punctuation():
    texts = ["The Federal Reserve Board met. Rates fell", "A federal reserve board, met. Rates"]
    assert pick_phrases(texts)["key"].tolist() == ["federal reserve board"] * 2
    assert pick_phrases([]).empty
    assert pick_phrases(["", "alone here today"]).empty


def test_the_strip_takes_the_commonest_value(corpus, monkeypatch):
    matrix = build_matrix(corpus, "Tag")
    assert strip_choices(corpus, matrix) == ["venue"]
    assert default_strip(corpus, matrix) == "venue"
    monkeypatch.setattr("clew.features.matrix.analysis.strips._FEW", 1)  # more values than colours
    assert default_strip(corpus, matrix) is None
    values = dict(zip(matrix.names, strip_values(corpus, matrix, "venue"), strict=True))
    assert (values["maps"], values["genes"]) == ("geo", "bio")


def test_a_kept_cluster_is_known_by_its_members(corpus, served_store):
    matrix = build_matrix(corpus, "Tag")
    node = node_names(matrix).index("cells, genes")
    for name in ("Life", "Biology"):
        keep_cluster(corpus, matrix.ids[node_items(matrix, node)], name)
    assert list_sets(served_store) == {"Biology": 2}
    narrower = load_corpus(served_store, Scope(where=(("venue", "bio"),)))
    other = build_matrix(narrower, "Tag")
    assert kept_names(narrower, other) == {node_names(other).index("cells, genes"): "Biology"}


def test_the_command_prints_a_linkage_over_its_order(case, served_store, capsys):
    assert cli.run(["-w", str(served_store.folder), "matrix", "Tag", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert hierarchy.leaves_list(np.array(printed["merges"])).tolist() == [0, 1, 2, 3, 4]
    a, b, distance, size = printed["merges"][0]
    assert ({printed["order"][a], printed["order"][b]}, distance, size) == (
        {"cells", "genes"},
        0,
        2,
    )


@pytest.mark.parametrize(
    ("domain", "options", "said"),
    [
        ("Tag", {"measure": "agreement"}, "Found no votes"),
        ("Tag", {"top": 5001}, "at most 5,000"),
        ("Tag", {"min_support": 0}, "from 1 up"),
        ("Tag", {"min_shared": 0}, "minimum shared must"),
        ("Tag", {"measure": "threads"}, "sends a message"),
        ("Tag", {"through": "tag"}, "through itself"),
        ("Member", {"votes": "B12..B8"}, "backwards"),
        ("Member", {"votes": "B99"}, "no vote"),
        ("Member", {"position": "Aye"}, "two positions"),
    ],
)
def test_bad_options_are_refused(case, domain, options, said):
    with pytest.raises(RefusedError, match=said):
        case.matrix(domain, **options)


def test_a_range_of_votes_sorts_numbers_as_numbers():
    names = np.array(["V10", "V2", "V1", "V30", "V9"], dtype=object)
    assert names[choose_questions(names, "..v2, V10..")].tolist() == ["V10", "V2", "V1", "V30"]
