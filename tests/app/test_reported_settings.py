"""What a report says of a page's settings."""

from clew.app.views.wording import describe_settings
from clew.features.chronology.view import ChronologySettings
from clew.features.matrix.view import MatrixSettings
from clew.features.search.page import describe_search
from clew.features.search.view import SearchSettings


def test_a_setting_is_a_sentence_or_is_left_out():
    settings = MatrixSettings(tie=("works_for",), domain="role:Owner", labels=False)
    assert describe_settings(settings) == "Only the ties “works for” link names."
    assert describe_settings(ChronologySettings(lane="0a1b", skip=3)) == ""


def test_a_search_is_told_with_the_names_in_its_filters():
    settings = SearchSettings(query="cash", mentioning=("0a1b",), since="2020", page=3)
    people = {"name": "Person", "values": [("0a1b", "Ann", 2, True), ("2c3d", "Bob", 1, False)]}
    said = describe_search(settings, {"facets": [people]})
    assert said == "Searched for “cash”, narrowed by Person: Ann · From: 2020."
