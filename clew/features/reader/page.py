"""The Reader page."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from clew.app.components import Event, mount
from clew.app.corrections.actions import add_missed
from clew.app.finder import select_entity
from clew.app.frame import page_frame, require_documents
from clew.app.link_form import show_link_changes, start_link
from clew.app.messages import notice, reporting_errors
from clew.app.navigation import (
    go,
    has_page,
    offer_trail,
    open_entity,
    open_page,
    open_similar,
)
from clew.app.page_context import showing
from clew.app.provenance import show_provenance
from clew.app.reader_state import PLACE, neighbours, oldest_first, read_results
from clew.app.state import SELECTION, whole_corpus
from clew.app.tie_form import act_on_tie, show_tie_changes
from clew.app.undo import UndoStack
from clew.app.url_state import control
from clew.app.views.contract import Heading
from clew.app.views.document import Place, build_reader, marked_passages
from clew.app.views.tables import records
from clew.core import documents
from clew.core.conversations import are_messages
from clew.core.corpus import Corpus
from clew.core.evidence import Side, find_evidence
from clew.core.excerpts import take_passage
from clew.core.payments import list_payments
from clew.core.scope import Scope
from clew.features.reader.original import build_original
from graph.model.errors import ClewError, RefusedError
from graph.saved.annotations import delete_note, mark_read, read_ids, save_note
from graph.server.disk_space import NoRoomError

# In the session: the document that was last opened, a new highlight, and what was refused.
OPENED, EDITING, PROBLEM = "reader.opened", "reader.editing", "reader.problem"
MISSED = "reader.missed"  # words that were selected to become a name
HEADING = Heading(
    name="reader",
    title="Reader",
    reading="A whole document, with its names marked.",
    method="Read in the document. The quotes are the passage that was open and the highlights.",
)
_REMOVED = UndoStack("highlights")


def turn_to(id: str | None) -> None:
    PLACE.change(document=id, start=0, end=0, page=0)


def show_controls(corpus: Corpus, id: str, place: Place) -> None:
    def find(words: str) -> None:
        PLACE.change(find=words.strip(), own_words=False, start=0, end=0, page=0)

    def mark(read: bool) -> None:
        try:
            mark_read(corpus.store, [id], read)
        except ClewError as error:
            st.session_state[PROBLEM] = str(error)

    if st.session_state.get(OPENED) != id:
        with suppress(NoRoomError):  # a full disk must not keep anyone from reading
            mark_read(corpus.store, [id], True)
        st.session_state[OPENED] = id
    st.button("Search", icon=":material/arrow_back:", on_click=go, args=["search"])
    if around := neighbours(id):
        for label, other in zip(("Previous result", "Next result"), around, strict=True):
            st.button(label, disabled=not other, on_click=turn_to, args=[other])
    st.text_input(
        "Find in this document",
        placeholder="Find in this document",
        icon=":material/search:",
        label_visibility="collapsed",
        **control("reader.find", place.find, find, typed=True),
    )
    read = id in read_ids(corpus.store)
    st.button(
        "Mark as unread" if read else "Mark as read",
        on_click=mark,
        args=[not read],
    )
    row = corpus.document_rows([id])[0]
    if has_page("search"):
        st.button(
            "More like this",
            help="Like the passage that is open. For another, select some of its words.",
            on_click=open_similar,
            args=[id, place.start, place.end],
        )
    if (list_payments(corpus)["document"] == row).any():
        offer_trail(payment=id)
    if are_messages(corpus)[row] and has_page("conversations"):
        st.button(
            "Read the thread",
            icon=":material/forum:",
            on_click=lambda: open_page("conversations", open=(id,), at=id, whole=True),
        )
    with st.popover("Original", icon=":material/draft:"):
        show_provenance(corpus.store, id, parents=False)


def act(corpus: Corpus, document: documents.Opened, event: Event) -> None:
    match event.get("action"):
        case "entity":
            select_entity(corpus, event["id"])
            open_entity(event["id"])
        case "document":
            turn_to(event["id"])
        case "go":
            original, page = event.get("original", PLACE.read().original), event.get("page", 0)
            PLACE.change(start=event["start"], end=event["end"], page=page, original=original)
        case "rename":
            documents.rename(corpus, event["id"], event["title"], was=event.get("was"))
        case "highlight":
            id = documents.highlight(corpus, document, event["start"], event["end"])
            st.session_state[EDITING] = id if event.get("note") else None
        case "similar":
            open_similar(document.id, event["start"], event["end"])
        case "missed":
            st.session_state[MISSED] = document.text.text[event["start"] : event["end"]]
        case "link":
            start_link(passage=take_passage(corpus, document, event["start"], event["end"]))
        case "note":
            said = documents.write_note(corpus, event["id"], event["text"], was=event.get("seen"))
            st.session_state[PROBLEM] = said
        case "remove":
            if note := delete_note(corpus.store, event["id"], was=event.get("seen")):
                text = f"Removed: {note.text or note.quote}"
                _REMOVED.push(partial(save_note, corpus.store, note), text)
        case _:
            act_on_tie(corpus, event)


def note_reading(corpus: Corpus, document: documents.Opened, place: Place, data: Event) -> None:
    shown = showing()
    shown.picture, shown.title, shown.scope = "clew.reader", data["title"], Scope()
    shown.members = [id for id, *_ in data["entities"]]
    columns = ["id", "name", "type", "mentions"]
    shown.tables["Entities"] = lambda: pd.DataFrame(data["entities"], columns=columns)
    shown.tables["Highlights"] = lambda: records(data["notes"], "quote", "text", "by")

    def quotes() -> list[dict[str, Any]]:
        try:  # whole sentences, since a search's hit is only a word
            spans = [take_passage(corpus, document, place.start, place.end).span]
        except RefusedError:  # no passage is open, or a very long one
            spans = [(place.start, place.end)] * (place.start < place.end)
        return marked_passages(dict(data), *spans)

    shown.quotes = quotes


def show_document(corpus: Corpus, document: documents.Opened, place: Place) -> None:
    def on_event(event: Event) -> None:
        try:
            act(corpus, document, event)
        except ClewError as error:
            st.session_state[PROBLEM] = str(error)

    show_link_changes()
    hits = []
    above = st.container()
    with above, reporting_errors():
        _REMOVED.show_last()
        show_tie_changes(corpus)
        if problem := st.session_state.pop(PROBLEM, None):
            notice(problem, icon=":red[:material/error:]")
        hits = documents.find_in(corpus, document, place.find, own_words=place.own_words)
    if hits and not (place.start or place.end or place.page):
        place = replace(place, start=hits[0].start, end=hits[0].end)
    data = build_reader(corpus, document, place, hits)
    if place.original and data["pictured"]:
        with above, st.spinner("Drawing the page"):
            data["original"] = build_original(corpus, data)
    data["editing"] = st.session_state.pop(EDITING, None)
    mount("app/web/reader/page.js", data, key="clew.reader", on_event=on_event)
    note_reading(corpus, document, place, data)
    if words := st.session_state.pop(MISSED, None):
        add_missed(words)


def show_ways_in(corpus: Corpus) -> None:
    def offer(label: str, wanted: Callable[[], Sequence[str]]) -> None:
        def begin() -> None:
            if ids := wanted():
                read_results(Place(ids[0]), ids)
            else:
                st.toast("No document in the scope has what is selected.")

        st.button(label, icon=":material/article:", on_click=reporting_errors()(begin))

    notice("No document is open. Choose one from a search, or from the evidence on any page.")
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Search", icon=":material/search:", type="primary", on_click=go, args=["search"])
        if members := SELECTION.read().members:
            sides = [Side(None, members)]
            offer(
                "Read about the selection", lambda: find_evidence(corpus, sides, limit=1).documents
            )
        offer("Read all, oldest first", lambda: oldest_first(corpus))


def show() -> None:
    if (place := PLACE.read()).document:
        corpus = whole_corpus()
        document = documents.open_document(corpus, place.document)
        controls = partial(show_controls, corpus, document.id, place)
        with page_frame(HEADING, controls=controls, layout="untitled"):
            show_document(corpus, document, place)
    else:
        with page_frame(HEADING, tools=False):
            show_ways_in(require_documents())
