"""The Grid's layout and the kit's hit tests, zoom and labels, as numbers."""

import pytest
from pytest import approx

from tests.support.browser import present_token

AXIS = {"label": "Year", "bins": ["a", "b"]}
LINES = {"kind": [0, 0], "source": [0, 1], "target": [1, 0], "count": [1, 1], "weight": [16, 4]}
DATA = {
    "regions": [{"box": [0, 0, 1, 1], "x": AXIS, "y": AXIS}],
    "cells": {
        "id": ["low", "high"],
        "region": [0, 0],
        "x": [0, 1],
        "y": [0, 1],
        "count": [400, 100],
        "size": [400, 100],
        "rest": [False, False],
    },
    "nodes": None,
    "kinds": [{}],
    "sides": [{"lines": LINES, "drawn": 2}],
}
ROOM = "{x: 0, y: 0, width: 600, height: 400}"


@pytest.fixture(scope="module")
def run(chromium, app):
    """Evaluates an expression with the modules' exports, `data` and `panel` in scope."""
    with chromium.new_context(base_url=app) as context:
        present_token(context, app)
        tab = context.new_page()
        tab.goto("/clew-web/features/grid/web/style.css")
        yield lambda expression, **changes: tab.evaluate(
            f"""async (data) => {{
                const names = [
                    "features/grid/web/layout", "features/grid/web/spans",
                    "app/web/kit/hit", "app/web/kit/zoom", "app/web/kit/labels",
                ];
                const all = await Promise.all(names.map((n) => import(`/clew-web/${{n}}.js`)));
                const m = Object.assign({{}}, ...all);
                const lay = (zoom = m.WHOLE, moved = []) =>
                    m.layOut(data, {ROOM}, zoom, [20], new Map(moved));
                const [panel] = lay();
                const discs = (p = panel) => ["x", "y", "r"].map((name) => [...p.discs[name]]);
                return {expression};
            }}""",
            DATA | changes,
        )


def test_metanodes_sit_in_their_cells_with_areas_by_size(run):
    plot, (x, y, r) = run("[panel.frames[0].plot, discs()]")
    assert x == approx([plot["x"] + share * plot["width"] for share in (0.25, 0.75)])
    assert y == approx([plot["y"] + share * plot["height"] for share in (0.75, 0.25)])
    assert r[0] == approx(2 * r[1])


def test_metanodes_in_low_rows_are_larger_than_a_row_and_still_apart(run):
    region = DATA["regions"][0] | {"y": {"label": "Rank", "bins": list("abcdefghijklmnopqrst")}}
    cells = DATA["cells"] | {"x": [0, 0], "size": [400, 400]}
    plot, (x, y, r) = run("[panel.frames[0].plot, discs()]", regions=[region], cells=cells)
    assert r[0] > 0.8 * plot["height"] / 20
    assert abs(complex(x[0] - x[1], y[0] - y[1])) > 0.99 * (r[0] + r[1])
    assert plot["x"] < min(x) and max(x) < plot["x"] + plot["width"] / 2


def test_nodes_stay_in_their_cells_and_apart(run):
    plot, (x, y, r) = run("[panel.frames[0].plot, discs()]", nodes={})
    middle = plot["x"] + plot["width"] / 2
    assert plot["x"] < min(x[:400]) and max(x[:400]) < middle < min(x[400:])
    points = [complex(*point) for point in zip(x, y, strict=True)]
    assert min(r) > 0
    assert all(abs(points[i] - points[k]) > r[i] + r[k] for i in range(500) for k in range(i))


def test_opposite_links_part_and_are_told_apart_by_the_pointer(run):
    hit = "panel.curves.map((curve) => m.curveAt(panel.curves, ...m.along(curve, 0.5), 3))"
    found, widths, nothing = run(f"[{hit}, panel.widths, m.curveAt(panel.curves, 0, 0, 3)]")
    assert (found, nothing) == ([0, 1], -1)
    assert widths[0] == approx(2 * widths[1])


def test_a_moved_mark_is_found_where_it_was_put(run):
    moved = "lay(m.WHOLE, [[1, [0.5, 0.25]]])[0].discs"
    assert run(f"[m.discAt({moved}, 300, 100, 0), m.discAt(panel.discs, 300, 100, 0)]") == [1, -1]
    assert run("[[1, 0], [-1, 0]].map((way) => m.discBeside(panel.discs, 0, way))") == [1, 0]


def test_zoom_keeps_the_axes_and_hides_what_is_out_of_sight(run):
    assert run("m.zoomed(m.WHOLE, 2, 1, 0)") == {"k": 2, "x": -1, "y": 0}
    corner = "lay(m.zoomed(m.WHOLE, 2, 1, 0))[0]"
    before, after, radii = run(
        f"[panel.frames[0].plot, {corner}.frames[0].plot, discs({corner})[2]]"
    )
    assert (after["x"], after["y"]) == (before["x"], before["y"])
    assert radii[0] == 0 < radii[1]


def test_a_range_keeps_its_length_at_the_end_of_its_axis(run):
    assert run("[9, -9, 1].map((by) => m.slid([2, 4], by, 8))") == [[5, 7], [0, 2], [3, 5]]


def test_labels_of_one_spot_never_overlap(run):
    place = f"m.placeLabel({{x: 300, y: 200, r: 5}}, 60, 14, {ROOM}, taken)"
    boxes = run(f"((taken) => [1, 2, 3, 4, 5].map(() => {place}))([])")
    assert [box and (box["x"], box["y"]) for box in boxes] == [
        (308, 193),
        (232, 193),
        (270, 178),
        (270, 208),
        None,
    ]
