import base64
import json
import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import clew
from clew.app.views.codec import decode, encode
from clew.app.views.colours import GREY, by_column
from clew.app.views.selection import Part, Pick
from clew.core.terms.words import tf_idf
from clew.features.projection.analysis.replay import replay
from clew.features.projection.analysis.source import keep_table
from clew.features.projection.analysis.table import Table, make_points
from clew.features.projection.view import ProjectionSettings, _find_pick, apply, build
from clew.features.projection.view.payload import colour_sides
from clew.features.projection.view.values import describe_point
from mining.steering import MODES

ANIMALS = pd.DataFrame(
    [
        ["Otter", 9.0, 2.0, 5.0, "wild"],
        ["Whale", 10.0, 10.0, 4.0, "wild"],
        ["Seal", 9.0, 5.0, np.nan, "wild"],
        ["Cat", 0.0, 1.0, 6.0, "tame"],
        ["Cow", 1.0, 9.0, 1.0, "tame"],
        ["Horse", 0.0, 8.0, 9.0, "tame"],
    ],
    columns=["Name", "Water", "Size", "Speed", "Kept"],
)
BY_SIZE = {
    "action": "drag",
    "side": "items",
    "moved": [["item:Otter", 0, 0], ["item:Cat", 0, 0], ["item:Whale", 1, 0], ["item:Cow", 1, 0]],
    "anchors": [],
}


@pytest.fixture
def show(tmp_path):
    corpus = SimpleNamespace(store=SimpleNamespace(folder=tmp_path))
    source = keep_table(tmp_path, "animals.csv", ANIMALS)

    def show(*actions, **fields):
        settings = ProjectionSettings(source.key, **fields)
        for action in actions:
            settings = apply(settings, action)
        assert decode(ProjectionSettings, encode(settings)) == settings
        scene = build(corpus, settings)
        return replace(scene, data=json.loads(json.dumps(scene.data, allow_nan=False)))

    return show


@pytest.mark.parametrize("mode", MODES)
def test_each_mode_has_its_maps(show, mode):
    data = show(mode=mode).data
    items, attributes = data["sides"]
    assert len(items["x"]) == 6
    assert data["sliders"] == (mode in ("sliders", "clusters")) == (not attributes["x"])
    assert (items["clusters"] is not None) == (mode == "clusters")
    assert "Kept: tame" in [hull["caption"] for hull in items["hulls"]]


def test_a_drag_moves_both_maps_marks_its_points_and_is_told(show):
    before, after = show().data, show(BY_SIZE).data
    assert all(a["x"] != b["x"] for a, b in zip(before["sides"], after["sides"], strict=True))
    assert sorted(after["sides"][0]["taught"]) == [0, 1, 3, 4]
    assert before["sentence"].startswith("Outlined: ")
    assert after["sentence"].startswith("Size (")
    assert " lost. Size is high for Whale and Cow" in after["sentence"]


def test_a_slider_is_held_until_it_is_let_go(show):
    slide = {"action": "slide", "side": "attributes", "id": "column:Speed", "weight": 0.6}
    held = show(slide).data["sides"][1]
    assert (held["held"], held["importance"][2]) == ([2], pytest.approx(0.6))
    assert show(slide, slide | {"weight": None}).data["sides"][1]["held"] == []


def test_an_item_can_be_taken_out_of_its_cluster(show):
    two = {"action": "recluster", "k": 2}
    out = {"action": "regroup", "moved": [["item:Otter", None]]}
    assert show(two, mode="clusters").data["sides"][0]["clusters"][0] >= 0
    assert show(two, out, mode="clusters").data["sides"][0]["clusters"][0] == -1


def test_items_that_were_dropped_together_are_one_gesture(show):
    two = {"action": "recluster", "k": 2}
    out = {"action": "regroup", "moved": [["item:Otter", None], ["item:Seal", None]]}
    side = show(two, out, mode="clusters").data["sides"][0]
    assert [side["names"][at] for at in side["taught"]] == ["Otter", "Seal"]
    # Shifts are told from before the first move, when the five weights were equal.
    twice = out | {"moved": [["item:Otter", "item:Cow"]] * 2}
    assert show(two, twice, mode="clusters").data["sentence"].count("(20% to") == 2


def test_hulls_are_grey_while_a_column_colours_the_points(show):
    def hulls(**fields):
        scene = show({"action": "recluster", "k": 2}, mode="clusters", **fields)
        return {hull["colour"] for hull in scene.data["sides"][0]["hulls"]}

    assert len(hulls()) == 2
    assert hulls(colour="Kept") == {GREY}


def test_inspecting_lists_raw_values_and_keeps_the_layout(show):
    data = show({"action": "inspect", "side": "items", "id": "item:Seal"}).data
    values = {name: text for name, text, _ in data["detail"]["values"]}
    assert values == {"Name": "Seal", "Water": "9", "Size": "5", "Speed": "missing", "Kept": "wild"}
    assert data["layout"] == show().data["layout"]


def test_an_attribute_rings_the_items_by_its_values(show):
    data = show({"action": "inspect", "side": "attributes", "id": "column:Water"}).data
    assert data["detail"]["shares"] == [0.9, 1, 0.9, 0, 0.1, 0]
    assert data["detail"]["values"][0] == ["Whale", "10", 1]
    assert list(base64.b64decode(data["columns"][0])) == [230, 255, 230, 0, 26, 0]


def test_a_point_or_a_colour_that_the_table_lacks_is_passed_over(show):
    assert show(inspected="items:gone", colour="gone").data == show().data


def test_a_column_colours_the_items_and_has_a_key(show):
    scene = show(colour="Kept")
    assert len(set(scene.data["sides"][0]["colour"][:3])) == 1
    assert len(set(scene.data["sides"][0]["colour"])) == 2
    assert any(key.label.startswith("Kept: ") for key in scene.legend)


def test_compared_items_have_their_values_side_by_side_the_most_unlike_first(show):
    pair = {"action": "inspect", "side": "items", "id": "item:Whale"}
    pair["compared"] = ["item:Otter", "item:gone", "item:Whale"]
    found = show(pair, mode="sliders").data["comparison"]
    assert found["items"] == [0, 1]
    assert found["values"][0][:2] == ["Size", "2 · 10"]
    assert [shares[0] for shares in found["shares"]] == [0.9, 1]
    assert show(pair, {"action": "inspect"}, mode="sliders").data["comparison"] is None


def counted(item_type, attribute_types, ids=("x", "y", "z")):
    counts = pd.DataFrame([[4.0, 1, 0], [1, 2, 0], [0, 1, 3]], columns=["X", "Y", "Z"])
    values = tf_idf(sparse.csr_array(counts.to_numpy())).toarray()
    items = make_points(["a", "b", "c"], ["A", "B", "C"], item_type)
    attributes = make_points(ids, ["X", "Y", "Z"], attribute_types)
    colours = pd.DataFrame({"Kind": ["p", "q", None], "Year": [1.0, 2, 3]})
    return Table(object(), items, attributes, values, counts, colours, True, (), "counts")


def test_bars_are_in_proportion_to_their_numbers(show):
    table = counted("Document", "Person")
    assert describe_point(table, "items", 0)["values"] == [["X", "4", 1], ["Y", "1", 0.25]]
    assert describe_point(table, "attributes", 1)["values"] == [
        ["B", "2", 1],
        ["A", "1", 0.5],
        ["C", "1", 0.5],
    ]
    speeds = show(inspected="attributes:column:Speed").data["detail"]["values"]
    assert speeds[-2:] == [["Cow", "1", 0.111], ["Seal", "missing", 0]]
    in_mixed_units = show(inspected="items:item:Otter").data["detail"]["values"]
    assert {bar for _, _, bar in in_mixed_units} == {0}


def test_an_attribute_that_is_also_an_item_is_labelled_as_meeting_it():
    assert list(counted("Person", "Person", ("x", "b", "z")).labels("attributes")) == [
        "X",
        "with Y",
        "Z",
    ]


@pytest.mark.parametrize("column", ["", "Kind", "Year"])
@pytest.mark.parametrize(
    ("items", "attributes"),
    [
        ("Document", ["Person", "Account", "Location"]),
        ("Passage", ["Person", "Date", "Account"]),
        ("Person", "Person"),
        ("Person", "Value"),
        ("", ""),
    ],
)
def test_no_colour_stands_for_two_things(items, attributes, column):
    kit = (Path(clew.__file__).parent / "app/web/kit/palette.js").read_text()
    of_types = dict(re.findall(r'\["(\w+)", "(#\w+)"\]', kit))
    table = counted(items, attributes)
    sides = colour_sides(table, replay(table, "both").state, column, ("Left", "Right"))
    colours = [of_types.get(colour, colour) for side in sides for colour in side.palette]
    assert len(set(colours)) == len(colours) == sum(len(side.legend) for side in sides)


def test_numbers_are_coloured_in_rising_bands_even_if_most_are_zero():
    colouring = by_column(pd.Series([0.0] * 50 + list(range(1, 10)) + [np.nan], name="n"))
    assert colouring.codes == sorted(colouring.codes)
    labels = [key.label for key in colouring.legend]
    assert labels == ["n: 0 to 1", "2 to 3", "4 to 5", "6 to 7", "8 to 9", "missing"]
    assert colouring.palette[-1] == GREY


def test_an_unknown_action_changes_nothing():
    assert apply(ProjectionSettings(), {"action": "drag", "side": "both"}) == ProjectionSettings()


def test_points_select_their_entities_and_documents():
    corpus = SimpleNamespace(entities=pd.DataFrame({"id": ["ann", "bo"], "type": "Person"}))
    table = SimpleNamespace(items=make_points(["ann", "bo", "document:1", "item:x"], ""))
    assert _find_pick(corpus, table, "items:1") == Pick.member("Person", "bo")
    lassoed = _find_pick(corpus, table, "items:2,0,1,3,99")
    assert lassoed.parts == (Part("Person", ("ann", "bo")), Part("documents", ("document:1",)))
    assert _find_pick(corpus, table, "items:3") is None
