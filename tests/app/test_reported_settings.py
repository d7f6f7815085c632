"""What a report says of a page's settings."""

from clew.app.views.wording import describe_settings
from clew.features.chronology.view import ChronologySettings
from clew.features.grid.view.settings import GridSettings, Move
from clew.features.matrix.view import MatrixSettings
from clew.features.projection.analysis.steps import MapStep
from clew.features.projection.view.settings import ProjectionSettings
from clew.features.search.page import describe_search
from clew.features.search.view import SearchSettings
from graph.model.notes import Note, Remedy, for_page, for_report


def test_a_setting_is_a_sentence_or_is_left_out():
    settings = MatrixSettings(tie=("works_for",), domain="role:Owner", labels=False)
    assert describe_settings(settings) == "Only the ties “works for” link names."
    assert describe_settings(ChronologySettings(lane="0a1b", skip=3)) == ""


def test_a_report_says_what_was_arranged_by_hand():
    steered = ProjectionSettings(steps=(MapStep.slide("attributes", "0a1b", 0.5),))
    assert describe_settings(steered).startswith("The map was steered by hand")
    moved = GridSettings(moves=(Move("0a1b", 0.1, 0.2),), labels=False)
    assert describe_settings(moved) == "Some circles were moved by hand from where they belong."


def test_a_report_does_not_send_its_reader_to_a_page():
    assert for_report(for_page(Note("3 are left out.", Remedy.DOUBTFUL))) == "3 are left out."


def test_a_search_is_told_with_the_names_in_its_filters():
    settings = SearchSettings(query="cash", mentioning=("0a1b",), since="2020", page=3)
    people = {"name": "Person", "values": [("0a1b", "Ann", 2, True), ("2c3d", "Bob", 1, False)]}
    said = describe_search(settings, {"facets": [people]})
    assert said == "Searched for “cash”, narrowed by Person: Ann · From: 2020."
