"""What people made survives later changes, and what they deleted stays deleted."""

import pytest

from clew import Workspace
from clew.core import corrections
from clew.core.corpus import load_corpus
from clew.core.links import find_link, record_link, set_deleted
from clew.core.scope import Scope
from clew.features.forage.analysis.saved import SAVED, SavedInquiry, open_inquiry, save_inquiry
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.projection.analysis.saved import SavedMap, open_map, save_map
from clew.features.projection.analysis.source import list_sources
from graph.decisions.record import Decision, Use
from graph.decisions.replay import Automatic, Grouped, apply_decisions
from graph.model.errors import RefusedError
from graph.model.findings import Finding
from graph.model.people import Person, acting_as
from graph.model.types import entity_key
from graph.saved import annotations, bundles, findings, library, sets
from graph.saved.links import read_links
from tests.support.cases import write_tagged
from tests.support.database import empty

SMITH = ("Person", "John Smith")


@pytest.fixture(scope="module")
def store(served_store, tmp_path_factory):
    empty(served_store)
    texts = {"One": "Ann Lee met Bo Chan and John Smith.", "Two": "John Smith paid Bo Chan."}
    file = tmp_path_factory.mktemp("lasting") / "memos.jsonl"
    write_tagged(file, texts, Person=["Ann Lee", "Bo Chan", "John Smith"])
    Workspace(served_store.folder).ingest(file, model="none", workers=1)
    return served_store


def ids(store, name):
    entities = load_corpus(store).entities
    return sorted(entities["id"][entities["name"] == name])


def test_a_split_person_who_is_retyped_and_back_stays_apart(store):
    document = load_corpus(store).documents["id"][0]
    corrections.split(store, *ids(store, "John Smith"), documents=[document])
    two = ids(store, "John Smith")
    for type in ("Organization", "Person"):
        for id in two:
            corrections.retype(store, id, type)
    assert len(two) == 2
    assert ids(store, "John Smith") == two


@pytest.mark.parametrize("order", ["a", "b", "c", "abc", "cba"])
def test_no_retype_joins_those_that_were_told_apart(order):
    key = "Person", entity_key(*SMITH)
    found = Automatic({SMITH: Grouped(key, 3, "id", *SMITH)}, {Use(SMITH, one) for one in "abc"})
    made = [Decision(one, "split", (SMITH,), documents=(one,), others=(SMITH,)) for one in "bc"]
    for type in ("Ship", "Person"):
        for one in order:
            within = (one.replace("a", ""),)
            made.append(Decision(type + one, "retype", (SMITH,), type=type, within=within))
        assert len(apply_decisions(found, made).entities) == 3
    merge = Decision("m", "merge", (SMITH, SMITH), within=("", "b"))
    assert len(apply_decisions(found, [*made, merge]).entities) == 2


def test_saved_work_follows_a_renamed_set_and_keeps_it_from_deletion(store):
    sets.save_set(store, "Suspects", ids(store, "Ann Lee"))
    sets.save_set(store, "Others", ids(store, "Ann Lee"))
    scope, source = Scope(sets=("suspects", "Others")), list_sources(load_corpus(store))[0]
    save_map(store, SavedMap("Chart", source, scope, "both", ()))
    save_inquiry(store, SavedInquiry("Hunt", scope, (InquiryStep.search("Suspects"),)))
    address = {"scope.sets": ["Suspects"], "network.group": ["set:Suspects"], "q": ["Suspects"]}
    id = findings.save_finding(store, Finding("Pinned", address=address))

    sets.rename_set(store, "Suspects", "Cleared")
    sets.save_set(store, "Suspects", ids(store, "Bo Chan"))
    for saved in (open_map(store, "Chart"), open_inquiry(store, "Hunt")):
        assert saved.scope.sets == ("Cleared", "Others")
        assert load_corpus(store, saved.scope).included.sum() == 1
    assert open_inquiry(store, "Hunt").steps == (InquiryStep.search("Suspects"),)
    (pinned,) = (one for one in findings.read_findings(store) if one.id == id)
    assert pinned.address == address | {"scope.sets": ["Cleared"], "network.group": ["set:Cleared"]}
    with pytest.raises(RefusedError, match="Chart, Hunt"):
        sets.delete_set(store, "Cleared")
    sets.delete_set(store, "Suspects")
    assert list(sets.list_sets(store)) == ["Cleared", "Others"]


def test_progress_replaces_only_ones_own_work_that_it_continues(store):
    steps = (InquiryStep.search("Ann"), InquiryStep.mark("one", True))
    save_inquiry(store, SavedInquiry("Trail", Scope(), steps))
    for later in (steps, (*steps, InquiryStep.more())):
        assert SAVED.place_for(store, "Trail", later) == library.INQUIRIES.read(store, "Trail")
    assert SAVED.place_for(store, "Trail", steps[:1]) == ("Trail (2)", None)
    save_inquiry(store, SavedInquiry("Trail (2)", Scope(), steps))
    with acting_as(Person("someone else")):
        assert SAVED.place_for(store, "Trail (2)", steps) == ("Trail (3)", None)
    with pytest.raises(RefusedError, match="deleted"):
        SAVED.place_for(store, "Gone", steps)


def test_an_edit_does_not_revive_a_deleted_link(store):
    (ann,), (bo,) = ids(store, "Ann Lee"), ids(store, "Bo Chan")
    link = record_link(store, ann, "pays", bo)
    set_deleted(store, link.id, True)
    for opened in (link, find_link(store, link.id)):  # before the deletion, and after it
        with pytest.raises(RefusedError, match="deleted this link"):
            record_link(store, ann, "owns", bo, replacing=opened)
    assert read_links(store) == ()


def test_restored_work_keeps_its_author_and_date(store):
    library.QUERIES.save(store, "Hers", "RETURN 1")
    store.write("MATCH (n:SavedQuery) SET n.author = 'ann', n.saved = datetime('2020-03-04')")
    nodes = "MATCH (n:SavedQuery) RETURN properties(n)"
    before = store.read(nodes)
    held = library.QUERIES.delete(store, "HERS")
    assert library.QUERIES.delete(store, "Hers") is None
    for _ in range(2):
        library.QUERIES.restore(store, held)
    assert store.read(nodes) == before


@pytest.mark.parametrize("kind", [library.MAPS, library.INQUIRIES, library.LAYOUTS])
def test_saving_does_not_revive_deleted_work(store, kind):
    for was in ("first", ""):
        with pytest.raises(RefusedError, match="deleted or renamed"):
            kind.save(store, "Deleted", "second", replace=True, was=was)
    assert "Deleted" not in kind.names(store)


def test_words_for_a_deleted_finding_are_kept_with_it_and_the_writer_is_told(store):
    id = findings.save_finding(store, Finding("Doomed"))
    findings.delete_finding(store, id)
    with pytest.raises(RefusedError, match="has deleted that finding"):
        findings.set_note(store, id, "Late words", was="")
    assert [one.note for one in findings.read_findings(store, deleted=True)] == ["Late words"]


def test_a_name_for_a_removed_group_is_handed_back(store):
    with pytest.raises(RefusedError, match="Late name"):
        bundles.rename_kept(store, "gone", "Late name")


def test_a_removed_note_comes_back_with_its_authors_and_times(store):
    with acting_as(Person("ann")):
        annotations.save_note(store, annotations.Note("n", "document", 0, "Quote", "", ""))
    with acting_as(Person("ben")):
        annotations.set_note_text(store, "n", "Words")
    (note,) = annotations.read_notes(store, "document")
    removed = annotations.delete_note(store, "n")
    assert (annotations.read_notes(store, "document"), annotations.delete_note(store, "n")) == (
        [],
        None,
    )
    annotations.save_note(store, removed)
    assert [vars(one) for one in annotations.read_notes(store, "document")] == [vars(note)]
    assert (note.author, note.changed_by) == ("ann", "ben")
