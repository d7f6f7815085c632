"""The Grid's scene, as numbers, for a network that is small enough to check by eye."""

import base64
import json
from dataclasses import replace

import numpy as np
import pytest

from clew.app.views import codec
from clew.app.views.selection import Pick, Selection
from clew.features.grid.analysis.counts import count
from clew.features.grid.analysis.network import Links, Values, plain_network
from clew.features.grid.analysis.placement import place
from clew.features.grid.analysis.substrate import Axis, Region, Substrate
from clew.features.grid.view import GridSettings, apply
from clew.features.grid.view.filters import filters_of
from clew.features.grid.view.payload import draw_scene, heaviest, share_out
from clew.features.grid.view.picks import links_of, locate, nodes_of
from clew.features.grid.view.ranges import anchor
from clew.features.grid.view.tables import cell_table, line_table

# n0 and n1 are in the first cell, n2 and n3 in the second, n4 in the third.
CITES = Links(np.array([2, 3, 4, 4]), np.array([1, 1, 2, 1]), np.array([1.0, 2, 5, 1]))
YEARS = Values(np.arange(5), np.array([1.0, 1, 2, 2, 3]), "number")
NETWORK = plain_network(["Paper"] * 5, {"cites": CITES}, {"year": YEARS})
SUBSTRATE = Substrate(regions=(Region("Papers", x=Axis("year", (1, 2, 3, 4))),))
PLACEMENT = place(NETWORK, SUBSTRATE)


def after(*actions, **fields):
    settings = GridSettings(**fields)
    for action in actions:
        settings = apply(settings, action)
    return settings


def span(direction, bins, side="A", region="Papers"):
    where = {"side": side, "region": region, "axis": "x", "direction": direction}
    return {"action": "span", **where, "bins": bins}


def filters(settings, network=NETWORK):
    return filters_of(network, place(network, SUBSTRATE), settings)


def scene(settings, network=NETWORK):
    drawn = draw_scene(network, place(network, SUBSTRATE), settings, filters(settings, network))
    json.dumps(drawn.data, allow_nan=False)
    return drawn


def lines(settings, side=0, network=NETWORK):
    own = scene(settings, network).data["sides"][side]
    columns = (own["lines"][name] for name in ("source", "target", "count", "weight"))
    return list(zip(*columns, strict=True))[: own["drawn"]]


def test_metalinks_come_heaviest_first_and_cells_know_their_linked_share():
    drawn = scene(after())
    assert lines(after()) == [(2, 1, 1, 5), (1, 0, 2, 3), (2, 0, 1, 1)]
    assert drawn.data["cells"]["count"] == [2, 2, 1]
    assert drawn.data["sides"][0]["linked"] == [1, 2, 1]
    assert drawn.notes == ()


def test_node_mode_puts_the_best_linked_first_in_each_cell():
    data = scene(after(mode="nodes")).data
    ids = dict(zip(data["nodes"]["slot"], data["nodes"]["id"], strict=True))
    assert [ids[slot] for slot in range(5)] == ["n1", "n0", "n2", "n3", "n4"]
    drawn = {(ids[a], ids[b]) for a, b, *_ in lines(after(mode="nodes"))}
    assert drawn == {("n2", "n1"), ("n3", "n1"), ("n4", "n2"), ("n4", "n1")}
    assert base64.b64decode(data["sides"][0]["flags"]) == bytes([0b11101])


def test_two_filters_are_counted_apart():
    settings = after(span("out", [1, 1]), span("in", [1, 1], "B"), compare=True)
    assert lines(settings, 0) == [(1, 0, 2, 3)]
    assert lines(settings, 1) == [(2, 1, 1, 5)]


def test_a_range_that_no_longer_fits_is_cut_or_dropped():
    settings = after(span("out", [2, 9]), span("in", [7, 9]), span("in", [0, 0], region="Gone"))
    assert [one["bins"] for one in scene(settings).data["sides"][0]["spans"]] == [[2, 2]]
    assert len(lines(settings)) == 2


@pytest.mark.parametrize("mode", ["metanodes", "nodes"])
def test_a_hidden_pair_keeps_its_count(mode):
    hide = {"action": "pairs", "side": "A", "pairs": [["cites", "Papers", "Papers"]]}
    settings = after(hide | {"shown": False}, mode=mode)
    (pair,) = scene(settings).data["sides"][0]["pairs"]
    assert (pair["count"], pair["hidden"], lines(settings)) == (4, True, [])
    assert scene(settings).notes == ("Hidden: cites. No link passes this filter.",)
    assert lines(apply(settings, hide | {"shown": True})) == lines(after(mode=mode))


@pytest.mark.parametrize("mode", ["metanodes", "nodes"])
def test_a_network_with_no_links_is_drawn(mode):
    alone = plain_network(["Paper"] * 5, {}, {"year": YEARS})
    assert lines(after(mode=mode), network=alone) == []


def test_a_cap_is_stated_and_the_rest_travel_for_pointing():
    drawn = scene(after(lines=1))
    assert lines(after(lines=1)) == [(2, 1, 1, 5)]
    assert len(drawn.data["sides"][0]["lines"]["source"]) == 3
    assert "1 of 3 lines" in drawn.notes[0] and "25% of the links" in drawn.notes[0]
    assert "2 of 4 links" in scene(after(lines=2, mode="nodes")).notes[0]


def test_all_links_are_drawn_if_they_fit_and_more_can_be_asked_for():
    def drawn(links, *actions):
        source, target = np.divmod(np.arange(links), 100)
        network = plain_network(
            ["Paper"] * 100, {"cites": Links(source, target, np.ones(links))}, {"year": YEARS}
        )
        return len(lines(after(*actions, mode="nodes"), network=network))

    assert (drawn(3000), drawn(3001)) == (3000, 300)
    assert drawn(3001, {"action": "lines", "most": 10**9}) == 3001


def test_each_side_says_its_ranges():
    settings = after(span("in", [0, 0]), span("out", [1, 2]), span("in", [1, 1], "B"), compare=True)
    assert scene(settings).notes == (
        "A: Links from Papers: Year 2 to 3; to Papers: Year 1.",
        "B: Links to Papers: Year 2.",
    )


def test_a_selection_from_another_page_is_found_in_both_modes():
    first, second, _ = PLACEMENT.cells["id"]
    chosen = Selection(tuple(Pick.member("Paper", id) for id in ("n0", "n3", "gone")))
    assert locate(NETWORK, PLACEMENT, None, chosen) == [first, second]
    assert locate(NETWORK, PLACEMENT, {"n3"}, chosen) == [f"rank:1:{first}"]
    own = Selection((chosen.picks[1]._replace(id=second),))
    assert locate(NETWORK, PLACEMENT, None, own) == []


def test_every_kind_gets_its_share_of_the_lines():
    assert share_out([1000, 4, 500], 100) == [48, 4, 48]
    chosen = heaviest(np.array([1.0, 1, -9, 1, 1]), 3)
    assert chosen[0] == 2 and len(set(chosen)) == 3


def test_following_draws_every_step_and_can_be_taken_back():
    onward = {"action": "follow", "direction": "out"}
    first = after(onward | {"ids": ["n4"]})
    second = apply(first, onward)
    assert lines(first) == [(2, 1, 1, 5), (2, 0, 1, 1)]
    assert lines(second) == [(2, 1, 1, 5), (1, 0, 1, 1), (2, 0, 1, 1)]  # both steps
    back = apply(second, {"action": "step", "to": 1})
    assert lines(back) == lines(first)
    assert scene(back).data["steps"] == ["Out of n4", "Out of what was reached"]
    turned = apply(back, {"action": "follow", "direction": "in"})
    assert [step.direction for step in turned.steps] == ["out", "in"]
    assert len(lines(turned)) == 3
    assert scene(second).notes == ("Following links: out of n4, then out of what was reached.",)
    assert after(onward) == after()


def test_a_link_of_a_node_in_several_cells_is_drawn_from_the_cell_in_range():
    years = Values(np.array([0, 1, 1]), np.array([1.0, 2, 3]), "number")
    links = {"cites": Links(np.array([1]), np.array([0]), np.ones(1))}
    network = plain_network(["Paper"] * 2, links, {"year": years})
    assert lines(after(span("out", [2, 2]), mode="nodes"), network=network) == [(2, 0, 1, 1)]


def test_ids_lead_back_to_nodes_and_visible_links():
    first, second, _ = PLACEMENT.cells["id"]
    assert nodes_of(NETWORK, PLACEMENT, second).tolist() == [2, 3]
    assert nodes_of(NETWORK, PLACEMENT, f"rank:1:{first}").tolist() == [0]
    for gone in (f"rank:2:{first}", "rank:0:cell:gone", "gone"):
        assert not len(nodes_of(NETWORK, PLACEMENT, gone))
    line = "lines:" + json.dumps(["A", "cites", second, first])
    assert links_of(NETWORK, PLACEMENT, filters(after()), line)["cites"].tolist() == [0, 1]
    followed = after({"action": "follow", "direction": "out", "ids": ["n3"]})
    assert links_of(NETWORK, PLACEMENT, filters(followed), line)["cites"].tolist() == [1]
    assert links_of(NETWORK, PLACEMENT, filters(after()), "lines:[1") == {}


def test_a_long_step_does_not_bury_a_short_one():
    links = {"cites": Links(np.array([0, *[1] * 50]), np.arange(1, 52), np.arange(1.0, 52))}
    network = plain_network(["Paper"] * 52, links, {"year": YEARS})
    onward = {"action": "follow", "direction": "out"}
    settings = after(onward | {"ids": ["n0"]}, onward, mode="nodes", lines=3)
    assert [weight for *_, weight in lines(settings, network=network)] == [51, 50, 1]


def citing(values, kind="number", bins="auto"):
    """Each node cites the last."""
    last = len(values) - 1
    links = {"cites": Links(np.arange(last), np.full(last, last), np.ones(last))}
    own = np.array(values, dtype={"number": float, "text": object, "date": "datetime64[s]"}[kind])
    network = plain_network(["P"] * len(own), links, {"v": Values(np.arange(len(own)), own, kind)})
    return network, place(network, Substrate(regions=(Region("Papers", x=Axis("v", bins)),)))


@pytest.mark.parametrize(
    ("before", "bins", "now", "passing"),
    [
        (([2000, 2005, 2010],), [1, 1], ([2005, 2015, 2016],), [0]),
        (([2000, 2005, 2010],), [1, 1], ([2010, 2015, 2016],), []),
        (([2000, 2005, 2010],), [0, 1], ([1999, 2003, 2005, 2006, 2007],), [1, 2]),
        (([2000, 2005, 2010],), [1, 1], ([2004, 2005, 2006], "number", (2000, 2010)), [1]),
        (
            (["2020-01-05", "2020-02-05", "2020-03-01"], "date", "month"),
            [1, 1],
            (["2020-01-31", "2020-02-29", "2020-03-01", "2021-01-01"], "date", "year"),
            [1],
        ),
        (([*"acd"], "text"), [0, 1], ([*"abcd"], "text"), [0, 2]),
        (([*"abc"], "text"), [1, 1], ([*"abcd"], "text", ("a",)), [1]),
    ],
)
def test_a_range_keeps_its_values_in_another_scope_or_other_bins(before, bins, now, passing):
    kept = anchor(*citing(*before), after(span("out", bins)))
    kept = codec.decode(GridSettings, codec.encode(kept))
    network, placement = citing(*now)
    visible = count(network, placement, filters_of(network, placement, kept)["A"]).visible
    assert np.flatnonzero(visible["cites"]).tolist() == passing


def test_a_range_on_what_the_layout_lacks_says_so():
    kept = anchor(*citing([2000, 2005]), after(span("out", [1, 1])))
    assert scene(kept).notes == (
        "The filter on links from Papers (2005) does not apply to this layout.",
    )


def test_an_older_address_gives_its_range_by_position():
    old = codec.decode(GridSettings, {"v": ["1"], "spans": ['["A","Papers","x","out",1,1]']})
    assert lines(old) == lines(anchor(NETWORK, PLACEMENT, old)) == [(1, 0, 2, 3)]


def test_links_that_a_region_hides_can_be_shown():
    hiding = place(NETWORK, Substrate(regions=(replace(SUBSTRATE.regions[0], hide=("Cites",)),)))
    show = {"action": "pairs", "side": "A", "pairs": [["cites", "Papers", "Papers"]], "shown": True}
    drawn = [
        len(count(NETWORK, hiding, filters_of(NETWORK, hiding, settings)["A"]).metalinks)
        for settings in (after(), after(show), after(show, show | {"shown": False}))
    ]
    assert drawn == [0, 3, 0]


def test_the_headline_names_the_heaviest_line_and_the_most_missed_but_no_remainder():
    names = ["Ann", "Bo", "Cy", "Red", "Blue", "Green"]
    ends = np.array([0, 1, 1, 2]), np.array([3, 3, 4, 5])
    paid = Links(*ends, np.array([60.0, 20, 30, 99]), currency="EUR")
    network = plain_network([*"PPPQQQ"], {"paid": paid}, names=names)
    regions = (
        Region("Payers", (("type", ("P",)),), y=Axis("name", ("(others)", "Bo", "Ann"))),
        Region("Parties", y=Axis("name", ("Red", "Blue", "Green"))),
    )
    placement = place(network, Substrate(regions=regions))
    drawn = draw_scene(network, placement, after(), filters_of(network, placement, after()))
    assert drawn.data["regions"][0]["y"]["bins"] == ["1 other", "Bo", "Ann"]
    assert drawn.caption == "Heaviest line: Ann → Red, 60 EUR. No line: Ann → Green."


def test_the_counts_of_cells_and_lines_are_tables():
    chosen = filters(after(span("out", [1, 1])))
    cells = cell_table(NETWORK, PLACEMENT, chosen)
    assert cells[["x", "nodes", "linked"]].to_numpy().tolist() == [
        ["1", 2, 1],
        ["2", 2, 2],
        ["3", 1, 0],
    ]
    own = line_table(NETWORK, PLACEMENT, filters(after()), np.array([0]))
    assert own[["from x", "to x", "links", "weight"]].to_numpy().tolist() == [
        ["2", "1", 2, 3],
        ["3", "1", 1, 1],
    ]


def test_edits_survive_the_address():
    move = {"action": "move", "id": "n1", "x": 0.25, "y": 7}
    follow = {"action": "follow", "direction": "in", "ids": ["n1"]}
    settings = after(span("in", [2, 0]), move | {"x": 0.5}, move, follow)
    assert settings.moves == (("n1", 0.25, 1.0),)
    assert codec.decode(GridSettings, codec.encode(settings)) == settings
    assert apply(settings, span("in", None)) == replace(settings, spans=())
