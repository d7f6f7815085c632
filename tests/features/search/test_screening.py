import csv
import json

import pytest

from clew import RefusedError
from clew.cli.main import run
from graph.model.people import Person, acting_as
from tests.support.cases import write, write_csv, write_tagged

LIST = ["KILIMOV, Konstantin Viktorovich", "Zanzibar Quillon Ltd", "Gregor Ashdown"]


def load(workspace, path, text, **options):
    return workspace.ingest(write(path, text), model=None, workers=1, **options)


def pairs(table):
    return list(zip(table["listed"], table["match"], strict=True))


def test_a_name_that_no_model_found_is_quoted_with_its_page(workspace, tmp_path, capsys):
    text = "Nothing yet.\fIt rained. Then Konstantin Kilimov flew home."
    load(workspace, tmp_path / "a.txt", text)
    command = ["-w", str(workspace.path), "screen", str(write(tmp_path / "l.txt", "\n".join(LIST)))]
    assert run([*command, "--json"]) == 0
    (hit,) = json.loads(capsys.readouterr().out)
    assert (hit["listed"], hit["match"], hit["entity_id"]) == (LIST[0], "Konstantin Kilimov", None)
    assert (hit["quote"], hit["page"]) == ("Then Konstantin Kilimov flew home.", 2)
    assert run([*command, "--dismiss", hit["id"], "--csv"]) == 0
    rows = csv.DictReader(capsys.readouterr().out.lstrip("\ufeff").splitlines())
    statuses = [(row["listed"], row["status"]) for row in rows]
    assert statuses == list(zip(LIST, ["dismissed", "no hit", "no hit"], strict=True))
    assert workspace.screen(LIST).empty
    assert list(workspace.screen(LIST, reopen=LIST[0])["status"]) == ["open"]
    assert workspace.screen(LIST, matching="rained zebra").empty


def test_entities_are_checked_and_the_list_does_not_find_itself(workspace, tmp_path):
    rows = write_csv(tmp_path / "pay.csv", ["to"], ["gregor ashdown"])
    listing = write_csv(tmp_path / "list.csv", ["name"], *([name] for name in LIST))
    workspace.ingest(rows, entity="to:Person", model=None, workers=1)
    workspace.ingest(listing, entity="name:Party", model=None, workers=1)
    found = workspace.screen(listing)
    assert pairs(found) == [("Gregor Ashdown", "gregor ashdown")]
    assert (found["row"][0], len(found["documents"][0])) == (2, 1)
    assert found["entity_id"][0] in set(workspace.entities()["id"])


def test_a_verdict_outlasts_a_merge_and_a_backup_and_keeps_no_text(workspace, store, tmp_path):
    texts = {"a": "Gregor Ashdown paid.", "b": "The Baron left.", "c": "The Baron came."}
    path = write_tagged(tmp_path / "r.jsonl", texts, Person=["Gregor Ashdown", "The Baron"])
    workspace.ingest(path, model=None, workers=1)
    with acting_as(Person("Vi", may_edit=False)), pytest.raises(RefusedError, match="viewer"):
        workspace.screen(LIST, confirm="gregor ashdown")
    with acting_as(Person("Ed")):
        before = workspace.screen(LIST, confirm="gregor ashdown").iloc[0]
    workspace.correct("merge", "Gregor Ashdown", "The Baron")
    workspace.backup(tmp_path / "b.clew")
    workspace.restore(tmp_path / "b.clew", replace=True)
    after = workspace.screen(["ASHDOWN, Gregor"]).iloc[0]
    assert after["entity_id"] != before["entity_id"]
    assert (after["status"], after["reviewer"], len(after["documents"])) == ("confirmed", "Ed", 3)
    assert after["reviewed"] == before["reviewed"]
    stored = workspace._store().read("MATCH (v:ClewVerdict) RETURN properties(v) AS v")
    assert len(stored) == 1
    assert "ashdown" not in str(stored).lower()


def test_a_verdict_on_bare_words_passes_to_their_entity(workspace, tmp_path):
    load(workspace, tmp_path / "a.txt", "Then Gregor Ashdown paid.")
    workspace.screen(LIST, dismiss="Gregor Ashdown")
    workspace.correct("add", "Gregor Ashdown", type="Person")
    found = workspace.screen(LIST, all=True).iloc[0]
    assert (found["status"], bool(found["entity_id"])) == ("dismissed", True)


def test_a_load_announces_the_new_hits_of_a_saved_list_once(workspace, tmp_path):
    load(workspace, tmp_path / "a.txt", "Then Gregor Ashdown paid.")
    assert not workspace.screen(LIST, save="Watch")["new"].any()
    result = load(workspace, tmp_path / "b.txt", "It went to Zanzibar Quillon Limited.")
    assert result.notices == ('The list "Watch" has 1 new hit: Zanzibar Quillon Ltd.',)
    assert load(workspace, tmp_path / "c.txt", "It rained.").notices == ()
    found = workspace.screen("watch")
    assert list(zip(found["listed"], found["new"], strict=True)) == [
        (LIST[1], True),
        (LIST[2], False),
    ]
    assert not workspace.screen("watch", seen=True)["new"].any()
    load(workspace, tmp_path / "d.txt", "Later Gregor Ashdown fled.")
    again = workspace.screen("watch").iloc[0]
    assert (again["new"], again["quote"]) == (True, "Later Gregor Ashdown fled.")
    workspace.screen("watch", delete=True)
    with pytest.raises(RefusedError, match='no file or saved list "watch"'):
        workspace.screen("watch")


TEXT = """Then Konstantin Kilimnik met Viktor Deripaksa and Gregor Ashdown Jr. in town.
See the index: Vasilchenko, Gleb Internet firm employee. She wrote to irina kaverzina.
Письмо получил Сергей Моренец вчера. The computer stood near Arizona. It crossed the Atlantic.
They boarded the tanker Sea Rose. We asked the First Quillon Bank of Ohio, and John Smith too.
It was sold to Rosoboronexport by Orlanta GmbH. Likewise, it rained on Luis Escalante."""
STRONG = {
    ("KILIMNIK, Konstantin Viktorovich", "person"): "Konstantin Kilimnik",
    ("DERIPASKA, Viktor", "person"): "Viktor Deripaksa",
    ("VASILCHENKO, Gleb Igorevich", "person"): "Vasilchenko, Gleb",
    ("KAVERZINA, Irina", "person"): "irina kaverzina",
    ("MORENETS, Sergey", "person"): "Сергей Моренец",
    ("SEA ROSE", "vessel"): "Sea Rose",
    ("ROSOBORONEXPORT OJSC", "company"): "Rosoboronexport",
}
WEAK = {
    ("ARIZONA S.A.", "company"): "a place",
    ("ATLANTIC", "vessel"): "Nothing says that it is a vessel",
    ("QUILLON BANK", "company"): "part of a longer name",
    ("LIKE WISE", "company"): "ordinary word",
    ("VALLARTA ESCALANTE, Luis", "person"): "first of two surnames",
}
ABSENT = [("ASHDOWN, Gregor", "person"), ("ORLANTA LTD", "company")]


def test_what_proves_little_is_weak_and_says_why(workspace, tmp_path):
    load(workspace, tmp_path / "a.txt", TEXT)
    listing = write_csv(tmp_path / "l.csv", ["name", "type"], *STRONG, *WEAK, *ABSENT)
    found = workspace.screen(listing, weak=True).set_index("listed")
    strong, weak = (found[found["status"] == status] for status in ("open", "weak"))
    assert dict(strong["match"]) == {name: match for (name, _), match in STRONG.items()}
    assert set(weak.index) == {name for name, _ in WEAK}
    assert [name for (name, _), why in WEAK.items() if why not in weak["reason"][name]] == []
    assert list(workspace.screen(["John Smith"], weak=True)["status"]) == ["weak"]
    beside = workspace.screen(["John Smith", "Rosoboronexport"]).set_index("listed")
    assert "is listed too and named near it" in beside["reason"]["John Smith"]
