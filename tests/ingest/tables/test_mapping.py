import pickle

import pytest

from graph.model.errors import RefusedError
from ingest.mapfile import format_map, load_map
from ingest.options import read_options

PAPERS = "doi,title,abstract,authors,refs\na,One,We count.,Ann Lee; Bo Wu,\nb,Two,,Bo Wu,a;a;z\n"
VOTES = "first,last,party,mail,V1,V2,V3\nAnn,Lee,Red,ann@example.org,1,6,9\nBo,,Blue,n/a,6,,1\n"
VOTES_MAP = """version = 1
[[tables]]
file = "other.csv"
id = "nothing"
[[tables]]
file = "vote*.csv"
header = 1
[[tables.entities]]
column = ["first", "last"]
type = "Person"
role = "member"
attributes = ["party"]
identifiers = ["mail"]
[[tables.wide]]
columns = ["V*"]
type = "Vote"
roles = { 1 = "yea", 6 = "nay" }
"""


def test_text_title_split_and_cites(read):
    options = {"id": "DOI", "title": "Title", "text": "abstract", "cites": "refs", "split": ";"}
    first, second = read("papers.csv", PAPERS, entity=["authors:person"], **options)
    assert (first.title, first.text, first.prose) == ("One", "We count.", True)
    assert [(one.type, one.name, one.start) for one in first.mentions] == [
        ("Person", "Ann Lee", None),
        ("Person", "Bo Wu", None),
    ]
    assert (second.prose, len(second.cites), second.cites[0]) == (False, 2, first.id)


def test_cites_may_point_to_another_table(read):
    paper = read("papers.csv", PAPERS, id="doi")[0]
    map_ = 'version = 1\n[[tables]]\ncites = "paper"\ncites_table = "papers.csv"'
    assert read("reviews.csv", "paper,stars\na,5\n", map=map_)[0].cites == (paper.id,)


def test_an_id_outlasts_a_change_and_stays_in_its_table(read):
    def ids(name, content, **options):
        return [row.id for row in read(name, content, id="no", **options)]

    before = ids("a.csv", "no,x\n1,a\n")
    assert ids("A.CSV", "no,x\n1.0,b\n") == before == ids("b.csv", "no,x\n1,a\n", table="a.csv")
    assert ids("b.csv", "no,x\n1,a\n") != before
    assert len(set(ids("a.csv", "no,x\n1,a\n1,a\n1,b\n,c\n,c\n"))) == 5


def test_without_an_id_a_row_is_known_by_its_content(read):
    before = {row.id for row in read("a.csv", "a,b\nx,1\nx,1\n")}
    after = {row.id for row in read("a.csv", "b,a\n2,y\n1,x\n1,x\n")}
    assert len(before) == 2 and before < after


def test_a_wide_tables_marks_count_however_their_numbers_are_written(read):
    table, wide = "who;A;B\nAnn;1,0;0,0\nBo;0,5;1,0\n", '[[tables.wide]]\ncolumns = ["A", "B"]\n'
    for roles, names in (("", ["A", "AB"]), ('roles = { "1,0" = "for" }', ["A", "B"])):
        rows = read("t.csv", table, map=f'version = 1\n[[tables]]\n{wide}type = "Vote"\n{roles}')
        assert ["".join(one.name for one in row.mentions) for row in rows] == names


def test_joined_names_facts_and_wide_columns(read):
    ann, bo = read("votes.csv", VOTES, map=VOTES_MAP)
    assert [(one.name, one.role, ann.text[one.start : one.end]) for one in ann.mentions] == [
        ("Ann Lee", "member", "Ann\nlast: Lee"),
        ("V1", "yea", "V1"),
        ("V2", "nay", "V2"),
    ]
    assert ann.facts == (
        ("Person", "Ann Lee", "party", "Red", False),
        ("Person", "Ann Lee", "mail", "ann@example.org", True),
    )
    assert bo.facts == (("Person", "Bo", "party", "Blue", False),)


def test_an_identifier_is_never_given_to_two_names(read):
    map_ = """version = 1
    [[tables]]
    split = ";"
    entities = [{ column = "who", type = "Person", identifiers = ["mail"] }]"""
    both, one = read("a.csv", "who,mail\nAnn;Bo,a@x.org;b@x.org\nCy;Di,c@x.org\n", map=map_)
    assert [(fact.name, fact.value) for fact in both.facts] == [
        ("Ann", "a@x.org"),
        ("Bo", "b@x.org"),
    ]
    assert one.facts == ()


def test_the_proposed_map_gives_the_same_rows(read, warnings):
    content = (
        "Payer,Payee,Amount,Paid on\nAnn Lee,Quay Ltd,5,13/01/2021\nQuay Ltd,Bo Wu,6,02/01/2021"
    )
    rows = read("pay [1].csv", content)
    assert [(one.type, one.name) for one in rows[1].mentions] == [
        ("Party", "Quay Ltd"),
        ("Party", "Bo Wu"),
    ]
    assert (rows[1].weight, rows[1].date.iso) == (6, "2021-01-02")
    proposal = warnings.pop().partition("\n\n")[2]
    assert (read("pay [1].csv", content, map=proposal), warnings) == (rows, [])


def test_a_banks_country_is_proposed_as_a_place(read):
    headings = "bank,bank_country,City of Employer,company state,beneficiary_iso,city agency"
    (row,) = read("a.csv", f"{headings}\nQuay Bank,Peru,Lima,Ohio,PER,Port Office\n")
    assert [(one.type, one.name) for one in row.mentions] == [
        *(("Organization", "Quay Bank"), ("Location", "Peru"), ("Location", "Lima")),
        ("Organization", "Port Office"),
    ]


@pytest.mark.parametrize(
    ("table", "places"),
    [
        ("state OH SD MT", ["OH"]),
        ("state open closed ON", []),
        ("state,state_code Ohio,OH Utah,UT Iowa,IA", ["Ohio"]),
        ("country,state US,OH US,SD US,MT", ["US", "OH"]),
        ("city,state Dayton,OH Pierre,SD Helena,MT", ["Dayton"]),
        ("jurisdiction gb us_de nz", ["gb"]),
        ("country_code PER CHL BOL", ["PER"]),
        ("country,iso3 Peru,PER Chile,CHL Bolivia,BOL", ["Peru"]),
        ("currency_iso EUR USD GBP", []),
    ],
)
def test_states_and_codes_of_countries_are_places_unless_others_say_as_much(read, table, places):
    first, *_ = read(
        "a.csv",
        "".join(f"Ann Lee,{line}\n" for line in table.split()).replace("Ann Lee", "name", 1),
    )
    assert [one.name for one in first.mentions if one.type == "Location"] == places


def test_a_proposal_leaves_out_what_is_unclear(read, warnings):
    (row,) = read("a.csv", "name;date;amount\nAnn Lee;03/04/2021;1.234\n")
    assert (row.date, row.weight, row.attributes["amount"]) == (None, None, "1.234")
    assert "--date-format" in warnings[0] and "decimal" in warnings[1]


def test_a_map_survives_writing_and_pickling(tmp_path):
    path = tmp_path / "map.toml"
    path.write_text(VOTES_MAP, encoding="utf-8-sig")
    options = read_options(map=path, date="day")
    assert repr(pickle.loads(pickle.dumps(options))) == repr(options)
    path.write_text(format_map(options.tables[1]))
    assert load_map(path) == options.tables[1:]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"entity": ["payer"]}, "COLUMN:TYPE"),
        ({"entity": ["payer:a`b"]}, "entity type"),
        ({"entity": ["payer:Document"]}, "entity type"),
        ({"records": "("}, "--records.*regular expression"),
        ({"date_format": "DD/MM/YYYY"}, "--date-format"),
        ({"table": ""}, "--table"),
        ({"map": "no-such-map.toml"}, "cannot be read"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(RefusedError, match=message):
        read_options(**options)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[[tables]]", "version = 1"),
        ("version = 2\nnew = 1", "Upgrade"),
        ("version = 1\n[tables]", "double brackets"),
        ("version = 1\n[[tables]]\nwieght = 'a'", 'Did you mean "weight"'),
        ("version = 1\n[[tables]]\nheader = true", "header"),
        ("version = 1\n[[tables]]\n[[tables.entities]]\ncolumn = 'a'", "Entity 1, type is missing"),
        ("version = ", "not valid TOML"),
    ],
)
def test_bad_maps_are_refused(read, content, message):
    with pytest.raises(RefusedError, match=message):
        read("a.csv", "a\nb\n", map=content)


def test_addresses_that_spell_a_name_are_proposed_as_its_identifier(read):
    rows = read(
        "staff.csv",
        "first name,last name,email,manager email\n"
        "Ann,Lee,alee@x.org,cy.orr@x.org\nBo,Ekberg,bo.ekberg@x.org,cy.orr@x.org\n",
    )
    owned = [(fact.name, fact.value) for row in rows for fact in row.facts if fact.identifies]
    assert owned == [("Ann Lee", "alee@x.org"), ("Bo Ekberg", "bo.ekberg@x.org")]
