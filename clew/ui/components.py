"""Serves the ES modules in clew/views/web, and puts them on a page as Streamlit components."""

import json
from collections import deque
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.responses import Response
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

import clew.views
from clew.ui.messages import reporting_errors
from clew.ui.roles import may_edit

Event = Mapping[str, Any]

_WEB = Path(clew.views.__file__).with_name("web")
_ROUTE = "/clew-web"
_REMEMBERED = 100  # ids of events that were delivered

# A file, because Streamlit fetches a Material icon or an emoji for the tab from a CDN.
ICON = str(_WEB / "icon.svg")


class _Modules(StaticFiles):
    def file_response(self, *args: Any, **kwargs: Any) -> Response:
        response = super().file_response(*args, **kwargs)
        response.headers["Cache-Control"] = "no-cache"  # an upgrade must not meet old modules
        return response


def module_route() -> Mount:
    """A route of Clew's own, so that the modules load however Clew was installed."""
    return Mount(_ROUTE, _Modules(directory=_WEB))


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
    _register(module, wrapper)(data=data, key=key, on_event_change=deliver)


@cache
def _register(module: str, wrapper: str | None) -> Callable[..., object]:
    paths = json.dumps([f"{_ROUTE}/{name}" for name in ("kit/events.js", module, wrapper) if name])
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
