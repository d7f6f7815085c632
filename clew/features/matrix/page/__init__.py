"""The Matrix page."""

from contextlib import suppress

import streamlit as st

from clew.app.components import Event
from clew.app.evidence import show_evidence, show_reader
from clew.app.frame import build_scene, open_view, show_picture
from clew.app.messages import notice, reporting_errors
from clew.app.state import whole_corpus
from clew.app.toolbar import answer_tools
from clew.app.views.contract import Scene
from clew.core.corpus import Corpus
from clew.features.matrix.page.cluster_form import show_keeping
from clew.features.matrix.page.controls import SETTINGS, show_controls
from clew.features.matrix.view import VIEW, apply, matrix_of
from graph.model.errors import RefusedError


def act(event: Event, scene: Scene) -> None:
    SETTINGS.write(apply(SETTINGS.read(), event))


def show_matrix(corpus: Corpus) -> None:
    settings = SETTINGS.read()
    scene = build_scene(VIEW, corpus, settings)
    if scene.empty:
        notice(scene.empty)
        return
    picture, side = st.columns([73, 27])
    with picture:
        show_picture(VIEW.name, VIEW.module, scene, act)
    with side, st.container(gap="xsmall"), reporting_errors():
        with st.container(gap="xsmall"):  # always there, so that the evidence keeps its place
            show_keeping(corpus, matrix_of(corpus, settings))
        show_evidence(corpus, scene)


def show_page(corpus: Corpus) -> None:
    matrix, controls = None, st.container()
    # The picture's place gives the cause of a refusal, and the controls mend it.
    with suppress(RefusedError), st.spinner("Clustering"):
        matrix = matrix_of(corpus, SETTINGS.read())
    with controls:
        show_controls(corpus, matrix)
    with reporting_errors():
        show_matrix(corpus)
    show_reader(whole_corpus())


def show() -> None:
    if corpus := open_view(VIEW):
        show_page(corpus)
    answer_tools()
