"""What joins a person whom a table lists, without asking."""

import pytest

from graph.identity.joins import Fact, join_keys
from graph.model.types import entity_key

ANN = ("Person", "ann lee")


def head_of(type, name, *, listed=("Ann Lee",), guessed=()):
    def keyed(type, name):
        return type, entity_key(type, name)

    address = "ann.lee@acme.co.uk"
    spelt = [(type, name), ("Email", address), *(("Person", one) for one in (*listed, *guessed))]
    guesses = {keyed("Person", one) for one in guessed} | {keyed(type, name)}
    facts = [Fact(ANN, "mail", address, True)]
    heads = join_keys({keyed(*one): {one[1]: 1} for one in spelt}, facts, guesses)
    return heads.get(keyed(type, name))


@pytest.mark.parametrize(
    "spelling",
    [("Person", "A. Lee"), ("Organization", "CEO Ann Lee"), ("Email", "Ann.Lee@acme.co.nz")],
)
def test_a_form_that_fits_one_listed_person_joins_them(spelling):
    assert head_of(*spelling) == ANN


def test_a_surname_and_generation_join_the_one_who_has_both():
    listed = ("Bo Roth Jr.", "Bo Roth Sr.")
    assert head_of("Person", "Roth Jr.", listed=listed) == ("Person", "bo roth jr")


def test_a_choice_an_unlisted_name_or_a_look_alike_domain_joins_nothing():
    assert head_of("Person", "A. Lee", guessed=["Adam Lee"]) is None
    assert head_of("Person", "B. Roth", guessed=["Bo Roth"]) is None
    assert head_of("Person", "Lee") is None
    assert head_of("Email", "ann.lee@acme.co") is None
    assert head_of("Email", "ann.lee@acne.co.uk") is None
