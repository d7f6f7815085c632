"""The Findings page."""

import streamlit as st

from clew.analysis.findings.checking import load_findings
from clew.ui.evidence import show_reader
from clew.ui.findings.editor import show_editor, show_quotes
from clew.ui.findings.outline import CHOSEN, PLACE, show_deleted, show_outline
from clew.ui.findings.reporting import offer_report
from clew.ui.lines import show_outcome
from clew.ui.messages import notice
from clew.ui.roles import may_edit
from clew.ui.state import whole_corpus
from graph.model.rights import VIEWING

corpus = whole_corpus()
store = corpus.store
findings = load_findings(store, pictures=False)

with st.container(gap=None):
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        with st.container(gap=None):
            st.title("Findings", anchor=False)
            own = "What you pinned, in the report's order. Drag a finding to move it."
            st.caption(own if may_edit() else f"What was pinned, in the report's order. {VIEWING}")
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
