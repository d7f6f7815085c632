"""The Matrix page."""

from contextlib import suppress

import streamlit as st

from clew.app.components import Event
from clew.app.evidence import show_evidence, show_reader
from clew.app.frame import build_scene, open_view, show_picture
from clew.app.lines import attempt, show_outcome
from clew.app.messages import notice, reporting_errors
from clew.app.page_context import showing
from clew.app.roles import editors_only
from clew.app.sets import follow_rename
from clew.app.state import SELECTION, whole_corpus
from clew.app.toolbar import answer_tools
from clew.app.views.contract import Scene
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.features.matrix.analysis.clusters import keep_cluster, kept_names, node_names
from clew.features.matrix.analysis.model import Matrix
from clew.features.matrix.page.controls import SETTINGS, show_controls
from clew.features.matrix.view import VIEW, apply, matrix_of, selected_cluster
from graph.model.errors import RefusedError
from graph.saved.library import MAX_NAME

_PLACE = "matrix"


def show_keeping(corpus: Corpus, matrix: Matrix) -> None:
    cluster = selected_cluster(matrix, SELECTION.read())
    if cluster is None:
        return
    kept = kept_names(corpus, matrix).get(cluster.node)
    title = kept or node_names(matrix)[cluster.node]
    showing().title = f"Cluster: {title}"
    key = f"matrix.name {hash((cluster.ids, kept))}"

    def keep() -> str:
        name = " ".join(st.session_state[key].split()) or title[:MAX_NAME].strip()
        keep_cluster(corpus, cluster.ids, name)
        if kept:
            follow_rename(kept, name)
        return f"Kept {count(len(cluster.ids), 'member')} under Sets."

    with (
        st.form("matrix.keep", border=False),
        st.container(horizontal=True, gap="xsmall", wrap=False),
    ):
        st.text_input(
            "Name this cluster",
            kept or "",
            max_chars=MAX_NAME,
            key=key,
            placeholder="Name this cluster",
            label_visibility="collapsed",
        )
        st.form_submit_button(
            "Rename" if kept else "Keep as set", on_click=attempt(_PLACE, keep), **editors_only()
        )
    show_outcome(_PLACE)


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
