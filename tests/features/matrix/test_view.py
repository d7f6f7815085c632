"""The Matrix's scene: what is packed for the browser, what a click selects, and the settings."""

import base64
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from clew.app.views import codec
from clew.app.views.selection import Pick, Selection
from clew.features.matrix.analysis.clusters import node_names
from clew.features.matrix.view import (
    MatrixSettings,
    apply,
    block_table,
    cluster_table,
    item_table,
    selected_cluster,
)
from clew.features.matrix.view.payload import draw_scene, pack_cells
from clew.features.matrix.view.picks import find_pick
from tests.support.matrices import make_matrix


def planted(groups, size):
    """Item i is in group i % groups."""
    group = np.arange(groups * size) % groups
    counts = np.random.default_rng(0).integers(3, 6, (len(group), len(group)))
    return (counts + counts.T) * (group[:, None] == group)


def draw(matrix, strip=None, **settings):
    return draw_scene(matrix, MatrixSettings(**settings), node_names(matrix), strip)


def unpack(packed):
    """The words of each cell in the upper triangle."""
    counts, columns, codes = (
        np.frombuffer(base64.b64decode(packed[name]), dtype)
        for name, dtype in (("counts", "<u2"), ("columns", "<u2"), ("codes", "u1"))
    )
    grid = np.zeros((len(counts), len(counts)), int)
    rows = np.repeat(np.arange(len(counts)), counts)
    grid[rows, columns if len(columns) else np.triu_indices(len(counts))[1]] = codes
    return np.array(packed["words"])[grid]


def mark(*parts):
    return "matrix:" + json.dumps(parts)


@pytest.mark.parametrize(("groups", "listed"), [(2, False), (8, True)])
def test_every_cell_reaches_the_browser_in_order(groups, listed):
    values = planted(groups, 4)
    matrix = make_matrix(values)
    packed = pack_cells(matrix).packed
    words = unpack(packed)
    assert bool(packed["columns"]) == listed
    for row, column in zip(*np.triu_indices(len(matrix)), strict=True):
        shared = values[matrix.order[row], matrix.order[column]]
        assert words[row, column] == f"{shared or 'No'} documents shared"


def test_too_many_cells_keep_the_strongest_and_say_so():
    matrix = make_matrix(np.diag([9, 8, 7, 6, 5, 4]) + np.eye(6, k=1) + np.eye(6, k=-1))
    cells = pack_cells(matrix, most_bytes=18)
    drawn = np.char.endswith(unpack(cells.packed), "shared")
    assert (drawn == np.eye(6)).all()
    assert "6 of 11 filled cells, strongest first" in cells.note


def test_more_counts_than_codes_are_given_as_lower_bounds():
    values = np.arange(1, 901).reshape(30, 30)
    matrix = make_matrix(values := np.maximum(values, values.T))
    words = unpack(pack_cells(matrix).packed)
    for row, column in zip(*np.triu_indices(30), strict=True):
        true, said = values[matrix.order[row], matrix.order[column]], words[row, column]
        least = int(said.split()[-3])
        assert 0.95 * true <= least <= true if said.startswith("At least") else least == true


def test_agreement_diverges():
    cells = pack_cells(make_matrix(np.array([[1, -0.6], [-0.6, 1]]), signed=True))
    words = unpack(cells.packed)[0, 1]
    assert words == "Alike in 20% of the votes that both cast"
    assert cells.packed["shades"][cells.packed["words"].index(words)] == -0.6
    assert cells.scale["diverging"]


def test_the_first_cut_shows_the_planted_groups():
    data = draw(make_matrix(planted(4, 5))).data
    found = cluster_table(json.loads(json.dumps(data, allow_nan=False)))
    assert {frozenset(members.split("; ")) for members in found["members"]} == {
        frozenset(f"Item {i}" for i in range(group, 20, 4)) for group in range(4)
    }
    assert set(found["kind"]) == {"strong"}
    assert item_table(data)["cluster"].value_counts().tolist() == [5] * 4


def test_the_settings_beat_the_suggested_cut():
    matrix = make_matrix(planted(4, 5))
    assert cluster_table(draw(matrix, min_size=6).data).empty
    assert cluster_table(draw(matrix, max_distance=0.0).data).empty
    assert cluster_table(draw(matrix, max_distance=1.0).data)["size"].tolist() == [20]


def test_items_that_never_meet_have_no_clusters():
    assert cluster_table(draw(make_matrix(np.eye(3))).data).empty


def test_items_that_only_share_a_hub_are_no_cluster():
    values = np.eye(30) * 2
    values[0], values[:, 0], values[0, 0] = 2, 2, 58
    data = draw(make_matrix(values), max_distance=0.9, min_size=3).data
    assert cluster_table(data).empty


def test_clusters_by_clusters_give_the_share_of_pairs_that_are_linked():
    values = planted(2, 3)
    values[0, 1] = values[1, 0] = values[2, 5] = values[5, 2] = 1
    matrix = make_matrix(values)
    data = json.loads(json.dumps(draw(matrix, show="clusters").data))
    assert block_table(data)[["1", "2"]].to_numpy().tolist() == [[1, 0.222], [0.222, 1]]
    ids = data["ids"]
    pick = find_pick(matrix, mark("between", ids[0], ids[2], ids[3], ids[5]))
    assert [list(part.ids) for part in pick.parts] == [ids[:3], ids[3:]]
    assert find_pick(matrix, mark("between", ids[0], ids[3], ids[3], ids[5])) is None
    assert block_table(draw(matrix, show="clusters", min_size=7).data).empty


def test_the_strip_follows_the_order():
    party = pd.Series(["D", "R", "D", "R", "D", None], name="party")
    data = draw(make_matrix(planted(2, 3)), party).data
    words = dict(zip(data["ids"], data["strip"]["words"], strict=True))
    assert [words[id] for id in ("e0", "e3", "e5")] == ["party: D", "party: R", ""]
    assert len(set(zip(data["strip"]["codes"], data["strip"]["words"], strict=True))) == 3


def test_a_known_value_keeps_its_colour_however_common_it_is():
    matrix = make_matrix(planted(2, 3))

    def colours(parties):
        strip = pd.Series(list(parties), name="party")
        scene = draw_scene(matrix, MatrixSettings(), node_names(matrix), strip, ["D", "R"])
        drawn = scene.data["strip"]
        pairs = zip(drawn["words"], drawn["codes"], strict=True)
        return {word[-1]: drawn["colours"][code] for word, code in pairs}

    usual, without = colours("DDDDRR"), colours("XXXXRR")
    assert colours("RRRRDD") == usual
    assert usual["D"] != usual["R"] == without["R"] != without["X"]


def test_clicks_select_items_pairs_and_clusters():
    matrix = make_matrix(planted(2, 3))
    ids = tuple(matrix.ids[matrix.order])
    assert find_pick(matrix, mark("item", "e1", "e1")) == Pick.member("Keyword", "e1")
    cell = find_pick(matrix, mark("cell", "e4", "e1"))
    assert [part.ids for part in cell.parts] == [("e4",), ("e1",)]
    cluster = find_pick(matrix, mark("cluster", ids[3], ids[5]))
    assert cluster.members == ids[3:]
    assert selected_cluster(matrix, Selection((cluster, cell))).ids == ids[3:]
    assert selected_cluster(matrix, Selection((cluster._replace(parts=cell.parts),))) is None
    assert find_pick(matrix, mark("cluster", ids[2], ids[3])) is None


@pytest.mark.parametrize(
    "id", ["", "e1", "matrix:", "matrix:3", "matrix:[]", mark("cell", "e1", "gone"), mark([], 1, 2)]
)
def test_an_unknown_mark_selects_nothing(id):
    assert find_pick(make_matrix(planted(2, 3)), id) is None


def test_the_cut_is_kept_in_the_address():
    settings = apply(MatrixSettings(), {"action": "cut", "size": 4})
    settings = apply(settings, {"action": "cut", "distance": 0})
    settings = apply(settings, {"action": "labels", "on": False})
    assert settings == MatrixSettings(min_size=4, max_distance=0.0, labels=False)
    assert codec.decode(MatrixSettings, codec.encode(settings)) == settings
    assert apply(settings, {"action": "cut", "distance": 7}) == settings
    assert apply(settings, {"action": "suggest"}) == replace(MatrixSettings(), labels=False)
