"""Which spellings are offered as one name."""

import pytest

from clew.core.suggestions.addresses import spelt_addresses
from clew.core.suggestions.short_forms import short_forms
from clew.core.suggestions.spellings import written_alike
from clew.core.suggestions.vocabulary import make_name
from graph.model.types import entity_key


def kinds(*texts):
    typed = [text.split(":") if ":" in text else ("Person", text) for text in texts]
    names = [make_name(type, entity_key(type, text), text) for type, text in typed]
    addresses = [name for name in names if name.type == "Email"]
    names = [name for name in names if name.type != "Email"]
    found = [*written_alike(names), *short_forms(names), *spelt_addresses(names, addresses)]
    return {one.kind for one in found}


@pytest.mark.parametrize(
    ("left", "right", "kind"),
    [
        ("Shiela Watson", "Sheila Watson", "spelling"),
        ("Mohammed Hussein", "Muhammad Husayn", "spelling"),
        ("Sergei Ivanov", "Sergej Iwanow", "spelling"),
        ("Yevgeny Prigozhin", "Евгений Пригожин", "spelling"),
        ("Giorgos Papandreou", "Γιώργος Παπανδρέου", "spelling"),
        ("Yusuf Mahmoud", "يوسف محمود", "spelling"),
        ("Xi Jinping", "习近平", "spelling"),
        ("Jürgen Müller", "Juergen Mueller", "spelling"),
        ("Wei Zhang", "Zhang Wei", "spelling"),
        ("Organization:Gazprom", "Organization:Газпром", "spelling"),
        ("Organization:Gold Fields", "Organization:Goldfields plc", "spelling"),
        ("William Massey", "Bill Massey", "nickname"),
        ("Organization:Protectors of Kronos", "Organization:POK", "short"),
        ("Organization:Federal Bureau of Investigation", "Organization:F.B.I.", "short"),
        ("ЗВЯГИНЦЕВ Аркадий Львович", "Arkadiy Zvyagintsev", "short"),
        ("Donald Trump Jr.", "Trump Jr.", "short"),
        ("Organization:OOO Volga-Yuzhny", "Organization:Volga-Juzhnyj LLC", "spelling"),
        ("Ann Mary Lee", "A. Lee", "short"),
        ("Location:Virginia", "Location:Va.", "short"),
        ("Kronos", "Location:Kronos", "type"),
        ("Ann Lee", "Email:lee.ann@example.org", "address"),
        ("Kenneth Lay", "Email:ken.lay@example.org", "address"),
        ("Ann Lee", "Email:alee7@example.org", "address"),
        ("Email:ann.lee@example.org", "Email:ann_lee@example.com", "address"),
    ],
)
def test_two_spellings_are_offered(left, right, kind):
    assert kinds(left, right) == kinds(right, left) == {kind}


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("Location:Ireland", "Location:Iceland"),
        ("Trump Jr.", "Trump"),
        ("Donald Trump Jr.", "Donald Trump"),
        ("Organization:Harbour Fund", "Organization:Harbour Fund II"),
        ("Organization:Acme Ltd", "Organization:Acme Trading GmbH"),
        ("Location:Iran", "Location:Iraq"),
        ("Location:Zambia", "Location:Gambia"),
        ("Organization:Harbour Fund II", "Organization:Harbour Fund III"),
        ("Organization:Holding 10234", "Organization:Holding 10235"),
        ("John Smith Jr.", "John Smith Sr."),
        ("Sandy Harrison", "Randy Harrison"),
        ("William A. Massey", "Bill T. Massey"),
        ("Ann Lee", "Email:bob.lee@example.org"),
        ("Email:info@example.org", "Email:info@example.com"),
    ],
)
def test_two_spellings_are_not_offered(left, right):
    assert kinds(left, right) == set()
