"""A viewer cannot write, work names its author, and two editors at once lose nothing."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from clew import Workspace
from clew.core import corrections
from clew.core.corpus import load_corpus
from clew.core.links import find_link, record_link, set_deleted
from clew.core.scope import Scope
from clew.exports import tables
from clew.exports.report import render_report
from clew.features.projection.analysis import api
from clew.features.projection.analysis.source import TableSource
from clew.storage import cases
from graph.model.errors import RefusedError
from graph.model.findings import Finding
from graph.model.people import Person, acting_as
from graph.saved import annotations, findings, library, sets
from graph.saved.links import save_link
from graph.saved.urls import keep_address, read_address
from tests.support.cases import write_tagged
from tests.support.database import empty

ANN, BEN, VIC = Person("ann"), Person("ben"), Person("vic", may_edit=False)
PEOPLE = ["Ann Lee", "Bo Chan", "Cy Diaz", "Di Egan"]


@pytest.fixture(scope="module")
def corpus(served_store, tmp_path_factory):
    """One case for the module. Each test uses names of its own in it."""
    empty(served_store)
    texts = {"One": "Ann Lee met Bo Chan.", "Two": "Cy Diaz paid Di Egan."}
    file = write_tagged(tmp_path_factory.mktemp("team") / "memos.jsonl", texts, Person=PEOPLE)
    Workspace(served_store.folder).ingest(file, model="none", workers=1)
    return load_corpus(served_store)


@pytest.fixture
def store(corpus):
    return corpus.store


@pytest.fixture
def ids(corpus):
    """Of the entities and documents, by name and title."""
    names = [*corpus.entities["name"], *corpus.documents["title"]]
    return dict(zip(names, [*corpus.entities["id"], *corpus.documents["id"]], strict=True))


def by(person, work, *args, **options):
    with acting_as(person):
        return work(*args, **options)


def at_once(work, people=(ANN, BEN)):
    """Each person's result or refusal, from threads that start together."""
    start = threading.Barrier(len(people))

    def one(person):
        start.wait()
        try:
            return by(person, work, person.name)
        except RefusedError as error:
            return error

    with ThreadPoolExecutor(len(people)) as threads:
        return list(threads.map(one, people))


def winner(outcomes):
    """Of Ann and Ben, the one who was not refused, and what the other was told."""
    (refusal,) = (one for one in outcomes if isinstance(one, RefusedError))
    return ("ben" if outcomes[0] is refusal else "ann"), str(refusal)


def new_note(store, document):
    id = annotations.new_note_id()
    by(ANN, annotations.save_note, store, annotations.Note(id, document, 0, "Ann", "", " Lee"))
    return id


def note_of(store, document, id):
    return next(one for one in annotations.read_notes(store, document) if one.id == id)


def finding_of(store, id):
    return next(one for one in findings.read_findings(store) if one.id == id)


def test_a_viewer_changes_nothing(store, ids):
    everything = "MATCH (n) RETURN properties(n) AS held ORDER BY elementId(n)"
    before, files = store.read(everything), set(store.folder.iterdir())
    for write in (
        partial(store.write, "CREATE (:Anything)"),
        partial(sets.save_set, store, "Mine", ["a"]),
        partial(findings.save_finding, store, Finding("Mine")),
        partial(annotations.set_title, store, ids["One"], "Mine"),
        partial(corrections.hide, store, ids["Ann Lee"]),
        partial(record_link, store, ids["Ann Lee"], "pays", ids["Bo Chan"]),
        partial(Workspace(store.folder).remove, "memos"),
        partial(cases.start_case, store.folder, "Mine"),
        partial(api.upload_table, store.folder, "a.csv", b"a,b\nx,1\n", parse=None),
        partial(api.delete_upload, store, TableSource("file", "a")),
    ):
        with pytest.raises(RefusedError, match="Only an editor"):
            by(VIC, write)
    with pytest.raises(RefusedError):
        by(VIC, Workspace(store.folder).cypher, "CREATE (:Anything)")
    assert (store.read(everything), set(store.folder.iterdir())) == (before, files)


def test_a_viewer_keeps_long_addresses_and_is_a_viewer_still(store):
    with acting_as(VIC):
        assert read_address(store, keep_address(store, "long")) == "long"
        with pytest.raises(RefusedError):
            store.write("CREATE (:Anything)")


def test_read_marks_are_each_persons_own(store, ids):
    one, two = ids["One"], ids["Two"]
    store.write("CREATE (:ClewRead {id: $id, read: true, at: datetime()})", id=one)  # an old one
    by(VIC, annotations.mark_read, store, [two], True)
    by(BEN, annotations.mark_read, store, [one], False)
    assert [by(who, annotations.read_ids, store) for who in (ANN, BEN, VIC)] == [
        {one},
        set(),
        {one, two},
    ]
    unread = [by(who, load_corpus, store, Scope(reading="unread")) for who in (ANN, BEN, VIC)]
    assert [corpus.included.sum() for corpus in unread] == [1, 2, 0]


def test_a_note_keeps_every_writers_words(store, ids):
    id, crowd = new_note(store, ids["One"]), [Person(f"p{n}") for n in range(6)]
    clashes = at_once(lambda name: annotations.set_note_text(store, id, name, was=""), crowd)
    note = note_of(store, ids["One"], id)
    assert sorted(note.text.split()) == [one.name for one in crowd]
    assert (sum(clashes), note.author, note.changed_by) == (5, "ann", note.text.split()[-1])


def test_removing_a_note_loses_no_unseen_words(store, ids):
    id = new_note(store, ids["One"])
    by(BEN, annotations.set_note_text, store, id, "Look here", was="")
    with pytest.raises(RefusedError, match="not removed"):
        annotations.delete_note(store, id, was="")
    annotations.delete_note(store, id, was="Look here")
    with pytest.raises(RefusedError, match="not saved:\nLate words"):
        annotations.set_note_text(store, id, "Late words", was="Look here")


def test_of_two_titles_one_is_kept_and_one_handed_back(store, ids):
    kept, said = winner(
        at_once(lambda name: annotations.set_title(store, ids["Two"], name, was="Two"))
    )
    assert kept in set(load_corpus(store).documents["title"])
    assert '"ann"' in said
    assert '"ben"' in said


def test_a_finding_keeps_both_notes_and_names_who_changed_it(store):
    id = by(ANN, findings.save_finding, store, Finding("Draft"))
    assert sorted(at_once(lambda name: findings.set_note(store, id, name, was=""))) == [False, True]
    kept, said = winner(at_once(lambda name: findings.set_title(store, id, name, was="Draft")))
    by(BEN, findings.set_status, store, id, "confirmed", was="open")
    with pytest.raises(RefusedError, match='status to "confirmed"'):
        by(ANN, findings.set_status, store, id, "ruled out", was="open")
    found = finding_of(store, id)
    assert (found.title, sorted(found.note.split())) == (kept, ["ann", "ben"])
    assert said.endswith("ben" if kept == "ann" else "ann")
    report = render_report([found], "md", title="Report").decode()
    assert ["by ann" in report, "by ben" in report] == [True, True]


def test_findings_pinned_and_moved_at_once_all_keep_their_place(store):
    def work(name):
        for n in range(3):
            id = findings.save_finding(store, Finding(f"{name} {n}"))
            findings.place_finding(store, id, name)
            findings.move_finding(store, id, -n)

    assert at_once(work) == [None, None]
    for name in ("ann", "ben"):
        own = [one.title for one in findings.read_findings(store) if one.group == name]
        assert own == [f"{name} {n}" for n in (2, 1, 0)]


@pytest.mark.parametrize("turn", range(5))
def test_a_free_name_goes_to_one_of_two(store, turn):
    name = f"Race {turn}"
    kept, said = winner(at_once(lambda own: sets.save_set(store, name, [own])))
    assert "is taken" in said
    assert sets.read_set(store, name) == (kept,)
    assert library.read_authors(store, "NamedSet")[name][0] == kept


@pytest.mark.parametrize("kind", [library.MAPS, library.INQUIRIES, library.LAYOUTS])
def test_saved_work_replaces_only_the_version_that_was_opened(store, kind):
    save = partial(kind.save, store, "Ours", replace=True)
    by(ANN, save, "first")
    with pytest.raises(RefusedError, match="version by ann"):
        by(BEN, save, "blind", was="")
    by(ANN, save, "second", was="")
    kept, said = winner(at_once(lambda name: save(name, was="second")))
    assert kind.read(store, "Ours") == ("Ours", kept)
    assert f"version by {kept}" in said


def test_a_link_is_not_overwritten_from_a_stale_form_or_undo(store, ids):
    left, right = ids["Ann Lee"], ids["Bo Chan"]
    link = by(ANN, record_link, store, left, "knows", right)
    kept, said = winner(at_once(lambda name: record_link(store, left, name, right, replacing=link)))
    edited = find_link(store, link.id)
    assert (edited.kind, edited.author, edited.changed_by) == (kept, "ann", kept)
    assert said.startswith(f"{kept} has just changed")
    assert store.read("MATCH ()-[l:LINKED]->() RETURN l.author AS by") == [{"by": "ann"}]
    assert [row["author"] for row in tables.links(load_corpus(store)).records()] == ["ann"]
    by(BEN, set_deleted, store, link.id, True)
    with pytest.raises(RefusedError, match="ben has just deleted"):
        save_link(store, link, was=edited)


def test_corrections_made_at_once_both_hold_and_each_undoes_their_own(store, ids, monkeypatch):
    workspace, own = Workspace(store.folder), {"ann": "Cy Diaz", "ben": "Di Egan"}
    at_once(lambda name: corrections.rename(store, ids[own[name]], f"{name}'s"))
    assert {"ann's", "ben's"} < set(load_corpus(store).entities["name"])
    first, second = workspace.decisions()["author"]
    monkeypatch.setenv("CLEW_USER", first)
    assert list(workspace.decisions(undo="last")["author"]) == [second]
    with pytest.raises(RefusedError, match=f"No correction by {first}"):
        workspace.decisions(undo="last")


def test_work_from_before_authors_opens_and_can_be_changed(store, ids):
    note = new_note(store, ids["Two"])
    finding = findings.save_finding(store, Finding("Old"))
    link = record_link(store, ids["Cy Diaz"], "owes", ids["Di Egan"])
    library.MAPS.save(store, "Old", "first")
    old = [note, finding, link.id, "old"]
    store.write("MATCH (n) WHERE n.id IN $old REMOVE n.author", old=old)
    store.write("MATCH (f:ClewFinding {id: $id}) SET f.author = ''", id=finding)
    with acting_as(BEN):
        annotations.set_note_text(store, note, "New words", was="")
        findings.set_title(store, finding, "New title", was="Old")
        set_deleted(store, link.id, True)
        library.MAPS.save(store, "Old", "second", replace=True, was="")
    work = note_of(store, ids["Two"], note), finding_of(store, finding), find_link(store, link.id)
    assert [(one.author, one.changed_by) for one in work] == [("", "ben")] * 3
    assert library.MAPS.read(store, "Old") == ("Old", "second")


def test_authors_survive_a_backup(store, ids, tmp_path):
    note = new_note(store, ids["One"])
    finding = by(BEN, findings.save_finding, store, Finding("Kept"))
    workspace = Workspace(store.folder)
    workspace.backup(tmp_path / "case.clew")
    empty(store)
    workspace.restore(tmp_path / "case.clew", replace=True)
    assert note_of(store, ids["One"], note).author == "ann"
    assert finding_of(store, finding).author == "ben"
