"""Every piece of work that commit f5f6ea4 stored opens whole.

expected.json is what that commit read back (see make.py). When a private function changes, change
how it is called here, and never that file.
"""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path

import pytest

from clew.core import documents
from clew.core.corpus import load_corpus
from clew.core.findings import load_findings
from clew.core.payments import list_payments
from clew.core.sets import set_members
from clew.features.forage.analysis.saved import open_inquiry
from clew.features.projection.analysis.saved import open_map
from clew.features.projection.analysis.source import list_files, read_kept
from clew.loading.originals import original
from clew.loading.request import Request
from clew.storage.pairing import read_record
from graph.decisions.storage import read_decisions
from graph.model.people import Person, acting_as
from graph.read import sources
from graph.saved import bundles, findings, library, sets
from graph.saved.annotations import read_ids, read_notes
from graph.saved.links import read_links
from graph.saved.urls import read_address

HERE = Path(__file__).parent
FILES = HERE / "files"
EXPECTED = json.loads((HERE / "expected.json").read_text("utf-8"), parse_constant=lambda _: None)
ID = {one["title"]: id for id, one in EXPECTED["documents"].items()}
MET = "Ann Lee met Bo Chan at Acme Ltd."
DOCUMENTS = "MATCH (d:Document) RETURN d {.id, .title, .text, .date, .weight} AS d"
ENTITIES = """
MATCH (e:Entity) RETURN e.id AS id, e.name AS name, e.type AS type,
    COLLECT { MATCH (d:Document)-[:MENTIONS]->(e) RETURN DISTINCT d.id ORDER BY d.id } AS documents
ORDER BY id
"""


def read_by(store, name):
    with acting_as(Person(name)):
        return sorted(read_ids(store))


PIECES = {
    "documents": lambda case, store: {row["d"]["id"]: row["d"] for row in store.read(DOCUMENTS)},
    "entities": lambda case, store: store.read(ENTITIES),
    "sources": lambda case, store: {
        one.path: one.hash for one in sources.read_sources(store).values()
    },
    "decisions": lambda case, store: read_decisions(store),
    "decisions listed": lambda case, store: case.decisions().to_dict("records"),
    "links": lambda case, store: read_links(store, deleted=True),
    "links listed": lambda case, store: case.links().to_dict("records"),
    "notes": lambda case, store: {id: read_notes(store, id) for id in EXPECTED["notes"]},
    "read": lambda case, store: {name: read_by(store, name) for name in ("Robin", "Noor")},
    "findings": lambda case, store: load_findings(store),
    "deleted findings": lambda case, store: findings.read_findings(store, deleted=True),
    "sets": lambda case, store: {one: sets.read_set(store, one) for one in sets.list_sets(store)},
    "queries": lambda case, store: library.QUERIES.texts(store),
    "substrates": lambda case, store: library.LAYOUTS.texts(store),
    "kept": lambda case, store: bundles.list_kept(store),
    "maps": lambda case, store: [open_map(store, name) for name in library.MAPS.names(store)],
    "inquiries": lambda case, store: [
        open_inquiry(store, name) for name in library.INQUIRIES.names(store)
    ],
    "addresses": lambda case, store: {id: read_address(store, id) for id in EXPECTED["addresses"]},
    "metanodes": lambda case, store: case.grid("By month").metanodes.to_dict("records"),
}


def plain(value, case):
    """As JSON, with the folder that the case was made in."""
    text = json.dumps(value, default=lambda v: v.hex() if isinstance(v, bytes) else asdict(v))
    return json.loads(text.replace(str(case.path), "/tmp/case"), parse_constant=lambda _: None)


def cut(found, like):
    """`found` without the fields that later versions added."""
    if isinstance(found, dict) and isinstance(like, dict):
        return {key: cut(found[key], like[key]) for key in like if key in found}
    if isinstance(found, list) and isinstance(like, list) and len(found) == len(like):
        return list(map(cut, found, like))
    return found


def as_written(documents):
    """Format 1 rewrote the dates and amounts in a row's text. Read today, it has its cells."""
    text = json.dumps(documents)
    for label, stored, cell in [
        *(("date", "2024-03-02", "02/03/2024"), ("amount", "1200.5", "1.200,50")),
        *(("date", "2024-03-09", "09/03/2024"), ("amount", "900", "900,00")),
        *(("date", "2024-04-04", "04/04/2024"), ("amount", "300.25", "300,25")),
    ]:
        text = text.replace(f"{label}: {stored}", f"{label}: {cell}")
    return json.loads(text)


def check(case, store, piece, expected=None):
    found, expected = plain(PIECES[piece](case, store), case), expected or EXPECTED[piece]
    assert cut(found, expected) == expected, piece
    assert len(found) == len(expected), piece


@pytest.mark.parametrize("piece", EXPECTED)
def test_stored_work_reads_as_it_did(case, opened, piece):
    check(case, opened, piece)


@pytest.mark.parametrize("case", ["folder"], indirect=True)
def test_an_opened_case_is_closed_to_the_release_that_made_it(case, opened):
    assert read_record(case.path).format == 2
    assert opened.read("MATCH (m:Clew {id: 'clew'}) RETURN m.format AS format") == [{"format": 2}]


def test_originals_and_uploads_are_whole(case, opened):
    digests = set(EXPECTED["sources"].values())
    for digest in digests:
        assert hashlib.sha256(original(case.path, digest).read_bytes()).hexdigest() == digest
    for path, digest in EXPECTED["sources"].items():
        if path.startswith("/tmp/case/"):
            upload = case.path / path.removeprefix("/tmp/case/")
            assert hashlib.sha256(upload.read_bytes()).hexdigest() == digest
    [mapped] = case.path.glob("uploads/*/maps/*")
    assert mapped.read_bytes() == (FILES / "map.toml").read_bytes()
    [(path, _, request)] = sources.read_failures(opened)
    assert Request.from_json(request).paths == (path,)
    assert path.endswith("/files/broken.pdf")


@pytest.mark.parametrize("case", ["backup"], indirect=True)
def test_restored_uploads_belong_to_their_new_folder(case, opened):
    paths = [one[0] for one in (*sources.read_sources(opened), *sources.read_failures(opened))]
    paths += [quote.path for one in findings.read_findings(opened) for quote in one.quotes]
    uploads = [Path(path) for path in paths if "/uploads/" in path]
    assert len(uploads) == 5
    assert all(path.is_relative_to(case.path) and path.is_file() for path in uploads)


def test_highlights_and_sets_follow_a_revised_file(opened):
    corpus = load_corpus(opened)
    for title, quotes in {
        "meeting.txt": [MET, "Eva Müller took notes."],
        "Eva's draft": ["owns Zephyr Co", None],  # the second is not in the new version
    }.items():
        document = documents.open_document(corpus, ID[title])
        spans = [span for _, span in documents.place_notes(corpus, document)]
        assert [span and document.text.text[slice(*span)] for span in spans] == quotes
    members = [f"document:{ID[title]}" for title in ("Eva's draft", "The call about the pier")]
    assert set_members(corpus, "To read") == members


def test_sets_lead_to_their_members(case):
    found = case.cypher("MATCH (s:NamedSet)-[:HAS]->(n) RETURN s.name, coalesce(n.name, n.title)")
    assert sorted(map(tuple, found.to_numpy())) == [
        *(("Harbour firms", "Acme Marine Ltd"), ("Harbour firms", "Zephyr Co")),
        *(("Suspects", "Ann Lee"), ("Suspects", "Bo Chan")),
        *(("To read", "Eva's draft"), ("To read", "The call about the pier")),
    ]


def test_saved_views_run(case, opened):
    suspects = {
        f"document:{id}"
        for one in EXPECTED["entities"]
        if one["name"] in ("Ann Lee", "Bo Chan")
        for id in one["documents"]
    }
    whole, narrow = (set(case.project(f"Map of the {one}").items["id"]) for one in ("whole", "set"))
    assert narrow == suspects < whole
    ships = case.project("Ships")
    assert list(ships.items["name"]) == ["Gull", "Tern", "Skua", "Auk"]
    assert ships.attributes.set_index("name")["weight"]["tons"] == pytest.approx(0.7)
    tables = {one.by: read_kept(case.path, one) for one in list_files(case.path)}
    assert list(tables["unused.csv"]["length"]) == [80, 40, 20]
    unread = case.forage(inquiry="Inquiry of the set")["id"]
    assert {f"document:{id}" for id in unread} < suspects
    assert len(unread) and ID["meeting.txt"] not in set(unread)
    assert "Ann Lee" in set(case.cypher(library.QUERIES.texts(opened)["People"])["name"])


def test_search_and_the_public_schema_answer(case):
    assert list(case.search("called")["title"]) == ["The call about the pier"]
    found = case.cypher(
        """
        MATCH (e:Person)-[r:SAILS]->(s:Ship)
        RETURN [e.name, toString(r.since), s.name] AS own, COUNT { ()-[:LINKED]->() } AS links,
            COUNT { (:Chain)-[:HAS]->(:Bundle)-[:HAS]->(:Entity) } AS members,
            COUNT { ()-[:CITES]->() } AS citations
        """
    )
    assert found.to_dict("records") == [
        {"own": ["Bo Chan", "2020-05-01", "Gull"], "links": 3, "members": 7, "citations": 1}
    ]


def test_the_report_cites_the_findings(case, tmp_path):
    text = case.export(tmp_path / "report.md", title="Harbour").path.read_text("utf-8")
    for part in ("Harbour", "Ann met Bo", "Twice, it seems.", "No survey", "never surveyed"):
        assert part in text
    assert "A dead end" not in text and "dived" not in text


def test_a_reread_gives_the_same_case(case, opened):
    """The files are gone, and so is the map file of the collection "books"."""
    result = case.reread(workers=1)
    assert (result.added, result.updated, result.removed) == (0, len(EXPECTED["documents"]), 0)
    assert not result.failed
    assert not [one for one in result.warnings if "no longer known" in one]
    check(case, opened, "documents", as_written(EXPECTED["documents"]))
    row = ID["Pilings"]  # whose amount is now two characters longer
    pinned = json.dumps(EXPECTED["findings"]).replace(f'"{row}", 0, 109]', f'"{row}", 0, 111]')
    check(case, opened, "findings", json.loads(pinned))
    for piece in EXPECTED.keys() - {"documents", "findings"}:
        check(case, opened, piece)
    assert len(sources.read_failures(opened)) == 1


def test_what_was_deleted_comes_back(case, opened):
    [link] = (one["id"] for one in EXPECTED["links"] if one["deleted"])
    assert "Ian Roe" in set(case.links(restore=link)["left"])
    case.links(delete=link)
    findings.restore_finding(opened, dead := EXPECTED["deleted findings"][0]["id"])
    findings.restore_quotes(opened, EXPECTED["findings"][-1]["id"])
    quotes = {one.title: [quote.text for quote in one.quotes] for one in load_findings(opened)}
    assert quotes["A dead end"] == ["Sam Hill won"]
    assert quotes["Ann met Bo"] == [MET, "Sam Hill dived."]
    findings.delete_finding(opened, dead)


def test_map_substrate_and_decisions_files_give_what_they_gave(case, opened):
    """Last, since it writes: the entities are derived again by today's code."""
    tables = FILES / "payments.csv", FILES / "votes.csv"
    rows = case.ingest(*tables, map=FILES / "map.toml", model="none", dry_run=True)
    texts = {one["text"]: one["weight"] for one in as_written(EXPECTED["documents"]).values()}
    assert [texts[text] for text in rows["text"]] == [1200.5, 900, 300.25, None, None]
    assert list(rows["weight"][:3]) == [1200.5, 900, 300.25]
    assert [len(entities) for entities in rows["entities"]] == [2, 2, 2, 3, 3]
    metanodes = plain(case.grid(FILES / "substrate.toml").metanodes.to_dict("records"), case)
    assert cut(metanodes, EXPECTED["metanodes"]) == EXPECTED["metanodes"]

    assert case.decisions(undo=list(case.decisions()["id"])).empty
    assert {"Robert Chan", "Tom Noise"} <= set(case.entities()["name"])
    case.decisions(import_=FILES / "decisions.json")
    for piece in ("decisions listed", "entities", "links listed", "kept", "sets", "notes"):
        check(case, opened, piece)


def test_its_payments_have_their_direction(opened):
    corpus = load_corpus(opened)
    payments = list_payments(corpus).set_index("amount")
    assert payments.loc[1200.5, "payee"] == payments.loc[900, "payer"]
    assert "Harbour" in corpus.entities["name"][payments.loc[1200.5, "payer"]]
