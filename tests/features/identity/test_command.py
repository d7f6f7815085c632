"""Corrections by command, and the file that carries them."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clew import RefusedError
from clew.cli import main as cli
from clew.features.identity.analysis.decision_files import MAX_BYTES, decode, encode
from graph.decisions.record import Decision
from tests.support.cases import write, write_tagged
from tests.support.database import empty

REPORTS = {
    "one": "Zoë Brandt met Omar Said in Kronos. Regards.",
    "two": "Zoë Brandt paid Night Owl for the Sea Wren.",
    "three": "Omar Said flew to Kronos.",
}
PEOPLE = ["Zoë Brandt", "Omar Said", "Night Owl", "Kronos", "Regards"]
HIDE = {"kind": "hide", "names": ["Person:Zoë Brandt"]}


def file_of(*decisions, **changes):
    whole = {"format": "clew-decisions", "version": 1, "decisions": decisions}
    return json.dumps(whole | changes, ensure_ascii=False, indent=1)


def entities(workspace):
    return {tuple(row) for row in workspace.entities()[["type", "name", "documents"]].to_numpy()}


@pytest.fixture
def reports(workspace, tmp_path):
    path = write_tagged(tmp_path / "reports.jsonl", REPORTS, Person=PEOPLE)
    workspace.ingest(path, model=None)
    return path


def test_corrections_travel_to_another_case_and_can_be_undone(
    workspace, store, reports, tmp_path, capsys
):
    def run(*arguments):
        assert cli.run(["-w", str(store.folder), *map(str, arguments)]) == 0
        return capsys.readouterr()

    before, saved = entities(workspace), tmp_path / "decisions.json"
    run("correct", "merge", "night owl", "Zoë Brandt", "--name", "Zoë B.", "--reason", "Passport")
    run("correct", "retype", "Kronos", "--type", "location")
    run("correct", "hide", "Regards")
    run("correct", "add", "Sea Wren", "--type", "Vessel")
    flight = workspace.search("flew")["id"][0]
    run("correct", "split", "Omar Said", "--document", flight, "--name", "Omar Said (pilot)")
    corrected = {
        ("Person", "Zoë B.", 2),
        ("Person", "Omar Said", 1),
        ("Person", "Omar Said (pilot)", 1),
        ("Location", "Kronos", 2),
        ("Vessel", "Sea Wren", 1),
    }
    assert entities(workspace) == corrected
    listed = json.loads(run("decisions", "--json").out)
    assert [one["kind"] for one in listed] == ["merge", "retype", "hide", "add", "split"]
    assert listed[0]["reason"] == "Passport"
    run("decisions", "--export", saved)

    empty(store)
    workspace.ingest(reports, model=None)
    assert run("decisions", "--import", saved).err == "Decisions: 5 imported, 0 already in force.\n"
    assert "0 imported, 5 already" in run("decisions", "--import", saved).err
    assert entities(workspace) == corrected
    assert json.loads(run("decisions", "--json").out) == listed
    assert workspace.decisions(undo=["last", *(one["id"] for one in listed[:-1])]).empty
    assert entities(workspace) == before


def test_what_is_refused_changes_nothing(workspace, reports, tmp_path):
    before = entities(workspace)
    for arguments, options, message in [
        (("hide", "Regards", "Nobody"), {}, 'no entity "Nobody"'),
        (("rename", "Kronos", "Tethys"), {}, "new name with --name"),
        (("retype", "Kronos"), {}, "needs --type"),
        (("hide", "Kronos"), {"name": "x"}, "does not take --name"),
        (("merge", "Kronos", "kronos"), {}, "two different"),
        (("marge", "Kronos"), {}, 'Did you mean "merge"'),
    ]:
        with pytest.raises(RefusedError, match=message):
            workspace.correct(*arguments, **options)
    faulty = write(tmp_path / "d.json", file_of(HIDE, {"kind": "merge", "names": ["Person:A"]}))
    with pytest.raises(RefusedError, match=r"d\.json: Correction 2: .* two entities"):
        workspace.decisions(import_=faulty)
    with pytest.raises(RefusedError, match="is no file of decisions"):
        workspace.decisions(export=reports)
    assert "Sea Wren" in reports.read_text()
    assert workspace.decisions().empty
    assert entities(workspace) == before

    typed = write(faulty, file_of(HIDE | {"id": "a"}, {"kind": "hide", "names": "Person:Regrads"}))
    (note,) = workspace.decisions(import_=typed).attrs["notes"]
    assert note.endswith("later load: Person:Regrads.")
    assert len(workspace.decisions(import_=typed)) == 2
    edited = write(faulty, file_of({"kind": "hide", "names": ["Person:Kronos"], "id": "a"}))
    with pytest.raises(RefusedError, match="differs from the one in force"):
        workspace.decisions(import_=edited)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(encoding):
    typed = {"kind": "Hide", "names": ["PERSON: Zoë Brandt"]}
    (decision,) = decode(file_of(typed).replace("\n", "\r\n").encode(encoding))
    assert (decision.kind, decision.spellings) == ("hide", (("Person", "Zoë Brandt"),))
    assert decode(encode([decision])) == [decision]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.text('aé :"\\\n\r\0\x1a\x1b\x7f\x85😀', max_size=6).map(lambda one: f"x{one}x"))
def test_what_is_written_is_read_back(text):
    decision = Decision(text, "split", (("Person", text),), text, None, (text,), text, within=("",))
    assert decode(encode([decision])) == [decision]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (file_of(HIDE)[:-4], "not valid JSON at line"),
        ("[" * 100_000, "no file of decisions"),
        (" " * (MAX_BYTES + 1), "over 20 MB"),
        (file_of(format="other"), "no file of decisions"),
        (file_of(version=4), "newer Clew"),
        (file_of(HIDE | {"nmae": "x"}), 'Correction 1 has the unknown key "nmae"'),
        (file_of(HIDE | {"names": ["Ann"]}), "as TYPE:NAME"),
        (file_of(HIDE | {"names": [7]}), "must be text"),
        (file_of(HIDE | {"kind": "drop"}), "Correction 1, kind must be one of: merge"),
        (file_of(HIDE | {"reason": "\ud83d"}).replace("\ud83d", "\\ud83d"), "reason must be text"),
        (file_of(HIDE | {"id": "a"}, HIDE | {"id": "a", "names": ["Person:B"]}), "an earlier one"),
        (file_of(HIDE).replace('"names"', '"kind"'), '"kind" twice'),
    ],
    ids=lambda value: value[-20:],
)
def test_a_damaged_file_is_refused_with_its_fault(text, message):
    with pytest.raises(RefusedError, match=message):
        decode(text.encode())
