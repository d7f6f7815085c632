"""The Flows page."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from clew.analysis.corpus import Corpus
from clew.ui.components import Event
from clew.ui.evidence import announce_selection, show_evidence, show_reader
from clew.ui.flows.comparing import show_comparison
from clew.ui.flows.controls import SETTINGS, current, show_controls
from clew.ui.flows.periods import COMPARE
from clew.ui.frame import build_scene, open_view, show_picture
from clew.ui.messages import notice, reporting_errors
from clew.ui.state import SELECTION, whole_corpus
from clew.ui.tools import answer_tools
from clew.views.contract import Scene
from clew.views.flows import VIEW, FlowSettings, apply, table_of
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


if corpus := open_view(replace(VIEW, reading=_COMPARING) if COMPARE.read().open else VIEW):
    show_page(corpus)
answer_tools()
