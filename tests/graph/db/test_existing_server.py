"""The tests' server stands in for one that the user names with NEO4J_URI."""

import shutil
import threading

import pytest

from clew import ClewError, RefusedError, Workspace
from clew.storage.stores import open_store
from graph import server
from graph.db.lock import writing
from graph.db.schema import prepare
from tests.support.cases import write, write_csv
from tests.support.database import dump


@pytest.fixture
def external(store, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", server.status(store.folder / "neo4j").uri)
    monkeypatch.setenv("NEO4J_USERNAME", "neo4j")
    monkeypatch.setenv("NEO4J_PASSWORD", (store.folder / "neo4j" / "password").read_text().strip())
    yield store
    store.write("MATCH (n) DETACH DELETE n")
    prepare(store)


def test_other_data_is_left_alone(external, tmp_path):
    external.write("MATCH (n) DETACH DELETE n")
    external.write("CREATE (:Person {name: 'Ann Lee'})-[:MENTIONS]->(:Movie {id: 1})")
    table = write_csv(tmp_path / "t.csv", ("who", "n"), ("Ann Lee", "1"))
    with Workspace(tmp_path / "case") as workspace:
        workspace.ingest(table, entity="who:Person")
        workspace.ingest(write_csv(table, ("who", "n"), ("Bo Chan", "1")), entity="who:Person")
        stats = workspace.stats()
    assert (stats.documents, stats.entities, stats.mentions) == (1, 1, 1)
    assert external.read("MATCH (p)-[:MENTIONS]->(:Movie) RETURN properties(p) AS p") == [
        {"p": {"name": "Ann Lee"}}
    ]
    assert not (tmp_path / "case" / "neo4j").exists()


def test_a_database_that_uses_clews_labels_is_refused(external, tmp_path):
    external.write("MATCH (n) DETACH DELETE n")
    external.write("CREATE (:Document {id: 'theirs'})")
    with pytest.raises(RefusedError, match="labelled Document that Clew did not write"):
        Workspace(tmp_path).stats()
    assert external.read("MATCH (n) RETURN count(n) AS n") == [{"n": 1}]


def test_a_newer_database_is_refused_unchanged(external, tmp_path):
    external.write("MATCH (m:Clew {id: 'clew'}) SET m.format = 99")
    with pytest.raises(RefusedError, match="format 99"):
        Workspace(tmp_path / "case").ingest(write(tmp_path / "a.txt", "Words."))
    assert dump(external) == ([], [])


def test_a_newer_workspace_is_refused_unchanged(tmp_path):
    write(tmp_path / "clew.toml", "format = 99\n")
    with pytest.raises(RefusedError, match="format 99"):
        Workspace(tmp_path).stats()
    assert [path.name for path in tmp_path.iterdir()] == ["clew.toml"]


@pytest.mark.parametrize("uri", ["http://127.0.0.1:1", "HTTPS://127.0.0.1:1/browser/"])
def test_a_web_address_is_refused_with_the_remedy(tmp_path, monkeypatch, uri):
    monkeypatch.setenv("NEO4J_URI", uri)
    with pytest.raises(RefusedError, match="Bolt address"):
        Workspace(tmp_path).stats()


@pytest.mark.parametrize(
    ("variable", "value"),
    [("NEO4J_PASSWORD", "wrong"), ("NEO4J_DATABASE", "absent"), ("NEO4J_URI", "not an address")],
)
def test_a_wrong_setting_is_named(external, tmp_path, monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(ClewError, match=variable):
        Workspace(tmp_path).stats()


def test_a_second_writer_waits_and_says_so(external, tmp_path):
    with writing(first := open_store(tmp_path / "here"), print):
        second = open_store(shutil.copytree(first.folder, tmp_path / "elsewhere"))
    told, entered = threading.Event(), threading.Event()

    def write_too():
        with writing(second, lambda message: told.set()):
            entered.set()

    with writing(first, print):
        threading.Thread(target=write_too, daemon=True).start()
        assert told.wait(60)
        assert not entered.is_set()
    assert entered.wait(60)


def test_a_database_gains_the_constraints_that_it_lacks(store):
    store.write("DROP CONSTRAINT clew_unique_namedset")
    store.write("MATCH (m:Clew {id: 'clew'}) SET m._schema = 'of an earlier release'")
    prepare(store)
    assert "clew_unique_namedset" in {row["name"] for row in store.read("SHOW CONSTRAINTS")}
