"""Orders, focus and search in the Bundles scene."""

import json

import pytest

from clew.app.views import codec
from clew.app.views.selection import Part, Pick
from clew.core.corpus import load_corpus
from clew.features.bundles.view import VIEW, BundleSettings
from clew.features.bundles.view.edits import apply_edit
from clew.features.bundles.view.settings import Between
from tests.support.cases import write_tagged
from tests.support.database import empty

DATES = ["30 December 2019", "9 March 2021", "10 March 2021", "April 2", "later"]
DOCUMENTS = {
    "big": {"text": "Cyd Dee Zoë Oslo Rome", "date": "2021-01-01"},
    "small": {"text": "Ann Bob Bern Nice", "date": "2022-01-01"},
    "thin": {"text": f"Eve Lima {', '.join(DATES)}", "date": "2020-01-01"},
    "again": "Bob",
}
LISTS = ("Person", "Location")


@pytest.fixture(scope="module")
def build(served_store, tmp_path_factory):
    from clew import Workspace

    empty(served_store)
    path = write_tagged(
        tmp_path_factory.mktemp("bundles") / "case.jsonl",
        DOCUMENTS,
        Person=["Ann", "Bob", "Cyd", "Dee", "Eve", "Zoë"],
        Location=["Oslo", "Rome", "Bern", "Nice", "Lima"],
        Date=DATES,
    )
    Workspace(served_store.folder).ingest([path], model="none")
    corpus = load_corpus(served_store)
    return lambda lists=LISTS, **more: VIEW.build(corpus, BundleSettings(lists=lists, **more))


def names(scene, n=0):
    return json.loads(json.dumps(scene.data))["lists"][n]["names"]


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        ("name", "Ann Bob Cyd Dee Eve Zoë"),
        ("frequency", "Bob Ann Cyd Dee Eve Zoë"),
        ("size", "Cyd Dee Zoë Bob Ann Eve"),
        ("time", "Eve Cyd Dee Zoë Bob Ann"),
    ],
)
def test_a_list_takes_the_order_asked_for(build, order, expected):
    assert names(build(order=order)) == expected.split()


def test_dates_go_by_time_and_those_without_a_year_come_after(build):
    expected = ["2019-12-30", "2021-03-09", "2021-03-10", "--04-02", "later"]
    assert names(build(("Date", "Person"), order="time")) == expected


@pytest.mark.parametrize(("order", "sizes"), [("left", [2, 3]), ("size", [3, 2])])
def test_bundles_go_by_their_entities_or_their_size(build, order, sizes):
    scene = build(order="name", between=(Between(*LISTS, "bundles", order),))
    assert [bundle["sizes"][0] for bundle in scene.data["gaps"][0]["bundles"]] == sizes


def test_a_focus_is_drawn_whatever_the_filters_and_whichever_way_round(build):
    people, places = (
        dict(zip(each["names"], each["ids"], strict=True)) for each in build().data["lists"]
    )
    parts = (Part("Location", (places["Oslo"],)), Part("Person", (people["Cyd"], people["Eve"])))
    scene = build(min_left=9, names=0, order="name", focus=(Pick("lead", parts),))
    (bundle,) = scene.data["gaps"][0]["bundles"]
    assert (names(scene), names(scene, 1), bundle["missing"]) == (
        ["Cyd", "Eve"],
        ["Oslo"],
        [[1, 0]],
    )
    assert scene.start == ("In focus", Pick("lead", parts))
    assert "1 group in focus" in " ".join(build(("Date", "Person"), focus=(scene.start[1],)).notes)


def test_a_focus_takes_the_place_of_the_same_mined_bundle(build):
    pick = build().start[1]._replace(id="lead")
    bundles = build(focus=(pick,)).data["gaps"][0]["bundles"]
    assert [(b["id"] == "lead", b["rank"]) for b in bundles] == [(True, 1), (False, 2)]


def test_a_search_brings_in_an_unlisted_name_with_its_links(build):
    scene = build(min_left=9, names=0, find="ZOE")
    assert (names(scene), sorted(names(scene, 1))) == (["Zoë"], ["Oslo", "Rome"])
    assert scene.data["lists"][0]["found"] == [0]


def test_a_name_selected_elsewhere_joins_the_lists_and_a_listed_one_moves_nothing(build):
    [zoe] = build(min_left=9, names=0, find="ZOE").data["lists"][0]["ids"]
    scene = build(min_left=9, names=0, selected=(zoe,))
    assert (names(scene), sorted(names(scene, 1))) == (["Zoë"], ["Oslo", "Rome"])
    listed = build().data["lists"][0]["ids"][0]
    assert build(selected=(listed,)).data == build().data


def test_a_list_may_appear_twice(build):
    scene = build(("Person", "Location", "Person"))
    assert [len(gap["bundles"]) for gap in scene.data["gaps"]] == [2, 2]


def test_what_is_done_in_the_picture_survives_the_address():
    settings = BundleSettings()
    for event in (
        {"action": "order", "domain": "Date", "order": "time"},
        {"action": "between", "lists": ["a", "b"], "mode": "edges", "order": "size"},
        {"action": "move", "moves": [{"id": "x", "domain": "", "row": 3}]},
        {"action": "edges", "hidden": ["x"], "only": ["y"]},
        {"action": "split", "ids": ["p", "q"]},
    ):
        before, settings = settings, apply_edit(settings, event)
        assert settings != before
    assert codec.decode(BundleSettings, codec.encode(settings)) == settings
    assert (settings.style_of("b", "a").mode, settings.order_of("Date")) == ("edges", "time")
