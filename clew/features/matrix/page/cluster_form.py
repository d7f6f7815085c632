"""Gives the selected cluster a name, which keeps it as a set."""

import streamlit as st

from clew.app.lines import attempt, show_outcome
from clew.app.page_context import showing
from clew.app.roles import editors_only
from clew.app.sets import follow_rename
from clew.app.state import SELECTION
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.features.matrix.analysis.clusters import keep_cluster, kept_names, node_names
from clew.features.matrix.analysis.model import Matrix
from clew.features.matrix.view import selected_cluster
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
            follow_rename(corpus, kept, name)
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
