import io
import json

import pytest
from openpyxl import Workbook

from graph.model.errors import RefusedError
from graph.model.name_lists import Listed, NameList
from ingest.name_lists import list_names, open_lists, read_lists

BLANKS = ",-0- " * 7
SDN = (
    f'7,"VOLKOV, Oleg","individual","A] [B"{BLANKS},"DOB 1970; a.k.a. \'WOLF\'."\r\n'
    f'8,"ORLANTA S.A.",-0- ,"A"{BLANKS},-0- \r\n\x1a'
)
ALT = '7,1,"aka","WOLKOW, Oleg",-0- \r\n\x1a'


def names(file, text, **options):
    return [one.name for one in read_lists([(file, text.encode())], **options).entries]


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("list.txt", "# Watched\nLee, Ann\n\nBo Chan\nBO CHAN"),
        ("list.csv", '"Lee, Ann"\nBo Chan\n'),
        ("list.csv", "Name\nLee, Ann\nBo Chan\n"),
        ("list.tsv", "Lee, Ann\nBo Chan"),
        ("LIST.CSV", "id;Full name\n1;Lee, Ann\n\n2;Bo Chan\n"),
        ("list.txt", "id\tFull name\n1\tLee, Ann\n2\tBo Chan\n"),
        ("list.csv", 'Watch list,,\nno,country,name\n1,UK,"Lee, Ann"\n2,US,Bo Chan\n'),
        ("list.csv", '1,Person,"Lee, Ann"\n2,Person,Bo Chan\n'),
        ("list.json", '[{"name": "Lee, Ann"}, {"name": "Bo Chan"}]'),
        ("list.json", '["Lee, Ann", "Bo Chan"]'),
    ],
)
def test_a_list_reads_the_same_however_it_was_saved(file, text):
    assert names(file, text) == ["Lee, Ann", "Bo Chan"]


@pytest.mark.parametrize("header", ["Last name,First name", "Surname,Name", "Nom,Prénom"])
def test_first_and_last_names_are_joined(header):
    found = read_lists([("l.csv", f"{header},Born,AKA\nLee,Ann,1970,Annie Li; A. Ly\n".encode())])
    assert found.entries == (Listed("Ann Lee", "Person", ("Annie Li", "A. Ly"), detail="1970"),)


def test_a_column_can_be_named_or_numbered():
    table = "name,boss,kin\nAcme,Ann,Lee\n"
    assert names("l.csv", table, column=["Boss", "kin"]) == ["Ann Lee"]
    assert names("l.csv", "1,Acme,Ann Lee\n2,Zeta,Bo Chan\n", column=["2"]) == ["Acme", "Zeta"]
    with pytest.raises(RefusedError, match='Did you mean "boss"'):
        names("l.csv", table, column=["bos"])


def test_every_sheet_with_names_is_read():
    book, stream = Workbook(), io.BytesIO()
    for title, rows in {"A": ("Name", "Ann Lee"), "B": ("Company", "Acme")}.items():
        sheet = book.create_sheet(title)
        for row in zip(rows, ("Type", "individual" if title == "A" else "entity"), strict=True):
            sheet.append(row)
    book.save(stream)
    found = read_lists([("l.xlsx", stream.getvalue())])
    assert found.entries == (Listed("Ann Lee", "Person"), Listed("Acme", "Organization"))


def test_the_sdn_list_takes_the_aliases_beside_it(tmp_path):
    (tmp_path / "SDN.CSV").write_text(SDN)
    assert "aliases were not checked" in open_lists([tmp_path / "SDN.CSV"]).notes[0]
    (tmp_path / "ALT.CSV").write_text(ALT)
    found = open_lists([tmp_path / "SDN.CSV"])
    detail = "A, B; DOB 1970; a.k.a. 'WOLF'."
    assert found.entries == (
        Listed("VOLKOV, Oleg", "Person", ("WOLKOW, Oleg",), ("WOLF",), "7", detail),
        Listed("ORLANTA S.A.", "Organization", (), (), "8", "A"),
    )
    assert open_lists([tmp_path / "ALT.CSV", tmp_path / "SDN.CSV"]) == found
    assert NameList.from_text(found.text) == found


def test_follow_the_money_gives_aliases_and_keeps_namesakes_apart():
    entities = [
        {"id": "a", "schema": "Person", "properties": {"name": ["Ann Lee"]}},
        {"id": "b", "schema": "Person", "properties": {"name": ["Ann Lee"]}},
        {"id": "a", "schema": "LegalEntity", "properties": {"alias": ["Annie Li"]}},
        {"id": "c", "schema": "Address", "properties": {"full": ["1 Quay Road"]}},
    ]
    found = read_lists([("l.json", "\n".join(map(json.dumps, entities)).encode())])
    assert found.entries == (
        Listed("Ann Lee", "Person", ("Annie Li",), reference="a"),
        Listed("Ann Lee", "Person", reference="b"),
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "it is empty"),
        (bytes(8) + bytes(range(256)), "binary"),
        (b"id,name\n", "no names"),
        (b"country,born\nRU,1970\nFR,1980\n", "none of its columns holds names"),
        (b"word " * 100, "too long for a name"),
        (SDN.encode()[:-30], "row 2 lacks"),
    ],
)
def test_what_is_no_list_is_refused_with_the_cause(content, cause):
    with pytest.raises(RefusedError, match=cause):
        read_lists([("l.csv", content)])


def test_a_name_has_one_id_in_any_order_and_case():
    assert list_names(["LEE, Ann"]).entries[0].id == list_names(["Ann Lee"]).entries[0].id
