"""Which spellings are one entity, and which must stay apart."""

from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graph.model.types import BUILT_IN, display_name, entity_key, shorter_keys

SAME = [
    ("Person", "Zoë Brackwater", "ZOE  BRACKWATER", "Brackwater, Zoe", "Dr. Zoe\u0308 Brackwater"),
    ("Person", "John Smith Jr.", "Smith, John, Jr.", "Smith Jr., John", "John Smith, Junior"),
    ("Person", "Ann O'Neil", "Ms Ann O’Neil", "Ann O'Neil, Ph.D.", "O'Neil, Dr. Ann"),
    ("Person", "Błażej Øster-Weiß", "Blazej Oster Weiss"),
    ("Person", "J.R. Ewing", "Ewing, J. R."),
    ("Person", "Иван Петров", "ПЕТРОВ, ИВАН"),
    ("Organization", "The Acme Co., Ltd.", "ACME", "Acme Limited", "Acme L.L.C.", "Acme & Co"),
    ("Organization", "Gault & Merriden", "Gault and Merriden LLP"),
    ("Organization", "F.B.I.", "the FBI"),
    ("Location", "U.S.", "USA", "the United States"),
    ("Location", "St. Louis, Mo.", "Saint Louis, Missouri"),
    ("Address", "1631 Capitol Ave., Richmond VA", "1631 Capitol Avenue in Richmond, Virginia"),
    ("Address", "5 N. Elm St. Apt. 3, St. Louis", "5 North Elm Street, Apartment # 3, Saint Louis"),
    ("Address", "Hauptstraße 5, 10115 Berlin", "Hauptstr. 5, Berlin 10115"),
    ("Date", "18 April, 2003", "April 18th, 2003", "2003-04-18", "4/18/2003", "Fri, 18 Apr 2003"),
    ("Date", "3.4.2021", "3. April 2021", "2021/04/03", "2021-04-03T10:15:00"),
    ("Money", "$35,000", "USD 35000.00", "35,000 dollars", "$35k", "US$ 0.035 million"),
    ("Money", "1.234,50 €", "EUR 1,234.5", "1 234,50 euros"),
    ("Phone", "804-759-6302", "(804) 759 6302", "+1 804.759.6302", "1-804-759-6302"),
    ("Phone", "+44 (0)20 7946 0958", "0044 20 7946 0958", "011-44-207-946-0958"),
    ("Email", "Ann@Example.org", "Ann Lee <ann@example.org>", "mailto:ann@example.org"),
    ("Account", "GB82 WEST 1234 5698 7654 32", "IBAN gb82west12345698765432"),
    ("URL", "https://www.Example.org/a/", "example.org/a"),
    ("Vessel", "Étoile  II", "etoile ii"),
]
APART = [
    ("Person", "John Smith", "John Smith Jr.", "John Smith Sr.", "John A. Smith", "John B. Smith"),
    ("Person", "Mr Smith", "Mrs Smith", "J. Smith", "Smith, M.D.", "Smith"),
    ("Person", "Ivan Petrov", "Иван Петров", "王伟", "王维", "कमल", "कमला"),
    ("Person", "Wei Chen 0001", "Wei Chen 0002", "Chen Wei", "Wei Chen", "NA", "Null", "Major"),
    ("Organization", "Fund I", "Fund II", "Fund 2", "Grand", "Grand Spa", "Limited"),
    ("Location", "Paris", "Paris, Texas", "Virginia", "West Virginia", "CA", "California"),
    ("Address", "5 Elm St", "5 Elm Rd", "50 Elm St", "5 Elm St Apt 1", "5 Elm St Apt 2"),
    ("Date", "03/04/2021", "2021-03-04", "2021-04-03", "April 2021", "3 April", "31 April 2021"),
    ("Money", "$5", "€5", "-$5", "$5m", "$5.50", "$550", "C$5", "5"),
    ("Phone", "804-759-6302", "804-759-6302 x12", "+44 804 759 6302"),
    ("Account", "000471902", "471902"),
    ("Email", "a@exämple.org", "a@example.org"),
    ("URL", "example.org/Ab", "example.org/ab"),
    ("Grade", "A+", "A-", "A", "-1", "1", "1.5", "15", "C#", "C", "x²", "x2"),
]


@pytest.mark.parametrize("row", SAME, ids=lambda row: row[1])
def test_variants_share_a_key(row):
    keys = {entity_key(row[0], name) for name in row[1:]}
    assert len(keys) == 1
    assert "" not in keys


@pytest.mark.parametrize("row", APART, ids=lambda row: row[1])
def test_different_things_have_different_keys(row):
    keys = {entity_key(row[0], name) for name in row[1:]} - {""}
    assert len(keys) == len(row) - 1


@pytest.mark.parametrize("type", [*BUILT_IN, "Vessel"])
def test_a_blank_is_not_a_name(type):
    assert entity_key(type, " \t\u00a0") == ""


@pytest.mark.parametrize(
    ("type", "long", "short", "expected"),
    [
        ("Person", "John Q. Smith", "John Smith", True),
        ("Person", "John Q. Smith", "Smith", False),
        ("Person", "J. Q. Smith", "J. Smith", False),
        ("Person", "John Q. Smith Jr.", "John Smith", False),
        ("Person", "Maria Garcia Lopez", "Maria Lopez", False),
        ("Address", "5 Elm St, Richmond, VA 23219", "5 Elm Street", True),
        ("Address", "5 Elm St, Richmond, VA 23219", "5 Elm Street in Richmond", True),
        ("Address", "5 Elm St, Apt 2, Richmond", "5 Elm Street", False),
        ("Phone", "+44 20 7946 0958", "020 7946 0958", True),
        ("Date", "18 April 2003", "April 18", False),
    ],
)
def test_shorter_keys(type, long, short, expected):
    assert (entity_key(type, short) in shorter_keys(type, entity_key(type, long))) is expected


@pytest.mark.parametrize(
    ("type", "spellings", "expected"),
    [
        ("Person", {"ANN LEE": 9, "Lee, Ann": 5, "Dr Ann Lee": 4, "Ann\nLee": 1}, "Ann Lee"),
        ("Organization", {"NATO": 9, "Nato": 1}, "NATO"),
        ("Organization", {"Acme Ltd": 1, "Acme": 1, "acme": 7}, "Acme Ltd"),
        ("Address", {"5 Elm St": 9, "5 Elm St, Richmond": 1}, "5 Elm St, Richmond"),
        ("Date", {"April 18": 3, "18 April 2003": 1}, "2003-04-18"),
    ],
)
def test_display_name_is_the_best_spelling_in_any_order(type, spellings, expected):
    for order in permutations(spellings.items()):
        assert display_name(type, dict(order)) == expected


@given(st.text() | st.text(alphabet="019 ,.-/$#|+()ax²٣mayjr"))
def test_any_text_has_a_key_that_is_not_its_own_shorter_key(name):
    for type in BUILT_IN:
        key = entity_key(type, name)
        assert not {key, ""} & set(shorter_keys(type, key))
        assert isinstance(display_name(type, {name: 1, "x": 1}), str)
