"""The table in which entities are corrected, and the lists of doubtful and undecided names."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from clew.app.components import Event, mount
from clew.app.corrections.actions import add_missed
from clew.app.corrections.alike import show_alike
from clew.app.corrections.split import open_split
from clew.app.corrections.undo import current_steps
from clew.app.evidence import show_evidence
from clew.app.frame import page_columns
from clew.app.messages import reporting_errors
from clew.app.navigation import open_entity
from clew.app.page_context import showing
from clew.app.roles import editors_only
from clew.app.state import READING, SELECTION, Reading
from clew.app.url_state import Section
from clew.app.views.contract import Scene
from clew.app.views.selection import Pick, Selection
from clew.app.views.tables import records
from clew.core import corrections
from clew.core.corpus import Corpus, load_corpus
from clew.core.corrections import Decision
from clew.core.doubtful import list_doubtful
from clew.core.entity_lookup import list_types
from clew.core.meetings import describe, known_rows
from clew.features.identity.analysis.undecided import undecided_table
from clew.features.identity.view.doubtful import build_doubtful
from clew.features.identity.view.roster import MOST_ROWS, build_roster
from clew.features.identity.view.settings import IdentitySettings
from clew.features.identity.view.undecided import build_undecided
from graph.db.store import Store
from graph.model.errors import RefusedError

_SPLITTING = "identity.splitting"  # in the session: the entity whose split the next run opens
_CONFIRMING = (
    "A doubtful name is still marked in its documents and found by a search. It counts as soon as "
    "you confirm it, correct it, link it or put it in a set, or later documents bear it out. "
    "After you hide or retype one, its like cases are offered here."
)
_SETTLING = (
    "Two birth dates, passports or legal forms make two entities of one name. A mention that "
    "nothing in its document ties to one of them counts for neither, and has none of their "
    "attributes, until you decide."
)


def choose_entities(corpus: Corpus, section: Section[IdentitySettings]) -> None:
    types, type = ["", *list_types(corpus)], section.read().type
    st.selectbox(
        "Type",
        types if type in types else [*types, type],
        format_func=lambda one: one or "Every type",
        label_visibility="collapsed",
        width=150,
        **section.bind("type"),
    )
    if st.button("Add a name", icon=":material/add:", **editors_only(help="One that was missed")):
        add_missed(section.read().find)


def show_roster(corpus: Corpus, section: Section[IdentitySettings]) -> None:
    table, evidence = page_columns()
    with table:
        data = build_roster(corpus, section.read())
        _mount_list(corpus.store, section, "roster", data, key="clew.roster")
        shown, columns = showing(), ("name", "type", "documents", "spellings", "id")
        shown.tables["Entities"] = lambda: records(data["rows"], *columns)
    with evidence, reporting_errors():
        scene = Scene({})
        if data["rows"]:
            first = data["rows"][0]
            scene = replace(scene, start=("Mentions of", Pick.member(first["type"], first["id"])))
        if not show_alike():
            show_evidence(corpus, scene)
    if id := st.session_state.pop(_SPLITTING, None):
        open_split(id)


def show_doubtful(corpus: Corpus, section: Section[IdentitySettings]) -> None:
    listed, beside = page_columns()
    with listed:
        data = build_doubtful(corpus, section.read())
        _mount_list(corpus.store, section, "doubtful", data, key="clew.doubts")
        showing().tables["Doubtful names"] = lambda: list_doubtful(corpus).drop(columns="entity")
    with beside, reporting_errors():
        if not show_alike():
            st.caption(_CONFIRMING)


def show_undecided(corpus: Corpus, section: Section[IdentitySettings]) -> None:
    listed, beside = page_columns()
    with listed:
        data = build_undecided(corpus, section.read())
        _mount_list(corpus.store, section, "undecided", data, key="clew.undecided")
        showing().tables["Undecided mentions"] = partial(
            undecided_table, corpus, name=None, top=None
        )
    beside.caption(_SETTLING)


def _mount_list(
    store: Store, section: Section[IdentitySettings], module: str, data: dict[str, Any], *, key: str
) -> None:
    data["steps"] = current_steps().describe()
    on_event = partial(_on_event, store, section)
    mount(f"features/identity/web/{module}.js", data, key=key, on_event=on_event)
    showing().picture = key


def _on_event(store: Store, section: Section[IdentitySettings], event: Event) -> None:
    action, ids, value = event["action"], list(event.get("ids", ())), str(event.get("value") or "")
    steps = current_steps()
    if action == "pick":
        steps.lessons = ()  # its sentences take the place of the like cases
        SELECTION.write(Selection((Pick.member(value, ids[0]),)))
    elif action == "read":
        READING.write(Reading(event["document"], event["start"], event["end"]))
    elif action == "open":
        open_entity(ids[0])
    elif action == "split":
        st.session_state[_SPLITTING] = ids[0]
    elif action == "more":
        section.change(top=min(3 * section.read().top, MOST_ROWS))
    elif action == "undo":
        steps.undo()
    else:
        steps.take(store, lambda: _correct(store, action, ids, value))


def _correct(store: Store, action: str, ids: list[str], value: str) -> list[Decision]:
    corpus = load_corpus(store)  # an earlier edit may have retired an id since it was shown
    entities = describe(corpus, known_rows(corpus, ids))
    if not entities:
        raise RefusedError("That entity is no longer in this case.")
    if action == "merge":
        return [corrections.merge(store, [one.id for one in entities], name=entities[0].name)]
    if action == "assign":
        return [corrections.assign(store, entities[0].id, [value])]
    if action == "apart":
        return [corrections.set_apart(store, entities[0].id, value)]
    if action == "rename":
        return [corrections.rename(store, entities[0].id, value)]
    if action == "confirm":
        return corrections.confirm(store, [one.id for one in entities])
    if action == "retype":  # to give a doubtful name the type that it has is to confirm it
        doubtful = set(corpus.entities["id"].iloc[corpus.doubtful])
        same = [one.id for one in entities if one.type == value and one.id in doubtful]
        made = [corrections.retype(store, one.id, value) for one in entities if one.type != value]
        return made + corrections.confirm(store, same)
    return [corrections.hide(store, one.id) for one in entities] if action == "hide" else []
