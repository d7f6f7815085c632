"""Makes the files beside it: an invented case with every kind of people's work, and its backup.

It uses the private modules of commit f5f6ea4, so run it with that commit's Python, from its root:

    .venv/bin/python /path/to/tests/released/make.py

What it made is what users hold, so never make it again to get a test to pass.
"""

import io
import json
import os
import shutil
import tarfile
import time
from dataclasses import asdict
from pathlib import Path

from clew.analysis import links, reading
from clew.analysis.corpus import load_corpus
from clew.analysis.findings.checking import load_findings
from clew.analysis.findings.citing import Passage, citations, name_members
from clew.analysis.foraging import saved as inquiries
from clew.analysis.foraging.steps import Step
from clew.analysis.matrix.clusters import keep_cluster
from clew.analysis.projection import saved as maps
from clew.analysis.projection import steps as moves
from clew.analysis.projection.source import TableSource
from clew.analysis.scope import Scope
from clew.jobs import uploads
from clew.jobs.request import Request
from clew.projecting import upload_table
from clew.stores import open_store
from graph.links import read_links
from mining.foraging.options import Options
from PIL import Image

from clew import Workspace, background
from graph import addresses, findings, kept, named, queries, sets, sources, substrates
from graph import reading as marks
from graph.decisions.storage import read_decisions
from graph.model.findings import Citation, Finding
from graph.model.people import Person, acting_as

HERE = Path(__file__).resolve().parent
CASE, INPUT = Path("/tmp/case"), Path("/tmp/case-files")
MET = "Ann Lee met Bo Chan at Acme Ltd."
TEXTS = {
    "meeting.txt": f"Meeting\n\n{MET} They spoke of the grey ledger. 😀 Eva Müller took notes.",
    "call.txt": "The call\n\nBo Chan called Zephyr Co on 3 March 2024. Robert Chan signed for it.",
    "survey.txt": "The survey\n\nAnn Lee and Bo Chan hired Acme Ltd and Zephyr Co. Sam Hill dived.",
    "regatta.txt": "The regatta\n\nSam Hill won the regatta in Marigold. Tom Noise sold tickets.",
    "draft.txt": "A draft\n\nEva Müller owns Zephyr Co. She paid in cash. Ian Roe saw nothing.",
}
REVISED = "A draft\n\nSecond version. Eva Müller owns Zephyr Co. Ian Roe saw nothing."
NAMES = {
    "Person": [
        *("Ann Lee", "Bo Chan", "Robert Chan", "Eva Müller", "Sam Hill", "Tom Noise", "Ian Roe"),
        "Marigold",
    ],
    "Organization": ["Acme Ltd", "Zephyr Co"],
}
SCOPES = {"whole": Scope(), "set": Scope(sets=("Suspects",))}


def load(case):
    (INPUT / "reports").mkdir(parents=True)
    for name, text in TEXTS.items():
        (INPUT / "reports" / name).write_text(text, "utf-8")
    for type, names in NAMES.items():
        (INPUT / f"{type}.txt").write_text("\n".join(names), "utf-8")
        case.ingest(INPUT / f"{type}.txt", collection="lists", watch=type, model="none")
    load_reports(case)
    shutil.copytree(HERE / "files", INPUT, dirs_exist_ok=True)
    tables = INPUT / "payments.csv", INPUT / "votes.csv"
    case.ingest(*tables, collection="books", map=INPUT / "map.toml", model="none")
    upload("letter.txt", b"A letter\n\nThe pier was never surveyed.")
    upload("letter.txt", b"Another letter\n\nThe pier was surveyed twice.")  # both are kept
    upload("broken.pdf", b"%PDF-1.7 and no more")
    mapped = uploads.keep_map(CASE, "uploaded", (INPUT / "map.toml").read_text("utf-8"))
    votes = b"seat,first,last,party,email,V1,V2\n3,Kim,Oak,Blue,kim@example.org,1,1\n"
    upload("votes.csv", votes, map=str(mapped))


def load_reports(case):
    case.ingest(INPUT / "reports", collection="reports", model="none")


def upload(name, data, **options):
    """As the Load page does."""
    staging = uploads.Staging(CASE)
    [path] = uploads.place(CASE, "uploaded", [staging.add(name, io.BytesIO(data))])
    staging.close()
    request = Request((str(path),), "uploaded", model=None, options=options)
    background.start(CASE, background.Order("load", "uploaded", (request.to_json(),)))
    while any(job.state.active for job in background.list_jobs(CASE)):
        time.sleep(0.1)


def decide(case, doc):
    case.correct("merge", "Bo Chan", "Robert Chan", reason="One signature")
    case.correct("split", "Sam Hill", document=doc["regatta"], name="Sam Hill (rower)")
    case.correct("rename", "Acme Ltd", name="Acme Marine Ltd")
    case.correct("retype", "Marigold", type="Vessel")
    case.correct("hide", "Tom Noise")
    case.correct("add", "grey ledger", type="Thing")
    with acting_as(Person("Noor")):
        case.correct("different", "Ann Lee", "Eva Müller")
    for wrong in (("merge", "Ann Lee", "Ian Roe"), ("hide", "Ian Roe")):
        case.correct(*wrong)
        case.decisions(undo="last")


def read(store, doc):
    corpus = load_corpus(store)

    def highlight(name, quote):
        document = reading.open_document(corpus, doc[name])
        start = document.text.text.index(quote)
        return reading.highlight(corpus, document, start, start + len(quote))

    note = highlight("meeting", MET)
    reading.write_note(corpus, note, "Who is he?")
    highlight("meeting", "Eva Müller took notes.")  # past a character outside the BMP
    reading.write_note(corpus, highlight("draft", "owns Zephyr Co"), "Since when?")
    reading.write_note(corpus, highlight("draft", "She paid in cash."), "How much?")
    reading.rename(corpus, doc["call"], "The call about the pier")
    reading.rename(corpus, doc["draft"], "Eva's draft")
    marks.mark_read(store, [doc["meeting"], doc["draft"], doc["survey"]], True)
    marks.mark_read(store, [doc["survey"]], False)
    with acting_as(Person("Noor")):
        reading.write_note(corpus, note, "Who is he?\nThe *buyer*.", was="Who is he?")
        marks.mark_read(store, [doc["call"]], True)


def link(case, store, doc, id):
    evidence = {"document": doc["meeting"], "quote": MET}
    case.links(
        add=("Ann Lee", "owns", "Acme Marine Ltd"), since="2020", until="2024-06", **evidence
    )
    evidence = {"document": doc["draft"], "quote": "Eva Müller owns Zephyr Co."}
    case.links(add=("Eva Müller", "owns", "Zephyr Co"), **evidence)
    first = links.record_link(store, id["Bo Chan"], "pays", id["Ann Lee"])
    with acting_as(Person("Noor")):
        links.record_link(store, id["Bo Chan"], "nephew of", id["Ann Lee"], replacing=first)
    links.set_deleted(
        store, links.record_link(store, id["Ian Roe"], "pays", id["Bo Chan"]).id, True
    )


def save_views(case, store, doc, id):
    people, firms = [id["Ann Lee"], id["Bo Chan"]], [id["Acme Marine Ltd"], id["Zephyr Co"]]
    sets.save_set(store, "Suspects", people)
    sets.save_set(store, "To read", [f"document:{doc['draft']}", f"document:{doc['call']}"])
    keep_cluster(load_corpus(store), firms, "Harbour firms")
    queries.save_query(store, "People", "MATCH (p:Person) RETURN p.name")
    queries.save_query(store, "People", "MATCH (p:Person)\nRETURN p.name AS name", replace=True)
    substrates.save_substrate(store, "By month", (INPUT / "substrate.toml").read_text("utf-8"))

    left = kept.KeptSide("Person", tuple(people), ("Ann Lee", "Bo Chan"), ("Person",) * 2)
    names = ("Acme Marine Ltd", "Zephyr Co")
    right = kept.KeptSide("Organization", tuple(firms), names, ("Organization",) * 2)
    eva = kept.KeptSide("Person", (id["Eva Müller"],), ("Eva Müller",), ("Person",))
    kept.keep(store, [kept.KeptBundle(left, right)])
    chain = kept.keep(
        store, [kept.KeptBundle(left, right), kept.KeptBundle(right, eva, "document")]
    )
    kept.rename_kept(store, chain, "Ann to Eva")

    ships = b"ship,tons,crew\nGull,1,9\nTern,2,3\nSkua,4,5\nAuk,8,4\n"
    source = upload_table(CASE, "ships.csv", ships)
    (INPUT / "ships.csv").write_bytes(ships)
    together = ["Gull,Tern", "Skua,Auk"]
    case.project(INPUT / "ships.csv", together=together, weight="tons=0.7", save="Ships")
    assert maps.open_map(store, "Ships").source == source
    upload_table(CASE, "unused.csv", b"pier,length,age\nNorth,80,3\nSouth,40,9\nOld,20,70\n")
    for name, scope in SCOPES.items():
        case.project("entities", set=scope.sets, mode="clusters", save="Passing", replace=True)
        items = list(case.project("Passing").items["id"])
        steps = (
            moves.Step.drag("items", {items[0]: (0.1, 0.2), items[1]: (0.9, 0.8)}, [items[2]]),
            moves.Step.recluster(2),
            moves.Step.regroup(items[0], items[1]),
        )
        table = TableSource.parse(maps.open_map(store, "Passing").source.key)
        maps.save_map(store, maps.SavedMap(f"Map of the {name}", table, scope, "clusters", steps))
        steps = (
            Step.search("Bo Chan"),
            Step.seed([doc["survey"]], source="Search"),
            Step.mark(doc["meeting"], True),
            Step.mark(doc["call"], False),
            Step.read(doc["meeting"]),
            Step.highlight(doc["meeting"], MET),
            Step.note(doc["meeting"], "Follow the ledger"),
            Step.slide("terms", id["Ann Lee"], 0.9),
            Step("pin", "terms", (id["Bo Chan"],)),
            Step.configure(amount=3),
            Step.more(2),
        )
        saved = inquiries.SavedInquiry(f"Inquiry of the {name}", scope, steps, Options(amount=4))
        inquiries.save_inquiry(store, saved)
    named.delete_text(store, "ClewMap", "Passing")


def pin(store, doc, id):
    picture = io.BytesIO()
    Image.new("RGB", (4, 3), "teal").save(picture, "PNG")

    def cite(name, quote):
        start = TEXTS[f"{name}.txt"].index(quote)
        return citations(store, [Passage(doc[name], start, start + len(quote), ((0, 3),))])

    def save(title, **fields):
        return findings.save_finding(store, Finding(title, **fields))

    first = save(
        "Ann met Bo",
        note="Twice, it seems.",
        png=picture.getvalue(),
        svg='<svg xmlns="http://www.w3.org/2000/svg"><text>Ann</text></svg>',
        entities=name_members(load_corpus(store), [id["Ann Lee"], id["Bo Chan"]]),
        quotes=(*cite("meeting", MET), *cite("survey", "Sam Hill dived.")),
        page="network",
        view="Network",
        address={
            "scope.sets": ["Suspects"],
            "network.between": [id["Ann Lee"], id["Bo Chan"]],
            "network.v": ["1"],
        },
        scope="Set Suspects",
        method="Shortest paths.\nBy shared documents.",
        group="People",
    )
    findings.drop_quote(store, first, cite("survey", "Sam Hill dived.")[0].id)
    with acting_as(Person("Noor")):
        findings.set_status(store, first, "confirmed")
    quotes = (*cite("draft", "Eva Müller owns Zephyr Co."), *cite("draft", "She paid in cash."))
    save("Eva's firm", quotes=quotes, page="reader", view="Reader", group="Money")
    quotes = (
        *citations(store, [doc["letter"], doc["row"]]),
        Citation("", "Row 1", "name: Bo Chan"),
    )
    save("No survey", quotes=quotes, page="query", view="Query", status="ruled out", group="Money")
    findings.move_group(store, "Money", -1)
    findings.delete_finding(store, save("A dead end", quotes=cite("regatta", "Sam Hill won")))


def describe(case, store, address):
    """What this release reads back."""
    documents = {row["id"]: row for row in store.read(DOCUMENTS)}
    with acting_as(Person("Noor")):
        read_by_noor = marks.read_ids(store)
    return {
        "documents": documents,
        "entities": store.read(ENTITIES),
        "sources": {path: one.hash for path, one in sources.read_sources(store).items()},
        "decisions": read_decisions(store),
        "decisions listed": case.decisions().to_dict("records"),
        "links": read_links(store, deleted=True),
        "links listed": case.links().to_dict("records"),
        "notes": {id: notes for id in documents if (notes := marks.read_notes(store, id))},
        "read": {"Robin": sorted(marks.read_ids(store)), "Noor": sorted(read_by_noor)},
        "findings": load_findings(store),
        "deleted findings": findings.read_findings(store, deleted=True),
        "sets": {name: sets.read_set(store, name) for name in sets.list_sets(store)},
        "queries": queries.list_queries(store),
        "substrates": substrates.list_substrates(store),
        "kept": kept.list_kept(store),
        "maps": [maps.open_map(store, name) for name in maps.list_maps(store)],
        "inquiries": [
            inquiries.open_inquiry(store, name) for name in named.list_names(store, "ClewInquiry")
        ],
        "addresses": {address: addresses.read_address(store, address)},
        "metanodes": case.grid("By month").metanodes.to_dict("records"),
    }


DOCUMENTS = """
MATCH (d:Document) RETURN d.id AS id, d.title AS title, d.text AS text, d.date AS date,
    d.weight AS weight ORDER BY id
"""
ENTITIES = """
MATCH (e:Entity) RETURN e.id AS id, e.name AS name, e.type AS type,
    COLLECT { MATCH (d:Document)-[:MENTIONS]->(e) RETURN DISTINCT d.id ORDER BY d.id } AS documents
ORDER BY id
"""


def pack(member):
    """The logs tell of the machine, and so do the files' owners."""
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return None if member.name.startswith("case/neo4j/logs/") else member


def main():
    os.environ["CLEW_USER"] = "Robin"
    os.umask(0o022)
    CASE.mkdir()  # by the user, so that others can read it
    case, store = Workspace(CASE), open_store(CASE)
    try:
        load(case)
        texts = {row["text"]: row["id"] for row in store.read(DOCUMENTS)}
        starts = {name[:-4]: text for name, text in TEXTS.items()}
        starts |= {"letter": "never surveyed", "row": "Pilings"}
        doc = {key: next(id for t, id in texts.items() if s in t) for key, s in starts.items()}
        decide(case, doc)
        id = {row["name"]: row["id"] for row in store.read(ENTITIES)}
        read(store, doc)
        link(case, store, doc, id)
        save_views(case, store, doc, id)
        pin(store, doc, id)
        address = addresses.keep_address(store, json.dumps({"search.names": ["Ann Lee\nBo Chan"]}))
        store.write(
            "MATCH (e:Person {name: 'Bo Chan'}) "
            "CREATE (e)-[:SAILS {since: date('2020-05-01')}]->(:Ship {name: 'Gull'})"
        )
        (INPUT / "reports" / "draft.txt").write_text(REVISED, "utf-8")
        load_reports(case)

        def plain(value):
            return value.hex() if isinstance(value, bytes) else asdict(value)

        found = describe(case, store, address)
        text = json.dumps(found, default=plain, ensure_ascii=False, indent=1)
        (HERE / "expected.json").write_text(text + "\n", "utf-8")
        case.decisions(export=HERE / "files" / "decisions.json")
        case.backup(HERE / "case.clew")
    finally:
        case.stop()
    with tarfile.open(HERE / "case.tar.xz", "w:xz") as archive:
        archive.add(CASE, "case", filter=pack)
    shutil.rmtree(CASE)
    shutil.rmtree(INPUT)


if __name__ == "__main__":
    main()
