"""Serves Streamlit's page at a deep link, and tells it where its server is.

Left alone, it first asks under the page's own path, and logs two 404s.
"""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import HTMLResponse
from starlette.routing import Route

_SERVER = '<script>window.__streamlit = {BACKEND_BASE_URL: new URL(".", location).href}</script>'


def page_routes(pages: Iterable[str]) -> list[Route]:
    return [Route(f"/{page}", _serve) for page in pages]


async def _serve(request: Request) -> HTMLResponse:
    return HTMLResponse(_shell(), headers={"Cache-Control": "no-cache"})


@cache
def _shell() -> str:
    page = (Path(st.__file__).with_name("static") / "index.html").read_text("utf-8")
    return page.replace("</title>", f"</title>{_SERVER}", 1)
