"""Carries out what a user asks for in the Bundles picture."""

from dataclasses import replace

import streamlit as st

from clew.app.components import Event, mount
from clew.app.keeping import announce_kept, keep_picks, note_kept
from clew.app.messages import notice, reporting_errors
from clew.app.state import SELECTION, current_corpus
from clew.app.url_state import Section
from clew.app.views.contract import Scene
from clew.app.views.quotes import build_reader
from clew.app.views.selection import Pick, Selection
from clew.app.views.wording import count
from clew.core.domains import find_domain
from clew.core.evidence import Side, find_evidence
from clew.features.bundles.view import VIEW
from clew.features.bundles.view.edits import apply_edit
from clew.features.bundles.view.settings import Merger

_SETTINGS = Section(VIEW.name, VIEW.settings)
_OPENING = "clew.bundles.opening"  # in the session: the pick whose documents the next run opens
_MOST_DOCUMENTS = 500


def act(event: Event, scene: Scene) -> None:
    match event:
        case {"action": "documents", "id": id, "domain": domain}:
            st.session_state[_OPENING] = Pick.member(domain, id) if domain else scene.groups.get(id)
        case {"action": "keep", "ids": [*ids], "lists": lists} if set(ids) <= set(scene.groups):
            with reporting_errors():
                keep_picks(current_corpus(), [scene.groups[id] for id in ids], lists)
                note_kept("chain" if len(ids) > 1 else "group", "Kept")
        case {"action": "pick", "id": id, "add": add}:
            _SETTINGS.change(selected=tuple(scene.data["about"]))
            SELECTION.write(SELECTION.read().after_click(scene.groups.get(id), add=bool(add)))
        case {"action": "merge", "ids": [*ids]} if set(ids) <= set(scene.groups):
            _merge(Merger(tuple(scene.groups[id] for id in dict.fromkeys(ids))), scene)
        case _:
            _SETTINGS.write(apply_edit(_SETTINGS.read(), event))


def _merge(merger: Merger, scene: Scene) -> None:
    now = _SETTINGS.read()
    now = replace(now, mergers=(*now.mergers, merger), selected=tuple(scene.data["about"]))
    _SETTINGS.write(now)
    if whole := VIEW.build(current_corpus(), now).groups.get(merger.id):
        SELECTION.write(Selection((whole,)))


def show_outcome() -> None:
    """Whatever the last action has to show, once."""
    announce_kept()
    if pick := st.session_state.pop(_OPENING, None):
        _show_documents(pick)


@st.dialog("Documents", width="medium")
def _show_documents(pick: Pick) -> None:
    with reporting_errors():
        corpus = current_corpus()
        sides = [Side(find_domain(corpus, part.domain), part.ids) for part in pick.parts]
        evidence = find_evidence(corpus, sides, window=pick.window, limit=100)
        ids = evidence.documents[:_MOST_DOCUMENTS]
        if not ids:
            notice("No document in this scope brings these together.")
            return
        titles = corpus.documents["title"].iloc[corpus.document_rows(list(ids))].tolist()
        label = count(len(evidence.documents), "document")
        chosen = st.selectbox(
            f"The best {len(ids):,} of {label}" if len(ids) < len(evidence.documents) else label,
            range(len(ids)),
            format_func=lambda n: f"{n + 1}. {titles[n] or 'Untitled'}",
        )
        quote = next((q for q in evidence.quotes if q.document == ids[chosen]), None)
        start, end = (quote.start, quote.end) if quote else (0, 0)
        mount(
            "app/web/reader.js", build_reader(corpus, ids[chosen], start, end), key="bundles.reader"
        )
