"""Who is one person and who is two, with no database."""

from itertools import permutations

import pytest

from graph.decisions.record import Use
from graph.identity.namesakes import find_bearers, read_profile
from graph.model.traits import birth_after, find_trait
from ingest.tables.traits import find_owners


def bearers(rows):
    """The numbers of each bearer's rows. A row is a name, or the attributes of Ann Lee."""
    profiles = {
        Use(("Party", "Ann Lee"), str(number)): read_profile("Party", row, ())
        if isinstance(row, str)
        else read_profile("Party", "Ann Lee", [(*pair, False) for pair in row.items()])
        for number, row in rows
    }
    found = find_bearers(profiles)
    return sorted("".join(sorted(use.document for use in one.records)) for one in found)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([{"dob": "1953-01-31"}, {"Date of birth": "31 Jan 1953"}, {"born": 1953}], ["012"]),
        ([{"dob": "03/04/1953"}, {"birthDate": "1953-04-03"}, {"dob": "3 Apr 53"}], ["012"]),
        ([{"dob": "1953-01-31"}, {"dob": "1953-07-07"}, {"born": 1953}], ["0", "1"]),
        ([{"dob": "1953-01-31"}, {"dob": "1900-01-01"}, {"dob": "unknown"}], ["0"]),
        ([{"passport": "AB 123456"}, {"passport no": "ab123456"}, {"passport": "C7"}], ["01", "2"]),
        ([{"passport": "A1; B2"}, {"passport": "A1"}, {"passport": "B2"}], ["012"]),
        ([{"passport": "A1", "dob": 1953}, {"passport": "A1", "dob": 1954}], ["01"]),
        ([{"passport": "A1", "dob": 1953}, {"passport": "B2", "dob": 1953}], ["0", "1"]),
        ([{"dob": 1953, "phone": "555 0101"}, {"dob": 1953, "phone": "555 0102"}], ["01"]),
        (
            [
                {"passport": "A1", "email": "a@x.org"},
                {"dob": 1953, "email": "a@x.org"},
                {"dob": 1980},
            ],
            ["01", "2"],
        ),
        (["Acme Ltd", "Acme Limited", "Acme GmbH", "Acme", "Acme Co"], ["01", "2"]),
        (["Acme Corporation Limited", "Acme Corporation"], ["01"]),
        (["Acme Inc", "Acme Corporation"], ["01"]),
    ],
)
def test_records_that_agree_are_one_bearer_in_any_order(rows, expected):
    for order in permutations(enumerate(rows)):
        assert bearers(order) == expected


@pytest.mark.parametrize(
    "heading", ["Place of birth", "passport_expiry_date", "Passport country", "mother DOB", "id"]
)
def test_a_heading_about_something_else_is_no_trait(heading):
    assert find_trait(heading) is None


@pytest.mark.parametrize(
    ("headings", "types", "owners"),
    [
        ("name,employer,dob", ["Person", "Organization"], {2: 0}),
        ("payer,payee,payee passport,payer_dob", ["Party", "Party"], {2: 1, 3: 0}),
        ("payer,payee,passport", ["Party", "Party"], {}),
        ("doctor,patient dob", ["Person"], {}),
        ("company,registration number", ["Organization"], {1: 0}),
        ("company,vehicle,registration number", ["Organization"], {}),
    ],
)
def test_a_column_of_traits_is_its_owners(headings, types, owners):
    entities = [(type, [column]) for column, type in enumerate(types)]
    assert find_owners(headings.split(","), entities, set()) == owners


@pytest.mark.parametrize(
    ("rest", "birth"),
    [
        (" (born 3 May 1953) sang", "3 May 1953"),
        (", who was born in 1953,", "1953"),
        (" in 1953", ""),
    ],
)
def test_a_birth_is_read_right_after_the_name(rest, birth):
    assert birth_after(f"Ann Lee{rest}", 7) == birth


@pytest.mark.parametrize(
    ("text", "birth"),
    [
        ("The son of Ann Lee was born in 1975.", ""),
        ("Eva, daughter of Tom and Ann Lee, born 1975, sang.", ""),
        ("The son of Ann Lee (born 1953) sang.", "1953"),
        ("The passport of Ann Lee, born 1953, was found.", "1953"),
    ],
)
def test_a_relatives_birth_is_not_ones_own(text, birth):
    assert birth_after(text, text.index("Lee") + 3) == birth
