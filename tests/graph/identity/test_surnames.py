"""Whom a short name means, by other documents, with no database."""

from graph.identity.short_names import Named, Text, find_meanings
from graph.model.types import entity_key


def text(id, *names, **fields):
    """A name in capitals, or one that ends in "Ltd", is an organisation's."""
    types = ["Organization" if n.isupper() or n.endswith("Ltd") else "Person" for n in names]
    named = [Named(0, t, n, entity_key(t, n), True) for t, n in zip(types, names, strict=True)]
    return Text(id, named, **fields)


def meant(*texts):
    assert find_meanings(texts) == find_meanings(texts[::-1])
    found = find_meanings(texts)
    return {(id, short[1]): full[1] for id in found for short, full in found[id].items()}


def test_a_surname_is_the_one_bearer_in_its_mail_or_else_its_thread():
    assert meant(
        text("first", "Ann Roth", circles=["first", "thread"]),
        text("second", "Tom Roth", circles=["second", "thread"]),
        text("attachment", "Roth", circles=["second", "thread"]),
        text("third", "Roth", "A. Roth", circles=["third", "thread"]),
        text("elsewhere", "Roth"),
    ) == {("attachment", "Roth"): "Tom Roth", ("third", "A. Roth"): "Ann Roth"}


def test_a_surname_is_the_bearer_who_has_the_same_companions():
    assert meant(
        text("1", "Ann Roth", "Acme Ltd"),
        text("2", "Tom Roth", "Bo Chan"),
        text("3", "Roth", "Acme Ltd"),
        text("4", "Roth", "Cy Dow"),
    ) == {("3", "Roth"): "Ann Roth"}


def test_companions_that_two_bearers_share_prove_nothing():
    assert not meant(*(text(name, name, "Acme Ltd") for name in ("Ann Roth", "Tom Roth", "Roth")))


def test_a_common_surname_needs_two_companions():
    known = text("1", "Ann Smith", "Acme Ltd", "Bo Chan")
    assert not meant(known, text("2", "Smith", "Acme Ltd"))
    assert meant(known, text("2", "Smith", "Acme Ltd", "Bo Chan")) == {("2", "Smith"): "Ann Smith"}


def test_an_acronym_holds_in_its_collection_unless_it_is_defined_otherwise():
    def defining(name, collection):
        return text(name, collections=[collection], acronyms=[("IRA", ("Organization", name))])

    assert meant(
        defining("Internet Research Agency", "a"),
        defining("Irish Republican Army", "b"),
        defining("Iowa Rowing Association", "b"),
        *(text(collection, "IRA", collections=[collection]) for collection in "abc"),
    ) == {("a", "IRA"): "Internet Research Agency"}


def test_a_name_that_fits_two_is_the_far_more_usual_one_with_its_companions():
    usual = [text(str(n), "Ann B. Roth", "Acme Ltd", f"Firm{n} Ltd") for n in range(3)]
    others = text("c", "Ann C. Roth"), text("d", "Ann Roth", "Firm0 Ltd"), text("e", "Ann Roth")
    assert meant(*usual, *others) == {("d", "Ann Roth"): "Ann B. Roth"}
