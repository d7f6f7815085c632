"""Serves the ES modules of every `web` folder, and puts them on a page as Streamlit components."""

import hashlib
import json
import os
from collections import deque
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from clew.app.messages import reporting_errors
from clew.app.roles import may_edit
from clew.app.security import LASTING
from clew.features import pages

Event = Mapping[str, Any]

_PACKAGE = Path(__file__).parents[1]  # modules are named from here, so imports are as on disk
_WEB = _PACKAGE / "app" / "web"
_ROUTE = "/clew-web"
CASE_TYPES = "clew.types"  # in the session: the entity types of the whole case, sorted
_REMEMBERED = 100  # ids of events that were delivered

# A file, because Streamlit fetches a Material icon or an emoji for the tab from a CDN.
ICON = str(_WEB / "icon.svg")


class _Modules(StaticFiles):
    """Under their digest a browser may keep them, since an upgrade changes their address."""

    def get_path(self, scope: Scope) -> str:
        return super().get_path(scope).removeprefix(_digest() + os.sep)

    async def get_response(self, path: str, scope: Scope) -> Response:
        if path not in _files():
            raise HTTPException(404)
        response = await super().get_response(path, scope)
        lasting = scope["path"].startswith(f"{_ROUTE}/{_digest()}/")
        response.headers["Cache-Control"] = LASTING if lasting else "no-cache"
        return response


@cache
def _files() -> frozenset[str]:
    folders = (_WEB, *_PACKAGE.glob("features/*/web"))
    found = (file for folder in folders for file in folder.rglob("*") if file.is_file())
    return frozenset(str(file.relative_to(_PACKAGE)) for file in found)


@cache
def _digest() -> str:
    digest = hashlib.sha256()
    for name in sorted(_files()):
        digest.update(name.encode() + (_PACKAGE / name).read_bytes())
    return digest.hexdigest()[:12]


def module_address(name: str) -> str:
    return f"{_ROUTE}/{_digest()}/{name}"


def module_route() -> Mount:
    """A route of Clew's own, so that the modules load however Clew was installed."""
    return Mount(_ROUTE, _Modules(directory=_PACKAGE))


def mount(
    module: str,
    data: Mapping[str, Any],
    *,
    key: str,
    wrapper: str | None = None,
    on_event: Callable[[Event], None] | None = None,
) -> None:
    """Show a module's default export, passed through that of `wrapper` if there is one."""

    def deliver() -> None:
        sent = st.session_state[key].get("event") or {}
        seen = st.session_state.setdefault("clew.events", deque(maxlen=_REMEMBERED))
        for one in sent.get("recent", ()):  # see kit/events.js
            if one["id"] not in seen:
                seen.append(one["id"])
                if on_event and isinstance(one.get("event"), Mapping):
                    with reporting_errors():  # or Streamlit would not go on to draw the page
                        on_event(one["event"])

    data = data if may_edit() else {**data, "viewer": True}  # see kit/role.js
    data = {**data, "caseTypes": st.session_state.get(CASE_TYPES)}  # see kit/palette.js
    data = {**data, "appPages": list(pages())}  # see kit/pages.js
    _register(module, wrapper)(data=data, key=key, on_event_change=deliver)


@cache
def _register(module: str, wrapper: str | None) -> Callable[..., object]:
    paths = json.dumps(
        [module_address(one) for one in ("app/web/kit/events.js", module, wrapper) if one]
    )
    # Inline code runs from a blob, which has no address that an import could be relative to.
    js = f"""
        const load = (path) => import(new URL(path, location.href));
        const [events, own, wrapper] = await Promise.all({paths}.map(load));
        const show = wrapper ? wrapper.default(own.default) : own.default;
        export default events.withNumberedEvents(show);
    """
    css = (_WEB / "kit" / "style.css").read_text("utf-8")
    name = "clew_" + module.removesuffix(".js").replace("/", "_")
    return st.components.v2.component(name, js=js, css=css)
