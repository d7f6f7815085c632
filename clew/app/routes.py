"""The routes that serve a page at a deep link, and the network's drawing library."""

from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import HTMLResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

_SERVER = '<script>window.__streamlit = {BACKEND_BASE_URL: new URL(".", location).href}</script>'


def page_routes(pages: Iterable[str]) -> list[Route]:
    """Each tells Streamlit's page where its server is.

    Left alone, it first asks under the page's own path, and logs two 404s.
    """
    return [Route(f"/{page}", _serve) for page in pages]


async def _serve(request: Request) -> HTMLResponse:
    return HTMLResponse(_shell(), headers={"Cache-Control": "no-cache"})


@cache
def _shell() -> str:
    page = (Path(st.__file__).with_name("static") / "index.html").read_text("utf-8")
    return page.replace("</title>", f"</title>{_SERVER}", 1)


def vis_route() -> Mount:
    """vis-network, from inside the installed pyvis, which is slow to import and so is not."""
    package = find_spec("pyvis")
    assert package and package.origin
    return Mount(
        "/clew-vis", StaticFiles(directory=max(Path(package.origin).parent.glob("lib/vis-*")))
    )
