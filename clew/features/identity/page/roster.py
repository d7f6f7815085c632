"""The table in which entities are renamed, retyped, hidden and merged."""

from dataclasses import replace

import streamlit as st

from clew.app.components import Event, mount
from clew.app.corrections.actions import add_missed
from clew.app.corrections.split import open_split
from clew.app.corrections.undo import current_steps
from clew.app.evidence import show_evidence
from clew.app.frame import page_columns
from clew.app.messages import reporting_errors
from clew.app.page_context import showing
from clew.app.roles import editors_only
from clew.app.state import SELECTION
from clew.app.url_state import Section
from clew.app.views.contract import Scene
from clew.app.views.selection import Pick, Selection
from clew.app.views.tables import records
from clew.core import corrections
from clew.core.corpus import Corpus, load_corpus
from clew.core.corrections import Decision
from clew.core.entity_lookup import list_types
from clew.core.meetings import describe, known_rows
from clew.features.identity.view.roster import MOST_ROWS, build_roster
from clew.features.identity.view.settings import IdentitySettings
from graph.db.store import Store
from graph.model.errors import RefusedError

_SPLITTING = "identity.splitting"  # in the session: the entity whose split the next run opens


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
    steps, store, settings = current_steps(), corpus.store, section.read()

    def on_event(event: Event) -> None:
        action, ids, value = event["action"], list(event["ids"]), str(event.get("value") or "")
        if action == "pick":
            SELECTION.write(Selection((Pick.member(value, ids[0]),)))
        elif action == "split":
            st.session_state[_SPLITTING] = ids[0]
        elif action == "more":
            section.change(top=min(3 * settings.top, MOST_ROWS))
        elif action == "undo":
            steps.undo()
        else:
            steps.take(store, lambda: _correct(store, action, ids, value))

    table, evidence = page_columns()
    with table:
        data = build_roster(corpus, settings)
        data["steps"] = steps.describe()
        mount("features/identity/web/roster.js", data, key="clew.roster", on_event=on_event)
        shown, columns = showing(), ("name", "type", "documents", "spellings", "id")
        shown.picture = "clew.roster"
        shown.tables["Entities"] = lambda: records(data["rows"], *columns)
    with evidence, reporting_errors():
        scene = Scene({})
        if data["rows"]:
            first = data["rows"][0]
            scene = replace(scene, start=("Mentions of", Pick.member(first["type"], first["id"])))
        show_evidence(corpus, scene)
    if id := st.session_state.pop(_SPLITTING, None):
        open_split(id)


def _correct(store: Store, action: str, ids: list[str], value: str) -> list[Decision]:
    corpus = load_corpus(store)  # an earlier edit may have retired an id since it was shown
    entities = describe(corpus, known_rows(corpus, ids))
    if not entities:
        raise RefusedError("That entity is no longer in this case.")
    if action == "merge":
        return [corrections.merge(store, [one.id for one in entities], name=entities[0].name)]
    if action == "rename":
        return [corrections.rename(store, entities[0].id, value)]
    if action == "retype":
        return [corrections.retype(store, one.id, value) for one in entities if one.type != value]
    return [corrections.hide(store, one.id) for one in entities] if action == "hide" else []
