"""Files become tables to project, and `clew project` needs no database for them."""

import json

import numpy as np
import openpyxl
import pytest

from clew import RefusedError, Workspace
from clew.cli import main as cli
from clew.features.projection.analysis import table as limits
from clew.features.projection.analysis.api import upload_table
from clew.features.projection.analysis.builder import file_table
from clew.features.projection.analysis.replay import replay
from clew.features.projection.analysis.source import TableSource, list_files, read_kept
from clew.features.projection.analysis.steps import MapStep
from tests.support.cases import write

PETS = """name,id,legs,fur,planet,home,remark
Cat,71,4,9,3,land,purrs
Dog,52,4,8,3,land,barks
"Cod, Atlantic",13,0,0,3,sea,salted
Eel,94,0,?,3,sea,smoked
Hen,35,2,1,3,land,clucks
Seal,66,0,7,3,sea,dives
"""


def table_of(folder, text, name="pets.csv"):
    source = upload_table(folder, name, text if isinstance(text, bytes) else text.encode())
    return file_table(source, read_kept(folder, source))


def test_each_kind_of_column_is_handled_and_reported(tmp_path):
    table = table_of(tmp_path, PETS)
    assert list(table.items.names) == ["Cat", "Dog", "Cod, Atlantic", "Eel", "Hen", "Seal"]
    assert list(table.attributes.names) == ["legs", "fur", "home: land", "home: sea"]
    assert table.values[3].tolist() == [0, 7, 0, 1]
    assert np.isnan(table.raw["fur"][3]) and "home" in table.colours
    assert table.notes == (
        "Left out as identifiers: id.",
        "Left out, since all items have the same value or none: planet.",
        "Left out as text that rarely repeats: remark.",
        "Categories became one attribute for each value: home.",
        "Missing values count as their column's median: fur (1).",
    )


def test_decimal_commas_amounts_dates_and_repeated_names(tmp_path):
    text = "n;a;b;day\nA;1,5;€1.200,00;14.03.2021\nB;2,25;€3,50;25.11.2022\nA;3;€7;30.01.2023\n"
    table = table_of(tmp_path, text + "C;4;€8;30.01.2023\n")
    assert list(table.items.names) == ["A", "B", "A (2)", "C"]
    assert np.allclose(table.values[:2], [[1.5, 1200, 2021.2], [2.25, 3.5, 2022.9]], 0, 0.01)


def test_a_workbook_gives_its_largest_sheet_or_the_named_one(tmp_path):
    book = openpyxl.Workbook()
    for title, rows in (("small", 3), ("large", 5)):
        sheet = book.create_sheet(title)
        sheet.append(["name", "size"])
        for n in range(rows):
            sheet.append([f"item {'abcde'[n]}", n * n + 0.125])
    book.save(path := tmp_path / "book.xlsx")
    table = table_of(tmp_path, path.read_bytes(), "book.xlsx")
    assert table.values[:, 0].tolist() == [0.125, 1.125, 4.125, 9.125, 16.125]
    assert 'and not sheet "small"' in table.notes[0]
    assert len(Workspace(tmp_path).project(path, sheet="Small").items) == 3
    with pytest.raises(RefusedError, match="It has: small, large"):
        Workspace(tmp_path).project(path, sheet="other")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "", "empty"),
        ("a.csv", "name,x\n", "only the header"),
        ("a.csv", "name,x\nA,1\n", "two items"),
        ("a.csv", "name,x\nA,1\nB,1\n", "same value"),
        ("a.csv", "name;x\nA;1.234\nB;2.345\n", "decimal or a thousands mark"),
        ("a.txt", "Just a sentence.", "not a table"),
    ],
)
def test_a_file_without_a_map_is_refused_and_not_kept(tmp_path, name, text, cause):
    with pytest.raises(RefusedError, match=cause):
        upload_table(tmp_path, name, text.encode())
    assert list_files(tmp_path) == []


def test_a_table_is_kept_once_and_found_by_its_key(tmp_path):
    source = upload_table(tmp_path, "pets.csv", PETS.encode())
    upload_table(tmp_path, "pets.csv", PETS.replace("\n", "\r\n").encode())
    assert list_files(tmp_path) == [source] == [TableSource.parse(source.key)]
    for lost in ("0" * 32, "../pets"):
        with pytest.raises(RefusedError, match="Upload it again"):
            read_kept(tmp_path, TableSource("file", lost, "pets.csv"))


def test_a_large_table_is_sampled_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ITEMS", 4)
    table = table_of(tmp_path, PETS)
    assert list(table.raw["name"]) == list(table.items.names) and len(table.values) == 4
    assert "Showing 4 of 6 items, a random sample." in table.notes


def test_replay_keeps_prefixes_and_skips_what_is_gone(tmp_path):
    table = table_of(tmp_path, PETS)
    steps = [
        MapStep.slide("attributes", "column:fur", 0.7),
        MapStep.drag("items", {"item:Cat": (0, 0), "item:Yak": (1, 1)}, ["item:Dog", "item:Eel"]),
        MapStep.slide("attributes", "column:wings", 0.5),
    ]
    first, whole = replay(table, "both", steps[:1]), replay(table, "both", steps)
    assert first.state.attributes.weights[1] == pytest.approx(0.7)
    assert replay(table, "both", steps[:1]) is first
    assert whole.skipped == ("Step 3 was skipped. Its attributes are not in this table.",)
    assert not np.allclose(whole.state.attributes.weights, first.state.attributes.weights)
    with pytest.raises(RefusedError, match="newer Clew"):
        replay(table, "both", [steps[0]._replace(version=3)])


def test_the_command_learns_from_groups_without_a_workspace(tmp_path, capsys):
    pets, case = str(write(tmp_path / "pets.csv", PETS)), tmp_path / "case"
    groups = ["--together", "cat, Seal,Dog", "--together", "Cod, Atlantic,Hen"]
    assert cli.run(["-w", str(case), "project", pets, *groups, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["attributes"][0]["name"] == "fur" and len(found["items"]) == 6
    assert found["weights"] == {one["name"]: one["weight"] for one in found["attributes"]}
    assert found["positions"] == {one["name"]: [one["x"], one["y"]] for one in found["items"]}
    assert not case.exists()
    options = ["--weight", "legs=0.9", "--ignore", "home", "--clusters", "2", "--csv"]
    assert cli.run(["project", pets, *options]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith("column:legs,legs,0.9")
    assert cli.run(["project", pets, *options, "--items"]) == 0
    assert capsys.readouterr().out.startswith("id,name,weight,x,y,cluster\n")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"together": ["Cat"]}, "One point alone"),
        ({"together": ["Cat,Dgo", "Eel"]}, 'Did you mean "Dog"'),
        ({"together": ["Cat,Dog", "Dog"]}, "two groups"),
        ({"together": ["legs", "fur"], "mode": "sliders"}, "sliders"),
        ({"weight": "legs=2"}, "0 to 1"),
        ({"ignore": "leg"}, 'Did you mean "legs"'),
        ({"since": "2020"}, "projected whole"),
    ],
)
def test_bad_options_name_their_cause(tmp_path, options, cause):
    with pytest.raises(RefusedError, match=cause):
        Workspace(tmp_path).project(write(tmp_path / "pets.csv", PETS), **options)


def test_breast_cancer_has_no_header_an_id_and_gaps(shared, tmp_path):
    path = shared / "data/breast-cancer-wisconsin/breast-cancer-wisconsin.data"
    table = table_of(tmp_path, path.read_bytes(), path.name)
    assert table.values.shape == (699, 10) and table.one_unit
    assert "column 7 (16)" in table.notes[-1]


def test_years_name_the_items_and_codes_are_no_quantities(tmp_path):
    rows = ["1990,73935045,7,0", "1995,73935045,7,900", "2001,41128044,7,40", "2002,41128044,9,7"]
    table = table_of(tmp_path, "\n".join(["year,payee_account,shop_id,savings account", *rows]))
    assert list(table.items.names) == ["1990", "1995", "2001", "2002"]
    assert list(table.attributes.names) == [
        "payee_account: 41128044",
        "payee_account: 73935045",
        "shop_id: 7",
        "shop_id: 9",
        "savings account",
    ]
