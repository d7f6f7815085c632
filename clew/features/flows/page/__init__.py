"""The Flows page."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from clew.app.components import Event
from clew.app.evidence import show_evidence
from clew.app.frame import build_scene, page_frame, require_documents, show_scene
from clew.app.state import SELECTION
from clew.app.views.contract import Heading, Scene
from clew.core.corpus import Corpus
from clew.features.flows.page.comparison import show_comparison
from clew.features.flows.page.controls import SETTINGS, current, show_controls
from clew.features.flows.page.periods import COMPARE
from clew.features.flows.page.totals import show_totals
from clew.features.flows.page.trail import show_trail
from clew.features.flows.view import VIEW, FlowSettings, apply, table_of
from clew.features.flows.view.totals import TOTALS
from clew.features.flows.view.trail import VIEW as TRAIL_VIEW
from graph.model.errors import RefusedError

_COMPARING = "The largest changes come first. Choose a line to read what is behind it."


def show_flows(corpus: Corpus, settings: FlowSettings) -> None:
    def act(event: Event, scene: Scene) -> None:
        SETTINGS.write(apply(current(corpus), event))

    scene = build_scene(VIEW, corpus, settings)
    # The lists need the evidence's room until something is selected.
    side = show_evidence if SELECTION.read().picks else None
    show_scene(VIEW, corpus, scene, act, side=side, side_percent=25)


def show_clusters(corpus: Corpus) -> None:
    settings, table = current(corpus), None
    with suppress(RefusedError):  # the picture's place gives the cause, and the controls mend it
        table = table_of(corpus, settings)
    show_controls(corpus, settings, table)
    if COMPARE.read().open and table:
        show_comparison(corpus, settings)
    else:
        show_flows(corpus, settings)


class Mode(NamedTuple):
    label: str
    heading: Heading
    show: Callable[[Corpus], None]


MODES = {
    "clusters": Mode("Clusters", VIEW, show_clusters),
    "table": Mode("Table", TOTALS, show_totals),
    "trail": Mode("Trail", replace(TRAIL_VIEW, name=VIEW.name), show_trail),
}


def show() -> None:
    asked = SETTINGS.read().mode
    name = asked if asked in MODES else "clusters"

    def switch() -> None:
        st.segmented_control(
            "Mode",
            MODES,
            format_func=lambda one: MODES[one].label,
            required=True,
            label_visibility="collapsed",
            **SETTINGS.bind("mode", shown=name),
        )

    heading = MODES[name].heading
    if name == "clusters" and COMPARE.read().open:
        heading = replace(heading, reading=_COMPARING)
    with page_frame(heading, controls=switch):
        MODES[name].show(require_documents())
