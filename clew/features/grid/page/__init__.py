"""The Grid page."""

from contextlib import suppress

import streamlit as st

from clew.app.components import Event
from clew.app.evidence import announce_selection
from clew.app.frame import build_scene, page_columns, page_frame, require_documents, show_picture
from clew.app.messages import reporting_errors
from clew.app.page_context import showing
from clew.app.state import SELECTION, current_corpus
from clew.app.url_state import control
from clew.app.views.contract import Scene
from clew.core.corpus import Corpus
from clew.features.grid.analysis.proposal import proposal_names
from clew.features.grid.analysis.substrate import Substrate
from clew.features.grid.page.designer import show_designer
from clew.features.grid.page.draft import DESIGNER, SETTINGS, can_undo, current, switch_to, undo
from clew.features.grid.page.library import show_library
from clew.features.grid.page.members import show_details
from clew.features.grid.view import VIEW, anchored, apply, list_tables
from graph.model.errors import RefusedError

_MODES = {"metanodes": "Cells", "nodes": "Nodes"}
_OWN = "Your layout"


def _show_proposals(corpus: Corpus, substrate: Substrate | None) -> None:
    now, names = SETTINGS.read(), proposal_names(corpus)
    shown = substrate.name if substrate and not now.substrate and not now.saved else _OWN
    st.selectbox(
        "Proposed layouts",
        list(dict.fromkeys([*names, shown])),
        label_visibility="collapsed",
        width=205,
        **control("grid.proposals", shown, lambda name: switch_to(proposal=name)),
    )


def show_controls(corpus: Corpus, substrate: Substrate | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        _show_proposals(corpus, substrate)
        st.segmented_control(
            "Draw",
            _MODES,
            format_func=_MODES.__getitem__,
            required=True,
            label_visibility="collapsed",
            **SETTINGS.bind("mode"),
        )
        with st.popover("Layouts", icon=":material/folder_open:"), st.container(width=380):
            show_library(corpus, substrate)
        with st.popover("Options", icon=":material/tune:"):
            st.toggle("Labels", **SETTINGS.bind("labels"))
            st.number_input(
                "Most lines drawn",
                step=100,
                help="The heaviest are kept. With 0, Clew chooses.",
                **SETTINGS.bind_number("lines"),
            )
            st.toggle(
                "Details",
                help="Show what you click beside the picture.",
                disabled=DESIGNER.read().open,
                **DESIGNER.bind("details"),
            )
        st.toggle("Compare", **SETTINGS.bind("compare"))
        st.toggle("Design", **DESIGNER.bind("open"))
        if can_undo():
            st.button("Undo design", icon=":material/undo:", type="tertiary", on_click=undo)


def act(event: Event, scene: Scene) -> None:
    SETTINGS.write(anchored(current_corpus(), apply(SETTINGS.read(), event)))


def show_grid(corpus: Corpus) -> None:
    substrate = scene = None
    with suppress(RefusedError):  # the picture's place gives the cause, and the designer mends it
        substrate = current()
        if SETTINGS.read().spans:  # of an older address
            SETTINGS.write(anchored(corpus, SETTINGS.read()))
    show_controls(corpus, substrate)
    designing = DESIGNER.read().open
    details = DESIGNER.read().details and bool(SELECTION.read().picks)
    picture, side = page_columns(37 if designing else 31 if details else 0)
    with picture, reporting_errors():
        scene = build_scene(VIEW, corpus, SETTINGS.read())
        show_picture(VIEW.name, VIEW.module, scene, act)
        if not scene.empty:
            showing().tables |= list_tables(corpus, SETTINGS.read())
    with side, reporting_errors():
        if designing:
            show_designer(corpus, substrate)
            announce_selection()
        elif substrate is None or scene is None:
            st.text("Turn on Design to mend this layout, or open another under Layouts.")
        elif not details:
            announce_selection()
        elif not scene.empty:
            show_details(corpus, substrate, scene)


def show() -> None:
    with page_frame(VIEW):
        show_grid(require_documents())
