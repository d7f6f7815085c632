"""A case with words that only its collection "leak" has, copied into every kind of work."""

import io
import json
import re
import shutil
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pyarrow.parquet as pq

from clew.core import corrections, documents, links
from clew.core.citations import Passage, citations, name_members
from clew.core.corpus import load_corpus
from clew.core.excerpts import take_passage
from clew.core.scope import Scope
from clew.features.forage.analysis import saved as inquiries
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.projection.analysis import saved as maps
from clew.features.projection.analysis.source import TableSource
from clew.features.projection.analysis.steps import MapStep as Move
from clew.loading import uploads
from clew.loading.background import record
from clew.loading.request import Request
from graph.model.findings import Citation, Finding
from graph.saved import bundles, findings, library, sets, urls
from tests.support.cases import write, write_csv

# Parts of the planted words, long enough not to turn up by chance among packed bytes.
_PLANTED = re.compile(
    b"vezqxa|mozqxi|brizqx|olzqxe|tazqxi|nuzqxe|kuzqxo|hazqxe|upzqxl|cozqxl|cozqxp|mezqxm|brzqxo"
    b"|marsh paid",
    re.IGNORECASE,
)
SECRET = "Ann Lee paid Vezqxa Mozqxin for the brizqxet at night."
EARLIER = "Ann Lee hid the olzqxend in a drawer."
SHARED = "Ann Lee and Bo Chan run Acme Ltd."
PUBLIC = "Bo Chan sailed with Robert Chan."
LOCKED = "Zoë Marsh paid"  # in a PDF that needs a password
LISTED = "Ann Lee, marsh paid and 3 more"  # as the Matrix names a cluster
SVG = '<svg xmlns="http://www.w3.org/2000/svg"><style>.a {{}}</style><text>{}</text></svg>'
SUBSTRATE = """
nodes = "documents"
[[regions]]
name = "Kuzqxov"
where = { cozqxlumn = ["Kuzqxov", "Hazqxen"] }
[[regions]]
name = "Others"
"""


def plant(workspace, store, inputs):
    """Returns the ids of the work."""
    _load(workspace, store, inputs)
    corpus = load_corpus(store)
    rows = store.read("MATCH (d:Document) RETURN d.id AS id, d.text AS text")
    id = dict(zip(corpus.entities["name"], corpus.entities["id"], strict=True))

    def span(quote):
        row = next(row for row in rows if quote in row["text"])
        return row["id"], (start := row["text"].index(quote)), start + len(quote)

    def opened(quote):
        document, start, end = span(quote)
        return corpus, documents.open_document(corpus, document), start, end

    def link(left, kind, right, quote):
        return links.record_link(
            store, id[left], kind, id[right], passage=take_passage(*opened(quote))
        ).id

    def pin(title, *quotes, **fields):
        cited = (
            citations(store, [Passage(*span(one))])[0] if isinstance(one, str) else one
            for one in quotes
        )
        return findings.save_finding(store, Finding(title, quotes=tuple(cited), **fields))

    for quote in (SECRET, EARLIER, SHARED):
        documents.write_note(corpus, documents.highlight(*opened(quote)), "My own note")
    documents.highlight(*opened("Ann Lee paid"))  # only its surroundings are secret
    documents.highlight(*opened(LOCKED))
    documents.rename(corpus, span(SECRET)[0], "About Vezqxa Mozqxin")
    documents.rename(corpus, span(SHARED)[0], "The firm")

    work = SimpleNamespace(secret=span(SECRET)[0])
    work.link = link("Ann Lee", "pays", "Vezqxa Mozqxin", SECRET)
    work.earlier_link = link("Ann Lee", "owns", "Acme Ltd", EARLIER)
    work.shared_link = link("Bo Chan", "runs", "Acme Ltd", SHARED)
    work.deleted_link = link("Bo Chan", "pays", "Vezqxa Mozqxin", SECRET)
    links.set_deleted(store, work.deleted_link, True)

    highlight = InquiryStep.highlight(work.secret, SECRET)
    value = "attribute:cozqxlumn=Kuzqxov"
    work.finding = pin(
        "Network: Ann Lee; Vezqxa Mozqxin",
        *(SECRET, PUBLIC, LOCKED, EARLIER, Citation("", "Row 1", "name: Tazqxis Ltd")),
        note="My own words",
        png=b"a picture of the brizqxet",
        svg=SVG.format("Vezqxa Mozqxin"),
        entities=name_members(corpus, [id["Ann Lee"], id["Vezqxa Mozqxin"], value]),
        address={"scope.matching": ["brizqxet"], "forage.steps": [json.dumps(highlight)]}
        | {"scope.sets": [LISTED], "network.group": [sets.SET + LISTED]},
        scope=f"Search: brizqxet; Set: {LISTED}",
        method="Reason: A sentence says “for the brizqxet”.",
    )
    findings.drop_quote(store, work.finding, citations(store, [Passage(*span(LOCKED))])[0].id)
    work.picture = pin("Only a picture", png=b"Vezqxa", svg=SVG.format("Vezqxa Mozq…"))
    work.deleted = pin("A dead end", SECRET)
    findings.delete_finding(store, work.deleted)
    work.shared = pin("The firm", SHARED, png=b"Ann", svg=SVG.format("Ann Lee"))

    people = ("Ann Lee", "Vezqxa Mozqxin")
    left = bundles.KeptSide("Person", tuple(map(id.get, people)), people, ("Person",) * 2)
    firm = bundles.KeptSide("Organization", (id["Acme Ltd"],), ("Acme Ltd",), ("Organization",))
    values = bundles.KeptSide("attribute:cozqxlumn", (value,), ("Kuzqxov",), ("cozqxlumn",))
    bundles.keep(store, [bundles.KeptBundle(left, firm), bundles.KeptBundle(firm, values)])
    sets.save_set(store, "Suspects", [id["Ann Lee"], value, "phrase:brizqxet"])
    for name in (LISTED, "Others (Kuzqxov)", "Others (Hazqxen)", "Vezqxa Mozq… (Grid)", "Night"):
        sets.save_set(store, name, [id["Ann Lee"]])
    sets.save_set(store, "Around Vezqxa Mozqxin", [id["Ann Lee"]])
    library.QUERIES.save(store, "Set", f"MATCH (s:NamedSet {{name: '{LISTED}'}}) RETURN s")
    urls.keep_address(store, json.dumps({"scope.sets": [LISTED]}))
    library.QUERIES.save(store, "Her", "MATCH (p:Person {name: 'Vezqxa Mozqxin'}) RETURN p")
    library.LAYOUTS.save(store, "Ports", SUBSTRATE)
    scope = Scope(matching="brizqxet OR Chan", where=(("cozqxlumn", "Kuzqxov"),), sets=(LISTED,))
    moves = (Move.slide("attributes", value, 0.5), Move.recluster(2))
    table = TableSource("records", ignore=("cozqxlumn",))
    maps.save_map(store, maps.SavedMap("Map", table, scope, "clusters", moves, "cozqxlumn"))
    steps = (
        *(InquiryStep.search("brizqxet"), highlight, InquiryStep.note(work.secret, "My own step")),
        *(InquiryStep("pin", "terms", ("word:brizqxet",)), InquiryStep.search("Chan")),
    )
    inquiries.save_inquiry(store, inquiries.SavedInquiry("Inquiry", Scope(), steps))
    urls.keep_address(store, json.dumps({"search.query": ["brizqxet"]}))

    with corrections.batch(store):
        reason = "A sentence says “paid Vezqxa Mozqxin for the brizqxet”."
        corrections.merge(store, [id["Bo Chan"], id["Robert Chan"]], reason=reason)
        firms = [id["Acme Ltd"], id["Tazqxis Ltd"]]
        corrections.merge(store, firms, name="Tazqxis Ltd", reason="My own reason")
        corrections.hide(store, id["Nuzqxel Ray"])
    workspace.correct("add", "brizqxet", type="Thing")

    write(inputs / "leak" / "mezqxmo.txt", f"{SECRET}\n\nNothing more.")
    workspace.ingest(inputs / "leak" / "mezqxmo.txt", collection="leak", model="none", workers=1)
    workspace.entities()  # fills the cache
    return work


def _load(workspace, store, inputs):
    def load(path, collection, **options):
        return workspace.ingest(path, collection=collection, model="none", workers=1, **options)

    head, names = ["payer", "payee"], {"payer": "Person", "payee": "Organization"}
    rows = [[name, "Acme Ltd"] for name in ("Ann Lee", "Bo Chan", "Robert Chan")]
    write_csv(inputs / "open" / "staff.csv", head, *rows)
    write(inputs / "open" / "firm.txt", SHARED)
    write(inputs / "open" / "trip.txt", PUBLIC)
    load(inputs / "open", "open", entity=names)

    leak = inputs / "leak"
    rows = [["Vezqxa Mozqxin", "Tazqxis Ltd", "Kuzqxov"], ["Nuzqxel Ray", "Acme Ltd", "Hazqxen"]]
    write_csv(leak / "paid.csv", [*head, "cozqxlumn"], *rows)
    write(leak / "mezqxmo.txt", f"{SECRET}\n\n{EARLIER}")
    write(leak / "cozqxpy.txt", SHARED)
    write(leak / "brzqxoken.pdf", "%PDF-1.7 and no more")
    shutil.copy(Path(__file__).parents[1] / "ingest/formats/samples/locked.pdf", leak)
    staging = uploads.Staging(store.folder)
    staged = staging.add("letter.txt", io.BytesIO(b"The upzqxload came by hand."))
    placed = uploads.place(store.folder, "leak", [staged])
    staging.close()
    write(store.folder / "uploads/staging/tmp_killed_/1/letter.txt", placed[0].read_text())
    assert len(load([leak, *placed], "leak", entity=names, password="quay").failed) == 1

    for number, collection in enumerate(("leak", "open")):
        home = store.folder / "jobs" / str(number)
        write(home / record.ALIVE, "")
        write(home / record.LOG, f"A fault in {SECRET}")
        request = Request((str(inputs / collection),), collection).to_json()
        record.save(home / record.ORDER, record.Order("load", collection, (request,)))
        record.save(home / record.STATE, record.State("stopped", messages=["Vezqxa may be two"]))


def planted_in_graph(store):
    """The labels of the nodes, and the types of the relationships, that hold a planted word."""
    rows = store.read("MATCH (n) RETURN labels(n) AS labels, properties(n) AS held")
    rows += store.read("MATCH ()-[r]->() RETURN [type(r)] AS labels, properties(r) AS held")
    return {label for row in rows if is_planted(repr(row), b"") for label in row["labels"] or [""]}


def planted_in_files(top, *, skip=None):
    """The files, by their paths from `top`, whose name or content holds one."""
    paths = (path.relative_to(top) for path in top.rglob("*") if path.is_file())
    return {
        str(path)
        for path in paths
        if path.parts[0] != skip and is_planted(str(path), (top / path).read_bytes())
    }


def is_planted(name, data):
    if data.startswith(b"PAR1"):
        data += repr(pq.read_table(io.BytesIO(data)).to_pydict()).encode()
    elif data.startswith(b"PK\3\4"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return any(is_planted(one, archive.read(one)) for one in archive.namelist())
    return bool(_PLANTED.search(name.encode() + data.replace(b"\0", b"")))  # also as UTF-16
