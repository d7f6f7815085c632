"""Draws a query's result as a graph, and answers clicks on it."""

from collections.abc import Sequence

import streamlit as st

from clew.app.components import Event, mount
from clew.app.frame import show_picture
from clew.app.navigation import (
    has_page,
    open_document,
    open_entity,
    open_network,
)
from clew.app.state import SELECTION
from clew.app.views.contract import Scene
from clew.features.query.view import build
from graph.console import Link, Node

HIDDEN = "query.hidden"  # in the session, until a query is run


def show_graph(nodes: Sequence[Node], links: Sequence[Link]) -> None:
    scene = build(nodes, links, st.session_state.get(HIDDEN, ()))
    show_picture("query", "app/web/network/draw.js", scene, _act)
    selected = {
        "picked": [],
        "members": [id for id in SELECTION.read().members if id in scene.groups],
    }
    mount("app/web/selected.js", selected, key="clew.selected")


def _act(event: Event, scene: Scene) -> None:
    action, id = event["action"], str(event.get("id", ""))
    pick = scene.groups.get(id)
    if action == "pick":
        SELECTION.write(SELECTION.read().after_click(pick, add=bool(event.get("add"))))
    elif action == "hide":
        st.session_state[HIDDEN] = {*st.session_state.get(HIDDEN, ()), id}
    elif pick and id.startswith("document:"):
        open_document(id.removeprefix("document:"))
    elif pick and action == "open":
        open_entity(id)
    elif pick and has_page("network"):
        open_network(start=(id,))
