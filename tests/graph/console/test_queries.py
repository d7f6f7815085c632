"""Users' Cypher on a real server."""

import datetime as dt
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from graph.console import Link, Node, Path, run_read_only
from graph.model.errors import ClewError, RefusedError

REPORT = Node(("Document",), {"id": "d1", "title": "Report", "text": "Ann paid."})
ANN = Node(("Entity", "Person"), {"id": "e1", "name": "Ann"})


@pytest.fixture
def case(store):
    store.write(
        "CREATE (:Document {id: 'd1', title: 'Report', text: 'Ann paid.', _search: 'ann paid'})"
        "-[:MENTIONS {count: 1, _part: 3}]->(:Entity:Person {id: 'e1', name: 'Ann'})"
    )
    return store


def test_nodes_links_and_paths_come_without_private_properties(case):
    result = run_read_only(case, "MATCH p = (e:Entity)<-[m]-(d) RETURN d, m, p, {all: [e]} AS x")
    link = Link("MENTIONS", REPORT, ANN, {"count": 1})
    assert result.columns == ("d", "m", "p", "x")
    assert result.rows == [(REPORT, link, Path((ANN, REPORT), (link,)), {"all": [ANN]})]
    assert not result.truncated
    assert len({REPORT, link, *result.rows[0][:3]}) == 3


def test_a_link_returned_alone_names_its_ends(case):
    [(link,)] = run_read_only(case, "MATCH ()-[m:MENTIONS]->() RETURN m").rows
    assert (link.start, link.end) == (Node(("Document",), {"id": "d1", "title": "Report"}), ANN)


def test_values_are_plain_python(store):
    result = run_read_only(
        store,
        "RETURN date('2020-02-29') AS day, datetime('2020-02-29T10:00Z') AS time, $name AS name, "
        "duration('P1M2D') AS span, point({x: 1, y: 2}) AS place, null AS nothing",
        parameters={"name": "' LOAD CSV \\u0027"},
    )
    assert list(result.records()) == [
        {
            "day": dt.date(2020, 2, 29),
            "time": dt.datetime(2020, 2, 29, 10, tzinfo=dt.UTC),
            "name": "' LOAD CSV \\u0027",
            "span": "P1M2D",
            "place": {"srid": 7203, "x": 1.0, "y": 2.0},
            "nothing": None,
        }
    ]
    assert [type(value) for value in result.rows[0][:2]] == [dt.date, dt.datetime]


@pytest.mark.parametrize(
    ("query", "value"),
    [
        ("RETURN 'LOAD CSV; CALL dbms.x()' // SHOW USERS\n;", "LOAD CSV; CALL dbms.x()"),
        (r"RETURN 'C:\\users \u00e9 \''", "C:\\users é '"),
        ("WITH {use: 1} AS call WHERE call.use IN [1] RETURN call.use AS show ORDER BY show", 1),
        ("WITH 1 AS x CALL (x) { RETURN x + 1 AS y } RETURN y", 2),
        ("RETURN date.truncate('year', date('2020-05-05')).month", 1),
        ("CALL db.labels() YIELD label WHERE label = 'Person' RETURN label", "Person"),
        ("CALL db.index.fulltext.queryNodes('clew_search', 'ann') YIELD node RETURN node", REPORT),
    ],
)
def test_harmless_queries_that_resemble_forbidden_ones_run(case, query, value):
    assert run_read_only(case, query).rows == [(value,)]


def test_the_schema_can_be_drawn(case):
    [(_, links)] = run_read_only(case, "CALL db.schema.visualization()").rows
    ends = {(link.start.labels, link.type, link.end.labels) for link in links}
    assert (("Document",), "MENTIONS", ("Entity",)) in ends


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("MATCH (n:Document) DETACH DELETE n", "can only read"),
        ("MATCH (n:Document) CALL (n) { SET n.title = 'x' } RETURN n", "can only read"),
        ("CREATE INDEX extra FOR (n:Document) ON (n.text)", "administer"),
        ("CREATE USER extra SET PASSWORD 'long enough'", "administer"),
        ("MATCH (n)\nRETRUN n", r"(?s)not valid: Invalid input 'RETRUN'.*\(line 2, column 1\)"),
        ("RETURN $missing", "missing"),
        ("RETURN 1 / 0", "by zero"),
        ("RETURN date({year: 20000})", "toString"),
        ("RETURN '\ud800'", "cannot be sent"),
    ],
    ids=ascii,
)
def test_a_refused_query_says_why_and_changes_nothing(case, query, message):
    with pytest.raises(RefusedError, match=message):
        run_read_only(case, query)
    assert run_read_only(case, "MATCH (d:Document) RETURN d").rows == [(REPORT,)]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("LOAD CSV FROM $file AS row RETURN row", "LOAD CSV"),
        ("SHOW SETTINGS", "administer"),
        ("CALL db.stats.status()", "db.stats.status is not allowed"),
        ("CALL dbms.listConfig()", "administer"),
    ],
)
def test_the_plan_check_holds_without_the_text_check(store, monkeypatch, tmp_path, query, message):
    monkeypatch.setattr("graph.console.run.check_text", lambda query: None)
    with pytest.raises(RefusedError, match=message):
        run_read_only(store, query, parameters={"file": (tmp_path / "rows.csv").as_uri()})


def test_the_transaction_cannot_write_even_without_either_check(store, monkeypatch):
    monkeypatch.setattr("graph.console.run.check_plan", lambda *arguments: None)
    with pytest.raises(RefusedError, match="can only read"):
        run_read_only(store, "CREATE (:Document {id: 'new'})")
    assert store.read("MATCH (d:Document) RETURN d") == []


def test_loading_hidden_from_the_plan_reaches_no_file_or_server(store, tmp_path):
    requests = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_error(404)

    (tmp_path / "rows.csv").write_text("secret\n")
    query = "RETURN [x IN [1] | COLLECT { LOAD CSV FROM $source AS row RETURN row }]"
    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            for source in (
                (tmp_path / "rows.csv").as_uri(),
                f"http://127.0.0.1:{server.server_port}/",
            ):
                with pytest.raises(RefusedError, match="LOAD CSV is not allowed"):
                    run_read_only(store, query, parameters={"source": source})
        finally:
            server.shutdown()
    assert requests == []


@pytest.mark.parametrize(("rows", "truncated"), [(3, False), (4, True), (2_000_000_000, True)])
def test_the_row_cap_is_announced_only_when_it_cuts(store, rows, truncated):
    query = "UNWIND range(1, $rows) AS n RETURN n"
    result = run_read_only(store, query, parameters={"rows": rows}, max_rows=3)
    assert (result.rows, result.truncated) == ([(1,), (2,), (3,)], truncated)


def test_the_byte_cap_counts_nested_text(store):
    query, text = "UNWIND range(1, 9) AS n RETURN [{text: $text}]", {"text": "é" * 500}
    result = run_read_only(store, query, parameters=text, max_bytes=2500)
    assert (len(result.rows), result.truncated) == (2, True)
    with pytest.raises(RefusedError, match="first row alone"):
        run_read_only(store, query, parameters=text, max_bytes=900)


def test_a_slow_query_ends_at_the_time_limit(store):
    query = "UNWIND range(1, 100000) AS a UNWIND range(1, 100000) AS b RETURN sum(a % b)"
    with pytest.raises(ClewError, match=r"time limit of 0\.3 s"):
        run_read_only(store, query, timeout_s=0.3)
    assert run_read_only(store, "RETURN 1").rows == [(1,)]
