"""Doubtful names stay out of counts until the case or a person confirms them."""

import pytest

from clew.app.views.document import Place, build_reader
from clew.core.corpus import load_corpus
from clew.core.documents import open_document
from clew.core.entity_lookup import search_entities
from clew.core.evidence import Side, find_evidence
from clew.features.entity.view import EntitySettings, build
from graph.saved.sets import delete_set, save_set
from tests.support.cases import write_csv
from tests.support.database import empty
from tests.support.entities import id_of
from tests.support.guesses import load_guesses

MEETING = "[Ann Lee|P] met [Ivo Teller|P.8] at [Calamari|O.75] on the pier."
NOTE = "1 doubtful name is left out. `clew entities --doubtful` lists them."


def names(workspace, **options):
    return set(workspace.entities(**options)["name"])


def test_a_sure_mention_a_table_or_three_independent_documents_confirm(workspace, store, tmp_path):
    copied = (
        "The harbour master wrote that [Echo|O.8] had again failed to pay what it owed for the "
        "berth, and that he would not let any of its boats come in until it had done so."
    )
    load_guesses(
        store,
        "[Sure|O.8] sells rope.",
        "Nobody buys from [Sure|O.9].",
        *(f"[Thrice|O.8] {said}, says [Jeff|P.7]." for said in ("is rich", "has moved", "went")),
        *(f"We {said} [Twice|O.89]." for said in ("paid", "never heard of")),
        *(f"{said} {copied}" for said in ("Read this.", "Look what came.", "Here it is again.")),
        "A boat of [Listed|O.75] sank.",
    )
    assert names(workspace, doubtful=True) == {"Jeff", "Twice", "Echo", "Listed"}
    table = write_csv(tmp_path / "firms.csv", ("firm", "sum"), ("Listed", 1))
    workspace.ingest(table, entity="firm:Organization", model=None)
    assert names(workspace) == {"Sure", "Thrice", "Listed"}
    # The whole case confirms, whatever the scope.
    assert names(workspace, matching="moved") == {"Thrice"}
    assert names(workspace, matching="moved", doubtful=True) == {"Jeff"}
    assert workspace.entities(matching="moved").attrs["notes"] == [NOTE]
    assert "Twice" not in names(workspace, all_zones=True)


def test_a_doubtful_name_is_listed_found_marked_and_opened(workspace, store):
    load_guesses(store, MEETING)
    listed = workspace.entities(doubtful=True, type="person")
    assert listed[["name", "passages", "confidence", "quote"]].to_numpy().tolist() == [
        ["Ivo Teller", 1, 0.8, "Ann Lee met Ivo Teller at Calamari on the pier."]
    ]
    assert "2 doubtful names are left out." in workspace.leads().attrs["notes"][-1]
    assert "is a doubtful name" in workspace.connect("Ann Lee", "Ivo Teller").attrs["notes"][-1]
    corpus = load_corpus(store)
    ivo, calamari = id_of(corpus, "Ivo Teller"), id_of(corpus, "Calamari")
    assert corpus.entities["id"].iloc[search_entities(corpus, "tell")].tolist() == [ivo]
    assert find_evidence(corpus, [Side(None, [ivo])]).total == 1
    reading = build_reader(corpus, open_document(corpus, listed["document"][0]), Place(), [])
    assert set(reading["doubtful"]) == {ivo, calamari}
    scene = build(corpus, EntitySettings(ivo))
    assert [one["name"] for one in scene.data["associates"]["rows"]] == ["Ann Lee"]
    assert "is a doubtful name" in scene.notes[0]


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        (("confirm", "Calamari"), {}),
        (("retype", "Calamari"), {"type": "Person"}),
        (("different", "Ann Lee", "Calamari"), {}),
    ],
)
def test_a_correction_confirms_until_it_is_undone(workspace, store, arguments, options):
    load_guesses(store, MEETING)
    workspace.correct(*arguments, **options)
    assert names(workspace) == {"Ann Lee", "Calamari"}
    workspace.decisions(undo="last")
    assert names(workspace) == {"Ann Lee"}


def test_links_and_sets_confirm_while_they_last(workspace, store):
    load_guesses(store, MEETING)
    link = workspace.links(add=("Ann Lee", "pays", "Ivo Teller"))["id"][0]
    assert names(workspace, matching="pier") == {"Ann Lee", "Ivo Teller"}
    save_set(store, "Haunts", [id_of(load_corpus(store), "Calamari")])
    workspace.links(delete=link)
    assert names(workspace, matching="pier") == {"Ann Lee", "Calamari"}
    delete_set(store, "Haunts")
    assert names(workspace) == {"Ann Lee"}


def test_a_confirmation_travels_in_the_file_of_decisions(workspace, store, tmp_path):
    load_guesses(store, MEETING)
    made = workspace.correct("confirm", "Ivo Teller")
    assert made["sentence"].tolist() == ['Confirmed "Ivo Teller" as a name.']
    workspace.decisions(export=tmp_path / "d.json")
    empty(store)
    workspace.decisions(import_=tmp_path / "d.json")
    load_guesses(store, MEETING)
    assert names(workspace, doubtful=True) == {"Calamari"}
