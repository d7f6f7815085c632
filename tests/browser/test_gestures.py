"""The kit's drag, brush and wheel, on a bare chart of ten columns."""

import math

import pytest

from tests.support.browser import present_token

SET_UP = """async () => {
    const { brush, columnAt, onDrag, onWheel } = await import("/clew-web/app/web/kit/gestures.js");
    const chart = document.createElement("div");
    chart.style = "position: fixed; left: 0; top: 0; width: 500px; height: 200px";
    for (let n = 0; n < 10; n++) chart.append(document.createElement("i"));
    document.body.replaceChildren(chart);
    window.heard = [];
    const hear = (name) => (...given) => heard.push([name, ...given.filter(Number.isFinite)]);
    const at = (event) => columnAt(chart, event);
    const view = { show: hear("show"), choose: hear("choose"), cancel: hear("cancel") };
    onDrag(chart, (press) => brush(at(press), at, view));
    onWheel(chart, { zoom: hear("zoom"), pan: hear("pan") });
    chart.onclick = hear("click");
}"""


@pytest.fixture
def tab(chromium, app):
    with chromium.new_context(base_url=app) as context:
        present_token(context, app)
        tab = context.new_page()
        tab.goto("/clew-web/app/web/kit/style.css")
        tab.evaluate(SET_UP)
        yield tab


def test_a_tremor_is_a_click_and_a_drag_is_none_even_beyond_the_edge(tab):
    for end in ((277, 130), (60, 100), (700, 300)):
        tab.mouse.move(275, 100)
        tab.mouse.down()
        tab.mouse.move(*end)
        tab.mouse.up()
    assert tab.evaluate("heard") == [
        *(["choose", 5, 5], ["click"]),
        *(["show", 1, 5], ["choose", 1, 5]),
        *(["show", 5, 9], ["choose", 5, 9]),
    ]


def test_the_wheel_zooms_alike_by_pixels_lines_and_pinch_and_pans_sideways(tab):
    turns = [{"deltaY": -90}, {"deltaY": -3, "deltaMode": 1}, {"deltaY": -90, "ctrlKey": True}]
    tab.evaluate(
        """(turns) => turns.forEach((turn) =>
            document.body.firstChild.dispatchEvent(new WheelEvent("wheel", turn)))""",
        [*turns, {"deltaY": 9000}, {"deltaX": 40, "deltaY": 3}],
    )
    closer, farther = (["zoom", pytest.approx(math.exp(n))] for n in (0.225, -0.5))
    assert tab.evaluate("heard") == [closer, closer, closer, farther, ["pan", -40]]
