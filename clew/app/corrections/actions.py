"""Corrections that other pages offer: to the entity on show, and for a name that was missed."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from clew.app.corrections.alike import show_alike
from clew.app.corrections.split import open_split
from clew.app.corrections.undo import UNDO, current_steps
from clew.app.finder import show_finder
from clew.app.lines import Action, show_line
from clew.app.messages import notice, reporting_errors
from clew.app.roles import editors_only
from clew.app.state import whole_corpus
from clew.core import corrections
from clew.core.corpus import Corpus
from clew.core.corrections import Decision
from clew.core.entity_lookup import list_types
from clew.core.meetings import Named, describe, known_rows
from graph.db.store import Store

_OPEN = "identity.correct"  # in the session: whether the popover is open
_MADE = "identity.made"  # the entity that it corrected last, and the decisions


def correct_entity(corpus: Corpus, entity_id: str) -> None:
    """A popover that renames, retypes, merges, splits or hides an entity, and what it just did."""
    whole = whole_corpus() if corpus.result else corpus
    steps = current_steps()
    if rows := known_rows(whole, [entity_id]):
        with st.popover(
            "Correct", icon=":material/edit:", key=_OPEN, on_change="rerun", **editors_only()
        ) as box:
            if box.open:
                _show_choices(whole, describe(whole, rows)[0], entity_id)
        if rows[0] in whole.doubtful:
            confirm = partial(corrections.confirm, whole.store, [describe(whole, rows)[0].id])
            st.button(
                "Confirm",
                icon=":material/check:",
                on_click=_take,
                args=[whole.store, entity_id, confirm],
                **editors_only(help="It is doubtful, so rankings and leads leave it out."),
            )
        if st.session_state.pop(f"{_OPEN}.split", False):
            open_split(entity_id)
    if _is_latest(entity_id):
        if (made := UNDO.last) and made.text == steps.said:
            undo = Action("Undo", "undo", partial(UNDO.undo, made))
            show_line("corrected", made.text, undo, most=120)
        else:  # it was refused, changed nothing or was undone
            st.text(steps.said)


def offer_alike(entity_id: str) -> None:
    """Under the row that holds `correct_entity`: the like cases of what it just did."""
    with st.container():  # always there, so that what follows keeps its place
        if _is_latest(entity_id):
            show_alike(compact=True)


def _is_latest(entity_id: str) -> bool:
    return st.session_state.get(_MADE) == (entity_id, current_steps().lessons)


@st.dialog("Add a missed name")
def add_missed(text: str) -> None:
    """A dialog that marks a name wherever it occurs. Call it once, in the body of a page."""
    with reporting_errors():
        corpus, steps = whole_corpus(), current_steps()
        with st.form("identity.add", border=False):
            name = st.text_input("Name, as the documents write it", " ".join(text.split()))
            type = st.selectbox("Type", list_types(corpus), accept_new_options=True) or ""
            st.caption("It is marked in every document, and in those that you load later.")
            if not st.form_submit_button("Add everywhere", type="primary"):
                return
        if steps.take(corpus.store, lambda: [corrections.add(corpus.store, name, type)]):
            st.rerun()
        notice(steps.said, icon=":red[:material/error:]")


def _take(store: Store, entity_id: str, work: Callable[[], list[Decision]]) -> None:
    steps = current_steps()
    steps.take(store, work)
    st.session_state[_MADE], st.session_state[_OPEN] = (entity_id, steps.lessons), False


def _show_choices(corpus: Corpus, entity: Named, asked_id: str) -> None:
    """`asked_id` is the one that the page knows the entity by, which a merge may have retired."""
    store = corpus.store
    name_key, type_key = (f"{_OPEN}.{entity.id}.{one}" for one in (entity.name, f"{entity.type}:"))

    take = partial(_take, store, asked_id)

    def save() -> None:
        take(lambda: _change(store, entity, st.session_state[name_key], st.session_state[type_key]))

    def merge(other: str) -> None:
        take(lambda: [corrections.merge(store, [entity.id, other], name=entity.name)])

    def split() -> None:
        st.session_state[f"{_OPEN}.split"], st.session_state[_OPEN] = True, False

    with st.form(f"{_OPEN}.form", border=False, width=320):
        types = list_types(corpus)
        st.text_input("Name", entity.name, key=name_key)
        st.selectbox("Type", types, types.index(entity.type), key=type_key, accept_new_options=True)
        st.form_submit_button("Save", type="primary", on_click=save)
    show_finder(corpus, "Merge with…", merge, width=320)
    with st.container(horizontal=True):
        st.button("Split", icon=":material/call_split:", on_click=split)
        st.button(
            "Hide",
            icon=":material/visibility_off:",
            help="For what is no name at all. History, under Who is who, brings it back.",
            on_click=lambda: take(lambda: [corrections.hide(store, entity.id)]),
        )


def _change(store: Store, entity: Named, name: str, type: str) -> list[Decision]:
    made = [corrections.rename(store, entity.id, name)] if name.strip() != entity.name else []
    return made + ([corrections.retype(store, entity.id, type)] if type != entity.type else [])
