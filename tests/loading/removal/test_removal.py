"""A removal leaves none of a collection's text, and all of what people wrote.

Neo4j's own files are searched in tests/browser/test_removal_page.py, which rebuilds the store.
"""

import json
import shutil
import zipfile
from types import SimpleNamespace

import pytest

from clew.cli import main as cli
from clew.cli.output import say
from clew.core.findings import load_findings
from clew.features.forage.analysis.saved import open_inquiry
from clew.features.grid.analysis.file import parse
from clew.features.projection.analysis.saved import open_map
from clew.loading.background import list_jobs
from clew.loading.removal import steps
from graph.db.ownership import is_own
from graph.model.errors import RefusedError
from graph.model.findings import Citation, Finding
from graph.model.quoting import GAP
from graph.model.redaction import REMOVED_QUOTE
from graph.saved import findings, library, sets
from graph.saved.bundles import list_kept
from graph.saved.links import read_links
from graph.write.removal import Intent, write_intent
from tests.support.cases import write, write_csv, write_tagged
from tests.support.planted import (
    EARLIER,
    LISTED,
    PUBLIC,
    SECRET,
    SHARED,
    plant,
    planted_in_files,
    planted_in_graph,
)

WORK = {
    *("ClewNote", "ClewTitle", "ClewLink", "ClewFinding", "ClewDecision", "ClewHidden", "Bundle"),
    *("Chain", "NamedSet", "SavedQuery", "ClewSubstrate", "ClewMap", "ClewInquiry", "ClewAddress"),
    *("ClewFailure", "Clew", "LINKED"),
}


@pytest.fixture(autouse=True)
def _no_earlier_uploads(store):
    yield
    for name in ("jobs", "uploads"):
        shutil.rmtree(store.folder / name, ignore_errors=True)


@pytest.fixture
def quoted(workspace, store, tmp_path):
    """Two findings that quote the one collection."""
    workspace.ingest(write(tmp_path / "memo.txt", SECRET), collection="leak", model="none")
    quotes = (Citation(workspace.search("paid")["id"][0], "memo.txt", SECRET),)
    return [findings.save_finding(store, Finding(title, quotes=quotes)) for title in "AB"]


def texts(store):
    return {one.id: [quote.text for quote in one.quotes] for one in load_findings(store)}


def test_every_kind_of_work_loses_the_text_and_keeps_the_rest(workspace, store, tmp_path, rebuilds):
    work = plant(workspace, store, tmp_path)
    # On a server of the user's own, a backup takes no other nodes.
    labels = store.read("MATCH (n) RETURN DISTINCT labels(n) AS labels")
    assert [row for row in labels if not any(map(is_own, row["labels"]))] == []
    store.write("MATCH (n:Document|Entity|Source) CREATE (:Theirs)-[:SEES]->(n)")
    assert planted_in_graph(store) >= WORK
    found = planted_in_files(store.folder, skip="neo4j")
    assert {path.split("/")[0] for path in found} == {"originals", "uploads", "jobs", "cache"}

    listed = workspace.remove("leak", dry_run=True)
    assert {one.id for one in listed.quoting} == {
        *(work.finding, work.picture, work.deleted),
        *(work.link, work.earlier_link, work.deleted_link),
    }
    assert (planted_in_graph(store) >= WORK, rebuilds) == (True, [])
    assert workspace.remove("leak") == listed
    assert (listed.documents, rebuilds) == (5, [store])
    assert planted_in_graph(store) == set()
    assert planted_in_files(store.folder, skip="neo4j") == set()

    pinned = {one.id: one for one in load_findings(store)}
    first, shared = pinned[work.finding], pinned[work.shared]
    assert (first.title, first.note) == ("Network: Ann Lee; [removed]", "My own words")
    assert texts(store)[first.id] == [REMOVED_QUOTE, PUBLIC, REMOVED_QUOTE, REMOVED_QUOTE]
    assert (first.dropped, first.formats, pinned[work.picture].formats) == (1, (), ())
    assert [(one.text, one.file, one.state) for one in shared.quotes] == [
        (SHARED, "firm.txt", "same")
    ]
    assert shared.formats == ("png", "svg")
    assert {one.id: (one.proof.quote, one.proof.source) for one in read_links(store)} == {
        work.link: ("", REMOVED_QUOTE),
        work.earlier_link: ("", REMOVED_QUOTE),
        work.shared_link: (SHARED, "The firm"),
    }
    notes = store.read("MATCH (n:ClewNote) RETURN n.quote AS quote, n.text AS text ORDER BY quote")
    assert [tuple(note.values()) for note in notes] == [
        (quote, "My own note") for quote in (SHARED, REMOVED_QUOTE, REMOVED_QUOTE)
    ]
    decided = workspace.decisions()
    assert sorted(decided["reason"]) == ["", "A sentence says “[removed]”.", "My own reason"]
    assert sorted(workspace.entities()["name"]) == ["Acme Ltd", "Ann Lee", "Bo Chan"]
    assert [one.text for one in open_inquiry(store, "Inquiry").steps] == [
        *("[removed-word]", "", "My own step", "", "Chan")
    ]
    assert open_map(store, "Map").scope.matching == "[removed-word] OR Chan"
    names = list(sets.list_sets(store))
    assert [name.partition(" #")[0] for name in names] == [
        *("[removed-word] [removed-word] (Grid)", "Ann Lee, [removed] and 3 more"),
        *("Around [removed]", "Night", "Others ([removed])", "Others ([removed])", "Suspects"),
    ]
    assert open_map(store, "Map").scope.sets == (names[1],)
    assert first.address["scope.sets"] == [names[1]]
    assert list(workspace.cypher(library.QUERIES.read(store, "Set").text).index) == [0]
    assert list(workspace.search("[removed-word] OR sailed")["title"]) == ["trip.txt"]
    regions = parse(library.LAYOUTS.read(store, "Ports").text).regions
    assert [one.name for one in regions] == ["[removed 2]", "Others"]
    assert list_kept(store)[0].bundles[0].left.names == ("Ann Lee", "[removed]")
    assert [(job.order.collection, job.state.status) for job in list_jobs(store.folder)] == [
        ("open", "stopped")
    ]

    # Corrections, links and bundles know their names again.
    names = {"payer": "Person", "payee": "Organization"}
    workspace.ingest(tmp_path / "leak" / "paid.csv", entity=names, model="none", workers=1)
    assert set(workspace.entities()["name"]) == {"Acme Ltd", "Ann Lee", "Bo Chan", "Vezqxa Mozqxin"}
    assert "Vezqxa Mozqxin" in set(workspace.links()["right"])
    assert list_kept(store)[0].bundles[0].left.names == ("Ann Lee", "Vezqxa Mozqxin")


def test_a_set_can_lose_the_same_name_twice(workspace, store, tmp_path):
    memo = write(tmp_path / "memo.txt", "Zoë Marsh paid.")
    for member in "ab":
        workspace.ingest(memo, collection="leak", model="none", workers=1)
        sets.save_set(store, LISTED, [member])
        workspace.remove("leak")
    assert sorted(sets.read_sets(store).values()) == [("a",), ("b",)]
    assert planted_in_graph(store) == set()


def test_a_place_that_was_set_loses_its_label(workspace, tmp_path):
    path = write_tagged(tmp_path / "s.jsonl", {"a": "Ed hid in Huatcho."}, Location=["Huatcho"])
    workspace.ingest(path, model="none", collection="gone")
    workspace.places(put="Huatcho", at="Huacho, Peru")
    workspace.remove("gone")
    assert workspace.decisions()["sentence"].tolist() == ['Put "[removed]" at geonames:3940002.']


def test_a_quotation_that_was_kept_outlasts_the_next_removal(workspace, store, tmp_path):
    names = write_csv(tmp_path / "names.csv", ["who"], ["Ann Lee"], ["Bo Chan"])
    workspace.ingest(names, entity="who:Person", model="none")
    for name, text in (("leak", SECRET), ("draft", EARLIER)):
        workspace.ingest(write(tmp_path / f"{name}.txt", text), model="none")
        evidence = {"document": workspace.search(text.split()[2])["id"][0], "quote": text}
        workspace.links(add=("Ann Lee", name, "Bo Chan"), **evidence)
    workspace.ingest(write(tmp_path / "draft.txt", "Rewritten."), model="none")
    assert [one.kept for one in workspace.remove("leak", keep_quotes=True).quoting] == [True]
    assert workspace.remove("names").quoting[0].quotes == ()
    assert [one.proof.quote for one in read_links(store)] == [SECRET, EARLIER]


def test_a_quotation_with_a_gap_stays_only_if_all_its_parts_do(workspace, store, tmp_path):
    known = "The ship left Hull. It was a dull day. The tin was sold."
    workspace.ingest(write(tmp_path / "news.txt", known), collection="open", model="none")
    workspace.ingest(
        write(tmp_path / "memo.txt", f"{known} {SECRET}"), collection="leak", model="none"
    )
    memo = workspace.search("paid")["id"][0]
    secret, public = (f"The ship left Hull. {GAP} {end}" for end in (SECRET, "The tin was sold."))
    cited = [(memo, secret), ("", secret), ("", public)]  # a query's row names no document
    quotes = tuple(Citation(document, "memo.txt", text) for document, text in cited)
    finding = findings.save_finding(store, Finding("Gaps", quotes=quotes))
    workspace.remove("leak")
    assert texts(store) == {finding: [REMOVED_QUOTE, REMOVED_QUOTE, public]}
    assert planted_in_graph(store) == set()


def test_a_removal_that_breaks_off_is_finished_on_the_next_use(
    workspace, store, quoted, monkeypatch, rebuilds
):
    def die(*_):
        raise KeyboardInterrupt

    # Each use gets one step further.
    for use, stage in enumerate(("apply_edit", "drop_sources", "resolve", "rebuild_store")):
        with monkeypatch.context() as patch:
            patch.setattr(f"clew.loading.removal.steps.{stage}", die)
            with pytest.raises(KeyboardInterrupt):
                workspace.stats() if use else workspace.remove("leak", keep_quotes=quoted[:1])
    assert workspace.search("paid").empty
    assert texts(store) == {quoted[0]: [SECRET], quoted[1]: [REMOVED_QUOTE]}
    assert (rebuilds, list((store.folder / "originals").glob("*/*"))) == ([store], [])


def test_rows_that_the_collection_overwrote_are_reported_and_come_back(workspace, store, tmp_path):
    def load(name, text):
        path = write_csv(tmp_path / f"{name}.csv", ["id", "said"], ["1", text])
        workspace.ingest(path, table="calls", id="id", model="none")

    load("open", PUBLIC)
    load("leak", SECRET)
    assert "Rows of open.csv" in workspace.remove("leak").warnings[-1]
    load("open", PUBLIC)
    assert planted_in_graph(store) == set()


def test_an_unknown_id_removes_nothing(workspace, quoted):
    with pytest.raises(RefusedError, match="Nothing was removed"):
        workspace.remove("leak", keep_quotes=["typo"])
    assert len(workspace.search("paid")) == 1


def test_the_command_lists_and_asks(store, quoted, monkeypatch, capsys):
    command = ["remove", "leak", "-w", str(store.folder)]
    assert cli.run([*command, "--dry-run", "--json", "--keep", quoted[1]]) == 0
    listed = json.loads(capsys.readouterr().out)["quoting"]
    assert {one["id"]: one["kept"] for one in listed} == {quoted[0]: False, quoted[1]: True}

    answers = iter(["some", "y", "n"])
    monkeypatch.setattr("sys.stdin", SimpleNamespace(isatty=lambda: True))
    monkeypatch.setattr(
        "click.termui.visible_prompt_func", lambda asked: say(asked) or next(answers)
    )
    assert cli.run(command) == 0
    said = capsys.readouterr().err
    assert said.index(SECRET) < said.index("Which of them") < said.index(steps.ELSEWHERE)
    assert texts(store) == {min(quoted): [SECRET], max(quoted): [REMOVED_QUOTE]}


def test_on_a_server_of_ones_own_the_result_says_what_may_remain(
    store, quoted, monkeypatch, rebuilds
):
    monkeypatch.setattr(store, "private", False)
    assert steps.OWN_SERVER in steps.remove(store, "leak", print).warnings
    assert (rebuilds, list(texts(store).values())) == ([], [[REMOVED_QUOTE]] * 2)


def test_a_file_of_the_users_own_in_uploads_stays(workspace, store):
    own = write(store.folder / "uploads/scans/memo.txt", SECRET)
    workspace.ingest(own, collection="leak", model="none")
    workspace.remove("leak")
    assert own.read_text() == SECRET


@pytest.mark.parametrize("waiter", ["backup", "load"])
def test_whoever_waited_for_a_removal_that_died_finishes_it_first(
    workspace, store, quoted, tmp_path, monkeypatch, waiter
):
    admit = store.admit

    def after_the_death(store):
        write_intent(store, Intent("leak"))
        admit(store)

    with monkeypatch.context() as patch:
        patch.setattr(store, "admit", after_the_death)
        if waiter == "load":
            workspace.ingest(write(tmp_path / "new.txt", PUBLIC), collection="leak", model="none")
        else:
            with zipfile.ZipFile(workspace.backup(tmp_path / "a.clew").path) as archive:
                assert not [name for name in archive.namelist() if b"brizqx" in archive.read(name)]
    assert workspace.stats().documents == (waiter == "load")
