"""The private store is copied to fresh files while others use it."""

from concurrent.futures import ThreadPoolExecutor

from clew.storage.stores import rebuild_store
from graph.db.lock import writing
from graph.db.schema import read_marker
from graph.dump import writer
from graph.server import home as files
from graph.server import lifecycle
from tests.support.database import dump

SECRET = "quetzalcoatlus"


def holders(home):
    paths = (path for path in home.rglob("*") if path.is_file())
    return [path for path in paths if SECRET.encode() in path.read_bytes()]


def test_a_rebuild_keeps_all_but_what_was_deleted(spare, monkeypatch):
    home = spare.folder / "neo4j"
    spare.write("CREATE CONSTRAINT mine IF NOT EXISTS FOR (s:Ship) REQUIRE s.name IS UNIQUE")
    spare.write("CREATE INDEX tons IF NOT EXISTS FOR (s:Ship) ON (s.tons)")
    spare.write(
        """
        CREATE (:Document {id: 'gone', text: $text, _search: $text}),
               (:Document {id: 'kept', _search: 'gull'})<-[:IN {page: 2}]-(:Ship {name: 'Gull'})
        """,
        text=f"A long enough text, é, that names the {SECRET} once. " * 3,
    )
    spare.write("MATCH (d:Document {id: 'gone'}) DELETE d")
    assert holders(home)
    before, marker, saved = dump(spare), read_marker(spare), []

    def use_then_commit(*arguments, commit=writer.commit):
        assert dump(spare) == before
        saved.append(pool.submit(spare.write, "CREATE (:ClewNote {id: 'typed meanwhile'})"))
        commit(*arguments)

    def die_once_decided(home, settle=lifecycle._settle_replacement):
        if (home / files.SUCCESSOR).exists() and not skipped:
            return skipped.append(home)
        return settle(home)

    skipped = []
    monkeypatch.setattr(writer, "commit", use_then_commit)
    monkeypatch.setattr(lifecycle, "_settle_replacement", die_once_decided)
    with ThreadPoolExecutor() as pool, writing(spare, print):
        rebuild_store(spare, print)
    saved[0].result()

    assert skipped
    assert (dump(spare), read_marker(spare)) == (before, marker)
    assert holders(home) == []
    assert spare.read("MATCH (n:ClewNote) RETURN n.id AS id") == [{"id": "typed meanwhile"}]
    found = (
        "CALL db.index.fulltext.queryNodes('clew_search', 'gull') YIELD node RETURN node.id AS id"
    )
    assert spare.read(found) == [{"id": "kept"}]
    spare.write("DROP CONSTRAINT mine")
    spare.write("DROP INDEX tons")
