"""A query's result as a scope, a relation or a table, and named sets, on five payments."""

import csv
import io
import json

import pytest

from clew import RefusedError, Workspace
from clew.app.views.quotes import build_panel
from clew.app.views.selection import Pick
from clew.cli import main as cli
from clew.core.corpus import load_corpus
from clew.core.domains import default_domains
from clew.core.evidence import Side, find_evidence
from clew.core.relations import list_links, relate
from clew.core.scope import Scope
from clew.core.sets import combine, grow, set_members
from clew.features.query.analysis import find_examples
from graph.console.catalogue import read_shapes
from graph.saved import sets
from tests.support.cases import write_csv
from tests.support.database import empty

PAYMENTS = [
    ("Ann Ames", "Acme", "Oslo", 10, "2020-01-05", 1.5),
    ("Ann Ames", "Brio", "Rome", 20, "2020-02-05", 9),
    ("Bob Birch", "Acme", "Rome", 30, "2020-03-05", 10),
    ("Bob Birch", "Brio", "Oslo", 40, "2021-04-05", 200),
    ("Cy Cole", "=Cord", "Lima", 50, "2021-05-05", ""),
]
PAID = "MATCH (a:Person)<-[:MENTIONS]-(d)-[:MENTIONS]->(b:Organization) "
PAIRS = "UNWIND ['a', 'b'] AS x UNWIND [1, 2] AS y "


@pytest.fixture(scope="module")
def case(served_store, tmp_path_factory):
    empty(served_store)
    columns = ("who's", "firm", "place", "amount", "day", "fee")
    table = write_csv(tmp_path_factory.mktemp("paid") / "paid.csv", columns, *PAYMENTS)
    case = Workspace(served_store.folder)
    entity = ["who's:Person", "firm:Organization", "place:Location"]
    case.ingest(table, entity=entity, weight="amount", date="day", model=None)
    return case


@pytest.fixture
def corpus(case, served_store):
    return lambda cypher=None, **scope: load_corpus(served_store, Scope(cypher=cypher, **scope))


@pytest.fixture
def ids(case):
    return case.entities().set_index("name")["id"]


def links_of(corpus):
    relation = relate(corpus, *default_domains(corpus))
    links = list_links(corpus, relation)
    left, right = relation.left.names[links["left"]], relation.right.names[links["right"]]
    return sorted(
        zip(left, right, links["weight"].fillna(0), links["time"].fillna(""), strict=True)
    )


@pytest.mark.parametrize("form", ["{}", "{}.id", "{}.name", "[{}]"])
def test_nodes_ids_and_names_give_the_same_group(case, ids, form):
    query = f"{PAID} RETURN {form.format('a')} AS left, {form.format('b')} AS right, d AS document"
    (group,) = case.biclusters("left", "right", cypher=query).itertuples()
    assert (group.left, group.right) == (["Ann Ames", "Bob Birch"], ["Acme", "Brio"])
    assert group.left_ids == list(ids[group.left])
    assert group.documents == case.biclusters("Person", "Organization")["documents"][0]


def test_only_what_shares_a_row_is_related_even_within_one_document(corpus):
    query = """MATCH (d:Document {weight: 10}) UNWIND [['a', 'x', 3], ['b', 'y', 4]] AS row
        RETURN row[0] AS left, row[1] AS right, row[2] AS weight, d.id AS document"""
    assert links_of(corpus(query)) == [("a", "x", 3, "2020-01-05"), ("b", "y", 4, "2020-01-05")]


def test_a_row_with_several_documents_keeps_its_total_weight(corpus):
    query = (
        "MATCH (d:Document) RETURN 'a' AS left, 'b' AS right, 100 AS weight, collect(d) AS document"
    )
    assert [weight for _, _, weight, _ in links_of(corpus(query))] == [20] * 5


def test_dates_and_members_filter_the_rows(corpus, ids):
    query = f"{PAIRS} RETURN x AS left, y AS right, date({{year: 2019 + y}}) AS time"
    assert links_of(corpus(query, since="2021")) == [(x, "2", 0, "2021-01-01") for x in "ab"]
    query = f"{PAID} RETURN a AS left, b AS right"
    assert links_of(corpus(query, entities=(ids["Cy Cole"],))) == [("Cy Cole", "=Cord", 0, "")]
    assert "Only dates and sets" in corpus(query, matching="Oslo").notes[0]
    narrowed = corpus(f"{query}, d AS document", matching="Lima")
    assert links_of(narrowed) == [("Cy Cole", "=Cord", 50, "2021-05-05")]


def test_three_columns_give_chains_and_leads(case):
    query = f"{PAIRS} UNWIND ['p', 'q'] AS z RETURN x AS person, toString(y) AS b, z AS c"
    (chain,) = case.chains("person", "b", "c", cypher=query)["biclusters"]
    assert [(link["left"], link["right"]) for link in chain] == [
        (["a", "b"], ["1", "2"]),
        (["1", "2"], ["p", "q"]),
    ]
    query = """UNWIND range(1, 60) AS n UNWIND CASE WHEN n < 4 THEN [1, 2, 3] ELSE [n] END AS m
        RETURN 'p' + n AS left, 'q' + m AS right"""
    assert case.leads(cypher=query)["biclusters"][0][0]["left"] == ["p1", "p2", "p3"]


def test_evidence_is_the_documents_or_else_the_rows(corpus, ids):
    def quote(query):
        found = corpus(query)
        left, right = default_domains(found)
        sides = [Side(left, [ids["Ann Ames"]]), Side(right, [ids["Brio"]])]
        (quote,) = find_evidence(found, sides).quotes
        assert [quote.text[mark.start : mark.end] for mark in quote.marks] == ["Ann Ames", "Brio"]
        return quote

    row = quote(f"{PAID} RETURN a AS left, b AS right, d.weight AS weight")
    assert (row.text, row.document) == ("left: Ann Ames\nright: Brio\nweight: 20", "")
    assert "Rome" in quote(f"{PAID} RETURN a AS left, b AS right, d.id AS document").text


@pytest.mark.parametrize(
    "returned", ["a", "a.id, a.type", "a AS x, a.name AS y", "a, count(d)", "d, a", "d.id, d.title"]
)
def test_one_kind_of_thing_stays_a_plain_scope(corpus, returned):
    found = corpus(f"{PAID} WHERE a.name = 'Ann Ames' RETURN {returned}")
    assert (found.result, found.included.sum()) == (None, 2)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("RETURN 1 AS left, 2 AS right, 'x' AS weight", "not a number"),
        ("RETURN 1 AS left, 2 AS right, 'soon' AS time", "takes a date"),
        ("RETURN 1 AS left, 2 AS right, 'x' AS document", "not a document"),
        ("CREATE (a) RETURN a AS left, a AS right", "can only read"),
    ],
)
def test_a_wrong_relation_is_explained(corpus, query, message):
    with pytest.raises(RefusedError, match=message):
        corpus(query)


def test_an_empty_relation_has_no_groups(case):
    query = f"{PAID} WHERE false RETURN a AS left, b AS right, d AS document"
    assert case.biclusters("left", "right", cypher=query).empty


def test_what_was_picked_in_a_column_still_has_evidence_without_the_query(corpus, ids):
    panel = build_panel(corpus(), "", Pick.member("role:left", ids["Ann Ames"]), limit=9)
    assert len(panel.quotes) == 2


def test_every_example_finds_something_and_the_schema_hides_what_is_private(case, corpus):
    examples = find_examples(corpus())
    assert len(examples) == 6
    assert all(
        len(case.cypher(query)) and corpus(query).included.any() for query in examples.values()
    )
    shapes = {shape.pattern: shape for shape in read_shapes(corpus().store)}
    assert shapes["(:Document)-[:MENTIONS]->(:Entity)"].count == 15
    assert "attr_fee" in shapes["(:Document)"].properties
    assert not [shape for shape in shapes.values() if "Clew" in shape.pattern or "'_" in str(shape)]


def test_a_large_case_opens_with_an_example_that_stops_at_its_limit(case, corpus, monkeypatch):
    small = find_examples(corpus())
    monkeypatch.setattr("clew.features.query.analysis.LARGE", 1)
    first, *rest = find_examples(corpus()).values()
    assert rest == list(small.values())
    assert len(case.cypher(first)) and corpus(first).included.any()

    def must_read_all(query):
        with corpus().store.session(read_only=True) as session:
            plan = str(session.run(f"EXPLAIN {query}").consume().plan)
        return any(f"'{step}" in plan for step in ("Eager", "Sort", "Top"))

    assert must_read_all(rest[0]) and not must_read_all(first)


def test_the_command_announces_its_limits_and_prints_safe_output(case, capsys):
    def run(*arguments):
        return cli.run(["-w", str(case.path), "cypher", *arguments]), *capsys.readouterr()

    query = "MATCH (e:Organization) RETURN e, date('2020-01-02') AS day, 0.0/0 AS n ORDER BY e.name"
    status, out, err = run(query, "--json", "--max-rows", "1", "--timeout", "50")
    (row,) = json.loads(out)
    assert (status, row["e"]["name"], row["day"], row["n"]) == (0, "=Cord", "2020-01-02", None)
    assert "50 s" in err and "cut short" in err
    assert next(csv.DictReader(io.StringIO(run(query, "--csv")[1])))["e"] == "'=Cord"
    assert run("MATCH (n) DETACH DELETE n")[0] == 2
    table = case.cypher("UNWIND [1, null, 3] AS n RETURN n", max_rows=2)
    assert (list(table["n"]), table.attrs["truncated"]) == ([1, None], True)


def test_ranges_compare_numbers_and_not_text(case):
    assert case.stats(where=["fee>=9", "fee<=10"]).documents == 2
    assert case.stats(where="weight >= 40").documents == 2
    with pytest.raises(RefusedError, match="a number"):
        case.stats(where="fee>=much")


def test_a_set_is_a_scope_that_follows_its_changes(case, served_store, ids):
    name = "Ann's `set` }) DELETE"
    sets.save_set(served_store, name, [ids["Ann Ames"]])
    assert case.stats(set=name.upper()).documents == 2
    with pytest.raises(RefusedError, match="is taken"):
        sets.save_set(served_store, name.lower(), [ids["Lima"]])
    sets.save_set(served_store, name, [ids["Ann Ames"], "attribute:fee=200"], replace=True)
    assert case.stats(set=name).documents == 3
    sets.rename_set(served_store, name, "Other")
    assert sets.list_sets(served_store) == {"Other": 2}
    sets.delete_set(served_store, "other")
    with pytest.raises(RefusedError, match="no set"):
        case.stats(set="Other")


def test_sets_combine_and_grow(corpus, served_store, ids):
    assert combine("union", "ab", "bc") == ["a", "b", "c"]
    assert combine("intersection", "ab", "bc") == ["b"]
    assert combine("difference", "ab", "bc") == ["a"]
    sets.save_set(served_store, "Ann", [ids["Ann Ames"]])
    ann = set_members(corpus(), "Ann")
    assert grow(corpus(), ann, types=["Location"]) == list(ids[["Ann Ames", "Oslo", "Rome"]])
    assert grow(corpus(until="2020-01"), ann) == list(ids[["Ann Ames", "Acme", "Oslo"]])
