"""Splits an entity by its spellings, or by documents that are chosen by their sentences."""

from typing import Any

import streamlit as st

from clew.app.components import Event, mount
from clew.app.corrections.undo import current_steps
from clew.app.messages import notice, reporting_errors
from clew.app.state import current_corpus, whole_corpus
from clew.app.views.quotes import describe_quote
from clew.core import corrections
from clew.core.corpus import Corpus
from clew.core.entity_lookup import list_spellings
from clew.core.evidence import Side, find_evidence
from clew.core.meetings import describe, known_rows
from graph.model.notes import Cap

_QUOTES = 200
_OUTCOME = "identity.split"  # in the session: whether the last attempt succeeded


@st.dialog("Split an entity", width="large")
def open_split(entity_id: str) -> None:
    succeeded = st.session_state.pop(_OUTCOME, None)
    if succeeded:
        st.rerun()
    with st.container():
        if succeeded is False:
            notice(current_steps().said, icon=":red[:material/error:]")
    with reporting_errors():
        whole, scoped = whole_corpus(), current_corpus()
        if rows := known_rows(whole, [entity_id]):
            _show_choices(whole, whole if scoped.result else scoped, rows[0])
        else:
            notice("That entity is no longer in this case.")


def _show_choices(whole: Corpus, scoped: Corpus, row: int) -> None:
    (entity,) = describe(whole, [row])
    key = f"{_OUTCOME}.{entity.id}.limit"
    limit = st.session_state.get(key, _QUOTES)
    evidence = find_evidence(scoped, [Side(None, [entity.id])], limit=limit)
    documents: dict[str, list[object]] = {}
    for quote in evidence.quotes:
        documents.setdefault(quote.document, []).append(describe_quote(quote))

    def on_event(event: Event) -> None:
        if event["by"] == "more":
            st.session_state[key] = 3 * limit
            return
        by = "spellings" if event["by"] == "spellings" else "documents"
        chosen: dict[str, Any] = {by: list(event["chosen"]), "name": event["name"].strip() or None}
        st.session_state[_OUTCOME] = current_steps().take(
            whole.store, lambda: [corrections.split(whole.store, entity.id, **chosen)]
        )

    more = len(documents) < len(evidence.documents)
    cap = Cap(len(documents), entity.documents, "documents")
    note = f"{cap} " + (
        "The scope in the sidebar narrows them." if more else "The rest are outside the scope."
    )
    data = {
        "name": entity.name,
        "spellings": list_spellings(whole, [entity.id])[entity.id],
        "documents": [quotes[:3] for quotes in documents.values()],
        "more": more,
        "total": entity.documents,
        "note": note if len(documents) < entity.documents else "",
    }
    mount("app/web/corrections/split.js", data, key=f"clew.split.{entity.id}", on_event=on_event)
