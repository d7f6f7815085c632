"""The Flows page."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from clew.app.components import Event
from clew.app.evidence import announce_selection, show_evidence, show_reader
from clew.app.frame import build_scene, open_view, show_picture
from clew.app.messages import notice, reporting_errors
from clew.app.state import SELECTION, whole_corpus
from clew.app.toolbar import answer_tools
from clew.app.views.contract import Scene
from clew.core.corpus import Corpus
from clew.features.flows.page.comparison import show_comparison
from clew.features.flows.page.controls import SETTINGS, current, show_controls
from clew.features.flows.page.periods import COMPARE
from clew.features.flows.view import VIEW, FlowSettings, apply, table_of
from graph.model.errors import RefusedError

_COMPARING = "The largest changes come first. Choose a line to read what is behind it."


def show_flows(corpus: Corpus, settings: FlowSettings) -> None:
    def act(event: Event, scene: Scene) -> None:
        SETTINGS.write(apply(current(corpus), event))

    scene = build_scene(VIEW, corpus, settings)
    if scene.empty:
        notice(scene.empty)
        return
    # The lists need the evidence's room until something is selected.
    reading = bool(SELECTION.read().picks)
    columns = st.columns([75, 25] if reading else 1)
    with columns[0], st.container(gap=None):
        show_picture(VIEW.name, VIEW.module, scene, act)
        if not reading:
            announce_selection()
    if reading:
        with columns[1], reporting_errors():
            show_evidence(corpus, scene)


def show_page(corpus: Corpus) -> None:
    settings, table = current(corpus), None
    with suppress(RefusedError):  # the picture's place gives the cause, and the controls mend it
        table = table_of(corpus, settings)
    show_controls(corpus, settings, table)
    with reporting_errors():
        if COMPARE.read().open and table:
            show_comparison(corpus, table, settings)
        else:
            show_flows(corpus, settings)
    show_reader(whole_corpus())


def show() -> None:
    if corpus := open_view(replace(VIEW, reading=_COMPARING) if COMPARE.read().open else VIEW):
        show_page(corpus)
    answer_tools()
