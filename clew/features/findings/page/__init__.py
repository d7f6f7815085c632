"""The Findings page."""

import streamlit as st

from clew.app.evidence import show_reader
from clew.app.lines import show_outcome
from clew.app.messages import notice
from clew.app.roles import may_edit
from clew.app.state import whole_corpus
from clew.core.findings import load_findings
from clew.features.findings.page.editor import show_editor, show_quotes
from clew.features.findings.page.outline import CHOSEN, PLACE, show_deleted, show_outline
from clew.features.findings.page.report import offer_report
from graph.model.rights import VIEWING


def show() -> None:
    corpus = whole_corpus()
    store = corpus.store
    findings = load_findings(store, pictures=False)

    with st.container(gap=None):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            with st.container(gap=None):
                st.title("Findings", anchor=False)
                own = "What you pinned, in the report's order. Drag a finding to move it."
                st.caption(
                    own if may_edit() else f"What was pinned, in the report's order. {VIEWING}"
                )
            with st.container(horizontal=True, gap="xsmall", width="content"):
                show_deleted(store)
            if findings:
                offer_report(store, findings)
        show_outcome(PLACE)

    if findings:
        chosen = next((one for one in findings if one.id == CHOSEN.read().id), findings[0])
        outline, editor, quotes = st.columns([5, 10, 6])
        with outline:
            show_outline(store, findings, chosen)
        with editor, st.container(gap="xsmall"):
            show_editor(store, chosen, findings)
        with quotes:
            show_quotes(store, chosen)
        show_reader(corpus)
    elif not may_edit():
        notice("Nothing is pinned yet. What editors pin will show here, to read or download.")
    else:
        notice(
            "Nothing is pinned yet. In any view, press “Pin as finding” to keep the picture and "
            "its evidence here, and then download them as a report."
        )
