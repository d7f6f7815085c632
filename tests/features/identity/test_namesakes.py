"""People and firms of one name, from the files to people's work."""

import json

import pytest

from clew import RefusedError, Workspace
from clew.core.corpus import load_corpus
from clew.core.sets import set_members
from graph.resolve.resolver import resolve
from graph.saved import sets
from tests.support.database import dump, empty

OLD, YOUNG, OPEN = (f"Ivo Marek ({detail})" for detail in ("born 1953", "born 1980", "undecided"))
FILES = {
    "listed.csv": "name,dob,employer\nIvo Marek,1953-01-31,Norlen Shipping\n",
    "staff.csv": "name,Date of birth,passport,phone\n"
    "Ivo Marek,23 Oct 1980,K 4471902,+1 804 759 6302\nIvo Marek,23 Oct 1980,,+1 804 759 6303\n",
    "date.txt": "The form of Ivo Marek gives 31 January 1953.",
    "firm.txt": "Later Ivo Marek left Norlen Shipping.",
    "passport.txt": "At the border Ivo Marek showed K4471902.",
    "open.txt": "Someone saw Ivo Marek there.",
}


@pytest.fixture
def case(store):
    return Workspace(store.folder)


@pytest.fixture
def load(case, tmp_path):
    def load(*names, **texts):
        texts = {name: FILES[name] for name in names} | texts
        for name, text in texts.items():
            (tmp_path / name).write_text(text)
        return case.ingest(*(tmp_path / name for name in texts), model="none", workers=1)

    return load


def counts(case, word="Marek"):
    table = case.entities()
    return {n: d for n, d in zip(table["name"], table["documents"], strict=True) if word in n}


def test_each_mention_goes_to_the_namesake_whom_its_document_supports(case, load, store):
    assert "Ivo Marek" in load(*FILES).warnings[-1]
    assert counts(case) == {OLD: 3, YOUNG: 3, OPEN: 1}
    query = (
        "MATCH (e:Person) RETURN e.detail AS detail, e.attr_passport AS passport ORDER BY detail"
    )
    assert [row["passport"] for row in store.read(query)] == [None, "K 4471902", None]
    at_once = dump(store)
    empty(store)
    for some in (list(FILES)[2:], ["staff.csv"], ["listed.csv"]):
        load(*some)
    assert dump(store) == at_once


def test_an_undecided_mention_is_settled_and_unsettled(case, load, store):
    load(*FILES)
    [row] = case.undecided("Marek").to_dict("records")
    assert (row["quote"], row["candidates"]) == (FILES["open.txt"], [OLD, YOUNG])
    [said] = case.correct("assign", YOUNG, document=row["document"])["sentence"]
    assert said == 'Assigned "Ivo Marek" in 1 document to "Ivo Marek" (born 1980).'
    assert counts(case) == {OLD: 3, YOUNG: 4}
    assert case.undecided().empty
    decided = dump(store)
    store.write("MATCH (m:Clew {id: 'clew'}) SET m._unresolved = true")
    resolve(store)
    assert dump(store) == decided
    load(**{"more.txt": "So Ivo Marek came."})
    assert counts(case) == {OLD: 3, YOUNG: 4, OPEN: 1}
    case.decisions(undo="last")
    assert counts(case) == {OLD: 3, YOUNG: 3, OPEN: 2}


def test_work_stays_with_the_one_whom_it_was_about(case, load, store):
    load("listed.csv")
    case.correct("rename", "Ivo Marek", name="The elder Marek")
    sets.save_set(store, "Listed", list(case.entities(type="Person")["id"]))
    load("staff.csv", "open.txt")
    assert counts(case) == {"The elder Marek": 1, YOUNG: 2, OPEN: 1}
    ids = case.entities().set_index("name")["id"]
    assert set_members(load_corpus(store), "Listed") == [ids["The elder Marek"]]
    case.correct("hide", OPEN)
    assert counts(case) == {"The elder Marek": 1, YOUNG: 2}


def test_a_merge_makes_one_of_them_again(case, load):
    load("listed.csv", "staff.csv", "open.txt")
    case.correct("merge", OLD, OPEN)
    assert counts(case) == {OLD: 2, YOUNG: 2}
    case.correct("merge", YOUNG, OLD)
    assert counts(case) == {"Ivo Marek": 4}


def test_two_legal_forms_are_two_firms(case, load):
    rows = "payer,payee,amount\nAcme Ltd,Brio Ltd,1\nAcme Limited,Cato Ltd,2\nAcme,Dora Ltd,3\n"
    load(**{"a.csv": rows})
    assert list(counts(case, "Acme").values()) == [3]
    load(**{"b.csv": "payer,payee,amount\nAcme Ltd,Acme GmbH,4\nAcme,Brio Ltd,5\n"})
    assert counts(case, "Acme") == {"Acme Ltd": 4, "Acme GmbH": 1, "Acme (undecided)": 1}


def test_two_ids_are_two_people_even_in_one_payment(case, load, store):
    person = {"schema": "Person", "properties": {"name": ["Ivo Marek"]}}
    paid = {"id": "t", "schema": "Payment", "properties": {"payer": ["a"], "beneficiary": ["b"]}}
    lines = [person | {"id": "a"}, person | {"id": "b"}, paid]
    load(**{"a.ijson": "\n".join(map(json.dumps, lines))})
    query = (
        "MATCH (e)<-[m:MENTIONS]-() WHERE m.role IS NOT NULL RETURN m.role AS role, e.detail AS id"
    )
    assert {row["role"]: row["id"] for row in store.read(query)} == {
        "payer": "id a",
        "beneficiary": "id b",
    }
    assert counts(case) == {"Ivo Marek (id a)": 2, "Ivo Marek (id b)": 2}


def test_a_link_stays_with_the_one_whom_it_was_about(case, load, store):
    load("listed.csv")
    case.links(add=("Ivo Marek", "works for", "Norlen Shipping"))
    load("staff.csv", "open.txt")
    query = "MATCH (e:Person)-[:LINKED]-() RETURN e.detail AS detail"
    assert [row["detail"] for row in store.read(query)] == ["born 1953"]


@pytest.mark.usefixtures("rebuilds")
def test_a_removal_takes_the_number_out_of_an_assignment(case, store, tmp_path):
    files = {
        "staff.csv": "name,national id\nIvo Marek,QQ 12 34 56 C\n",
        "listed.csv": "name,national id\nIvo Marek,ZZ 98 76 54 C\n",
        "open.txt": FILES["open.txt"],
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
        case.ingest(tmp_path / name, collection=name[:-4], model="none", workers=1)
    [document] = case.undecided()["document"]
    case.correct("assign", "Ivo Marek (national id QQ 12 34 56 C)", document=document)
    case.screen(["Ivo Marek"], confirm=list(case.screen(["Ivo Marek"], weak=True)["id"]))
    case.remove("staff")
    assert "12 34 56" not in str(case.cypher("MATCH (n) RETURN properties(n) AS n")["n"].tolist())
    assert counts(case) == {"Ivo Marek": 2}


def test_a_command_takes_a_name_without_its_initial_if_that_fits_one(case, load):
    load(**{"a.csv": "name,employer\nIvo J. Marek,Norlen Shipping\n"})
    assert case.connect("Ivo Marek", "Norlen Shipping")["entities"][0][0] == "Ivo J. Marek"
    load(**{"b.csv": "name,employer\nIvo K. Marek,Norlen Shipping\n"})
    with pytest.raises(RefusedError, match="Did you mean"):
        case.connect("Ivo Marek", "Norlen Shipping")
