"""The Forage page."""

from dataclasses import replace
from functools import partial

import streamlit as st

from clew.app.components import Event
from clew.app.frame import build_scene, page_frame, require_documents, show_picture
from clew.app.lines import attempt, show_outcome
from clew.app.messages import notice, reporting_errors
from clew.app.page_context import showing
from clew.app.state import SCOPE, SELECTION, current_corpus, whole_corpus
from clew.app.url_state import synchronise
from clew.app.views.contract import Scene
from clew.app.views.document import marked_passages
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.core.scope import Scope
from clew.features.forage.analysis.index import load_index
from clew.features.forage.analysis.replay import forage
from clew.features.forage.page.history import (
    PLACE,
    SETTINGS,
    advance,
    begin,
    can_undo,
    start_from,
    switch_to,
    undo,
)
from clew.features.forage.page.library import save_progress, show_library
from clew.features.forage.page.meaning import hold_to_words, offer_meaning
from clew.features.forage.page.options import show_options
from clew.features.forage.view import SURVEY, VIEW, ForageSettings, apply, record
from clew.features.forage.view.quotes import quote_relevant
from mining.forage.state import State

_SEARCHES = "forage.searches"  # in the session: how many there have been
# Each move draws the picture again, and a spinner in the flow of the page would push it down.
_STYLE = """<style>
.stMain:has(.st-key-clew-forage) .stElementContainer:has(.stSpinner) {
    position: fixed; top: 5rem; right: 1.5rem; width: auto
}
</style>"""


def following(event: Event) -> ForageSettings:
    """The survey is only an offer: a search replaces it, and any other action goes on from it."""
    now = SETTINGS.read()
    if event["action"] == "search" and all(one.kind in ("survey", "read") for one in now.steps):
        return apply(begin(), event)
    return apply(now if now.steps else begin(SURVEY), event)


def take(event: Event) -> str:
    before = SETTINGS.read()
    said, revert = record(whole_corpus(), event)
    advance(following(event), revert)
    return " ".join(filter(None, [said, save_progress(before.steps)]))


def act(event: Event) -> None:
    attempt(PLACE, partial(take, event))()


def take_back() -> str | None:
    before = SETTINGS.read().steps
    return save_progress(before) if undo() else None


def search(box: str) -> str | None:
    """One that finds nothing is no step. It stays in the box, to be put right."""
    event = {"action": "search", "query": st.session_state[box]}
    if not event["query"].strip():
        return None
    new = following(event)
    if refusal := forage(current_corpus(), new.steps, new.options, by_words=new.by_words).refusal:
        return refusal
    # A new key makes a new box: empty, and without the focus, which would swallow Y and N.
    st.session_state[_SEARCHES] = st.session_state.get(_SEARCHES, 0) + 1
    return take(event)


def replay(corpus: Corpus) -> State:
    bar, now = st.empty(), SETTINGS.read()

    def progress(done: int, total: int) -> None:
        bar.progress(done / total, f"Indexing this case's words: part {done:,} of {total:,}")

    try:
        with st.spinner("Working it out"):
            return forage(
                corpus, now.steps or SURVEY, now.options, progress=progress, by_words=now.by_words
            ).state
    finally:
        bar.empty()


def show_controls(corpus: Corpus, state: State | None) -> None:
    """Without a `state`, as when the inquiry is refused, the ways out of it still show."""
    now, box = SETTINGS.read(), f"forage.query.{st.session_state.get(_SEARCHES, 0)}"
    options, offer = (state.options, state.offer_more) if state else (now.options, False)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.text_input(
            "Search for a name or words",
            placeholder="Add a name or words"
            if now.steps
            else "Start with a name, words or a query",
            icon=":material/search:",
            label_visibility="collapsed",
            key=box,
            on_change=attempt(PLACE, partial(search, box)),
        )
        if not now.steps:
            offer_starts()
        if offer:
            st.caption("Done with these? There may be more.", width="content")
        st.button(
            "Fetch more",
            icon=":material/add:",
            type="primary" if offer else "secondary",
            disabled=not (state and state.documents.shown) and not now.steps,
            key="forage.more",
            on_click=act,
            args=[{"action": "more"}],
        )
        offer_meaning()
        with (
            st.popover("Options", icon=":material/tune:", key="forage.options"),
            st.container(width=380, gap="xsmall"),
        ):
            show_options(options)
        with (
            st.popover("Inquiries", icon=":material/folder_open:", key="forage.library"),
            st.container(width=340),
        ):
            show_library(corpus.store)
        for label, icon, run, possible in (
            ("Undo", "undo", attempt(PLACE, take_back), can_undo()),
            ("New", "restart_alt", lambda: switch_to(now.afresh()), now.steps),
        ):
            icon = f":material/{icon}:"
            st.button(label, icon=icon, type="tertiary", disabled=not possible, on_click=run)


@st.fragment
def show_part(scope: Scope) -> None:
    """A key redraws only this, unless the sidebar has another scope to show."""
    if SCOPE.read() != scope:
        st.rerun()
    synchronise(VIEW.name)
    with reporting_errors():
        show_page(current_corpus())


def note_inquiry(corpus: Corpus, scene: Scene, state: State) -> None:
    """A finding quotes the relevant documents. The open one may be only the next to judge."""
    shown, reading = showing(), scene.data["reading"]
    index, relevant = load_index(corpus), [at for at, yes in state.judged.items() if yes]
    wanted = reading and (reading["notes"] or reading["links"] or not relevant)
    own = marked_passages(reading) if wanted else []
    shown.members, shown.quotes = (), lambda: own + quote_relevant(corpus, index, relevant)
    shown.title = f"Inquiry: {count(len(relevant), index.unit)} marked relevant"


def offer_starts() -> None:
    members, query = SELECTION.read().members, SCOPE.read().cypher
    start = members or Scope(cypher=query)
    if members or query:
        source = "the selection" if members else "the query"
        run = attempt(PLACE, partial(start_from, start, source=source))
        st.button(f"Start from {source}", type="primary", on_click=run)


def show_page(corpus: Corpus) -> None:
    row, state = st.container(gap=None), None
    with st.container(gap=None), reporting_errors():
        with st.spinner("Working it out"):
            lacking = hold_to_words(corpus)
        state = replay(corpus)
        scene = build_scene(VIEW, corpus, SETTINGS.read())
        if lacking:
            scene = replace(scene, notes=(*scene.notes, lacking))
        if scene.empty:
            notice(f"{scene.empty} {lacking}" if lacking and SETTINGS.read().steps else scene.empty)
        else:
            show_picture(VIEW.name, VIEW.module, scene, lambda event, _: act(event))
            note_inquiry(corpus, scene, state)
    with row:
        show_controls(corpus, state)
        show_outcome(PLACE)


def show() -> None:
    st.html(_STYLE)
    with page_frame(VIEW, layout="inline"):
        require_documents()
        show_part(SCOPE.read())
