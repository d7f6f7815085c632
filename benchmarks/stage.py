"""Draws a view in a bare page, with no app behind it, so that only its drawing is timed."""

from pathlib import Path

from playwright.sync_api import Page

import clew

_WEB = Path(clew.__file__).parent
_PAGE = """<body style="margin: 0; --st-text-color: #222; --st-background-color: #fff;
    --st-primary-color: #e60"><div id="host"></div>"""
_DRAW = """async ([feature, json]) => {
    const { default: draw } = await import(`/features/${feature}/web/draw.js`);
    const element = host.attachShadow({ mode: "open" }).appendChild(document.createElement("div"));
    const [nothing, began] = [() => {}, performance.now()];
    const stage = { element, width: innerWidth, height: innerHeight, tooltip: { hide: nothing } };
    draw(stage, JSON.parse(json)).select({ picked: [], members: [] });
    return performance.now() - began;
}"""


def serve_modules(page: Page) -> None:
    """Answers the page's requests to http://localhost/ from the package's own files."""
    page.route("**/*", lambda r: r.fulfill(path=_WEB.joinpath(*r.request.url.split("/")[3:])))
    page.route("http://localhost/", lambda r: r.fulfill(body=_PAGE, content_type="text/html"))


def draw(page: Page, feature: str, data: str) -> float:
    """The milliseconds that it took."""
    return page.evaluate(_DRAW, [feature, data])
