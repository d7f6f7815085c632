"""The graph's tables, and saved maps."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy import sparse

from clew import RefusedError
from clew.app.views.codec import decode, encode
from clew.core.corpus import load_corpus
from clew.core.scope import Scope
from clew.core.terms.words import stem_words, tf_idf, word_matrix
from clew.features.projection.analysis.api import delete_upload
from clew.features.projection.analysis.builder import make_table
from clew.features.projection.analysis.saved import SavedMap, open_map, save_map
from clew.features.projection.analysis.source import TableSource, list_files, list_sources
from clew.features.projection.analysis.steps import MapStep
from clew.features.projection.analysis.themes import _without_writers
from graph.saved import library
from ingest.recognisers.catalogue import ENGLISH_ENCODERS
from mining.lda import fit_lda
from tests.support.cases import write, write_csv, write_tagged
from tests.support.models import real

TEXTS = {
    "a": "Ann Lee and Bo Ng shipped cargo to the harbour.",
    "b": "Ann Lee ships cargo from a harbour, says Ann Lee.",
    "c": "Bo Ng is shipping cargo at the harbour.",
    "d": "Cy Dale lent Di Fox money at the bank, as a loan.",
    "e": "Cy Dale and Ed Roe repaid bank loans with money.",
    "f": "The banks lost money on loans.",
}
PEOPLE = ["Ann Lee", "Bo Ng", "Cy Dale", "Di Fox", "Ed Roe"]
STEPS = (
    MapStep.drag("items", {"a": (0.123456789, -1)}, ["b"]),
    MapStep.slide("attributes", "c", None),
    MapStep.regroup("a", "b"),
    MapStep.recluster(3),
)


def test_each_source_and_a_saved_map_that_follows_a_merge(workspace, store, tmp_path):
    workspace.ingest(write_tagged(tmp_path / "texts.jsonl", TEXTS, Person=PEOPLE), model=None)
    rows = [("payer", "amount"), ("Ann Lee", 5), ("Ann Lee", 7.5), ("Bo Ng", 20), ("Bo Ng", "")]
    workspace.ingest(write_csv(tmp_path / "paid.csv", *rows), entity="payer:Person", model=None)
    corpus = load_corpus(store)
    assert [one.kind for one in list_sources(corpus)] == [
        "entities",
        "topics",
        "meaning",
        "partners",
        "records",
    ]

    entities = make_table(corpus, TableSource("entities"))
    assert entities.raw.set_index(entities.items.names).loc["b", "Ann Lee"] == 2
    assert entities.notes == ("Items left out, since they have no attribute: 1.",)
    partners = make_table(corpus, TableSource("partners", "Person"))
    assert partners.raw.set_index(partners.items.names).loc["Cy Dale"].sum() == 2
    records = make_table(corpus, TableSource("records"))
    assert list(records.attributes.names) == ["amount", "payer: Ann Lee", "payer: Bo Ng"]
    assert sorted(records.items.names) == ["Ann Lee", "Ann Lee", "Bo Ng", "Bo Ng"]
    assert sorted(records.values[:, 0]) == [5, 7.5, 7.5, 20]
    texts = load_corpus(store, Scope(matching="harbour OR money"))
    topics = make_table(texts, TableSource("topics", by="2"))
    main = dict(zip(topics.items.names, topics.colours["Main topic"], strict=True))
    assert main["a"] == main["b"] == main["c"] != main["d"] == main["e"] == main["f"]
    query = "MATCH (p:Person)<--(d) RETURN p, count(d) AS documents, size(p.name) AS letters"
    found = workspace.project(cypher=query)
    assert sorted(found.items["name"]) == PEOPLE and len(found.attributes) == 2

    workspace.project("entities", weight={"Ed Roe": 0.3}, save="One")
    workspace.project("entities", weight={"Di Fox": 0.6}, save="Two")
    workspace.correct("merge", "Di Fox", "Ed Roe")
    for name, share in (("one", 0.3), ("two", 0.6)):
        found = workspace.project(name)
        merged = found.attributes[found.attributes["name"].isin(["Di Fox", "Ed Roe"])]
        assert list(merged["weight"]) == [pytest.approx(share)]


def test_every_row_of_a_query_counts_and_any_write_is_noticed(workspace, store, tmp_path):
    rows = [("Ann Lee", "Acme", 10), ("Ann Lee", "Acme", 5), ("Ann Lee", "Brio", 0.5)]
    rows += [("Bo Ng", "Brio", 20), ("Cy Dale", "Acme", 4), ("Cy Dale", "Coda", 8)]
    path = write_csv(tmp_path / "paid.csv", ("payer", "payee", "amount"), *rows)
    entities = ["payer:Person", "payee:Organization"]
    workspace.ingest(path, entity=entities, weight="amount", model=None)

    def cells(returned):
        query = f"MATCH (a:Person)<-[:MENTIONS]-(d)-[:MENTIONS]->(b:Organization) RETURN {returned}"
        table = make_table(load_corpus(store, Scope(cypher=query)), TableSource("query"))
        return table.raw.set_index(table.items.names).loc["Ann Lee"].to_dict()

    for returned in ("a, b", "b AS right, a AS left", "a.name AS left, b.name AS right"):
        assert cells(returned) == {"Acme": 2, "Brio": 1, "Coda": 0}
    for returned in ("a, b, d.weight AS weight", "a, b, sum(d.weight) AS total"):
        assert cells(returned) == {"Acme": 15, "Brio": 0.5, "Coda": 0}
    assert cells("a, collect(b) AS firms") == {"Acme": 1, "Brio": 1, "Coda": 0}
    assert cells("a, d.weight AS paid") == {"paid": pytest.approx(15.5 / 3)}
    people = workspace.project("partners", of="Person")
    assert sorted(people.attributes["name"]) == ["Acme", "Brio", "Coda"]

    # As an earlier release saved it, when the partners were the values of a column.
    query = "MATCH (a:Person)<-[:MENTIONS]-(d)-[:MENTIONS]->(b:Organization) RETURN a, b, d.kind"
    slide = MapStep.slide("attributes", "category:b=Brio", 0.7)._replace(version=1)
    source = TableSource("query", ignore=("d.kind",))
    save_map(store, SavedMap("Old", source, Scope(cypher=query), "sliders", (slide,)))
    weights = workspace.project("Old").attributes.set_index("name")["weight"]
    assert weights["Brio"] == pytest.approx(0.7)

    before = store.last_commit()
    assert store.last_commit() == before
    library.QUERIES.save(store, "Mine", "RETURN 1")
    assert store.last_commit() != before


def test_accounts_are_categories_and_money_is_an_attribute_on_request(workspace, store, tmp_path):
    rows = [("to", "sum"), (73935045, "$5"), (73935045, "$7"), (41128044, "$7"), (41128044, "$9")]
    path = write_csv(tmp_path / "paid.csv", *rows)
    workspace.ingest(path, entity=["to:Account", "sum:Money"], model=None)

    def names(table, **options):
        return sorted(workspace.project(table, **options).attributes["name"])

    assert names("records") == ["sum", "to: 41128044", "to: 73935045"]
    assert names("entities") == ["41128044", "73935045"]
    assert len(names("entities", by="Money")) == 3


def test_a_files_map_outlives_the_file(workspace, store, tmp_path):
    path = write_csv(tmp_path / "t.csv", ("n", "a", "b"), ("p", 1, 5), ("q", 2, 3), ("r", 4, 4))
    before = workspace.project(path, weight="a=0.8", save="Mine")
    path.unlink()
    assert workspace.project("Mine").items.equals(before.items)
    with pytest.raises(RefusedError, match="Saved are: Mine"):
        workspace.project("Yours")
    with pytest.raises(RefusedError, match="is taken"):
        workspace.project("Mine", weight="a=0.1", save="Mine")
    save_map(store, replace(open_map(store, "Mine"), colour="b"), replace=True)
    again = write_csv(path, ("n", "a", "b"), ("p", 1, 5), ("q", 2, 3), ("r", 4, 4))
    for table in ("Mine", again):
        workspace.project(table, weight="a=0.1", save="Mine", replace=True)
        assert open_map(store, "Mine").colour == "b"
    kept = open_map(store, "Mine").source
    assert kept in list_files(store.folder)
    with pytest.raises(RefusedError, match="Delete them first: Mine"):
        delete_upload(store, kept)
    library.MAPS.delete(store, "Mine")
    delete_upload(store, kept)
    assert kept not in list_files(store.folder)


def test_saved_maps_come_back_whole_and_newer_ones_are_refused(store):
    scope = Scope(where=(("party", "A"),), since="2020", follow_succession=True)
    saved = SavedMap("My map", TableSource("records", ignore=("x",)), scope, "clusters", STEPS, "x")
    save_map(store, saved)
    assert open_map(store, "my MAP") == saved
    library.MAPS.save(store, "Later", '{"version": 2}')
    with pytest.raises(RefusedError, match="newer Clew"):
        open_map(store, "Later")
    library.MAPS.delete(store, "My map")
    assert library.MAPS.names(store) == ["Later"]


def test_steps_go_through_an_address():
    @dataclass(frozen=True)
    class Settings:
        steps: tuple[MapStep, ...] = ()

    assert decode(Settings, encode(Settings(STEPS))).steps == STEPS


def test_inflections_share_a_stem_and_other_words_do_not():
    families = [
        "ship ships shipped shipping",
        "company companies",
        "hope hoped hoping",
        "hop hopped",
        "class classes",
        "charge charges charged",
        "need needs needed",
        "string strings",
        "tax taxes",
    ]
    stems = [set(stem_words(family.split())) for family in families]
    assert all(len(one) == 1 for one in stems) and len(set().union(*stems)) == len(families)


def test_tf_idf_is_sublinear_and_favours_rare_words():
    weights = tf_idf(sparse.csr_array([[1, 3], [1, 0], [0, 0]])).toarray()
    first = np.array([1 + np.log(4 / 3), (1 + np.log(3)) * (1 + np.log(2))])
    assert np.allclose(weights, [first / np.linalg.norm(first), [1, 0], [0, 0]])


def test_planted_topics_are_found():
    random = np.random.default_rng(1)
    planted, mixes = random.dirichlet([0.05] * 200, 4), random.dirichlet([0.2] * 4, 150)
    counts = sparse.csr_array(random.poisson(80 * mixes @ planted))
    shares, usage = fit_lda(counts, 4)
    assert np.corrcoef(planted, usage)[:4, 4:].max(axis=1).min() > 0.95
    assert np.array_equal(shares, fit_lda(counts, 4)[0])


def test_a_theme_is_not_named_after_who_wrote(workspace, store, tmp_path):
    head = "From: Tim Chapman <timc@ubh.com>\nTo: teana@groups.com\nSubject: Ghosts\n\n"
    body = "A haunted chapel, says cdale@tech.net at http://fortean.example/crypt\n\nTim Chapman"
    workspace.ingest(write(tmp_path / "a.eml", head + body), model=None)
    matrix = word_matrix(corpus := load_corpus(store), addresses=False)
    words = matrix.words[_without_writers(corpus, matrix).indices]
    assert set(words) - {"subject"} == {"ghosts", "haunted", "chapel", "says"}


def test_texts_that_share_no_word_share_a_theme_and_many_open_by_meaning(
    workspace, store, tmp_path, monkeypatch
):
    real(ENGLISH_ENCODERS.embedder)
    texts = {
        "a": "Ann Lee saw a freighter run aground.",
        "b": "Bo Ng says the tanker sank at sea.",
        "c": "A ship capsized off the coast.",
        "d": "Ann Lee baked a sponge cake.",
        "e": "Bo Ng whisks eggs and sugar for dessert.",
        "f": "The pastry recipe needs butter.",
    }
    workspace.ingest(write_tagged(tmp_path / "texts.jsonl", texts, Person=PEOPLE), model=None)
    with pytest.raises(RefusedError, match="has 0 of 6 passages"):
        make_table(load_corpus(store), TableSource("meaning"))
    assert workspace.project().notes[0] == "Documents by entities."
    monkeypatch.setattr("clew.features.projection.analysis.source._TEXTS_FOR_MEANING", 6)
    assert workspace.project().notes[1].startswith("Not by meaning.")

    workspace.project("meaning", by=2)
    table = make_table(load_corpus(store), TableSource("meaning"))
    main = dict(zip(table.items.names, table.colours["Main theme"], strict=True))
    assert main["a"] == main["b"] == main["c"] != main["d"] == main["e"] == main["f"]
    assert all(word in " ".join(texts[one] for one in "abc") for word in main["a"].split(", "))
    assert table.values.sum(axis=1) == pytest.approx(1)
    assert workspace.project().notes[0] == "Texts by meaning."
    assert workspace.project(by="Person").notes[0] == "Documents by Person."
