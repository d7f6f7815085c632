"""The Matrix page."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from clew.app.components import Event
from clew.app.evidence import show_evidence
from clew.app.frame import build_scene, page_frame, require_documents, show_scene
from clew.app.lines import attempt, show_outcome
from clew.app.page_context import showing
from clew.app.roles import editors_only
from clew.app.sets import follow_rename
from clew.app.state import SELECTION
from clew.app.views.contract import Scene
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.features.matrix.analysis.clusters import keep_cluster, kept_names, node_names
from clew.features.matrix.analysis.model import Matrix
from clew.features.matrix.page.controls import SETTINGS, show_controls, show_level
from clew.features.matrix.view import VIEW, apply, matrix_of, selected_cluster
from graph.model.errors import RefusedError
from graph.saved.library import MAX_NAME

_PLACE = "matrix"
_BLOCKS = "How each cluster stands to the others, and on the diagonal to itself. Click to read why."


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


def show_side(corpus: Corpus, scene: Scene) -> None:
    with st.container(gap="xsmall"):
        with st.container(gap="xsmall"):  # always there, so that the evidence keeps its place
            show_keeping(corpus, matrix_of(corpus, SETTINGS.read()))
        show_evidence(corpus, scene)


def show_page(corpus: Corpus) -> None:
    matrix, controls = None, st.container()
    # The picture's place gives the cause of a refusal, and the controls mend it.
    with suppress(RefusedError), st.spinner("Clustering"):
        matrix = matrix_of(corpus, SETTINGS.read())
    with controls:
        show_controls(corpus, matrix)
    scene = build_scene(VIEW, corpus, SETTINGS.read())
    show_scene(VIEW, corpus, scene, act, side=show_side, side_percent=27)


def show() -> None:
    heading = replace(VIEW, reading=_BLOCKS) if SETTINGS.read().show == "clusters" else VIEW
    with page_frame(heading, controls=show_level):
        show_page(require_documents())
