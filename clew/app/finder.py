"""A box that finds an entity by name while the user types."""

from collections.abc import Callable

import streamlit as st

from clew.app.components import Event, mount
from clew.app.state import SELECTION
from clew.app.views.selection import Pick, Selection
from clew.core.corpus import Corpus
from clew.core.entity_lookup import search_entities
from clew.core.meetings import describe, known_rows

_LISTED = 10


def select_entity(corpus: Corpus, id: str) -> None:
    """Make it the whole selection."""
    entities = describe(corpus, known_rows(corpus, [id]))
    SELECTION.write(Selection(tuple(Pick.member(one.type, one.id) for one in entities)))


def show_finder(
    corpus: Corpus, label: str, choose: Callable[[str], None], *, width: int, key: str | None = None
) -> None:
    """`choose` is a callback, and gets an entity's id. An empty box offers what is selected."""
    key = f"clew.finder.{key or label}"
    typed, chosen = f"{key}.typed", f"{key}.chosen"

    def on_event(event: Event) -> None:
        st.session_state[typed] = str(event.get("typed", ""))
        if id := event.get("chosen"):
            choose(str(id))
            st.session_state[chosen] = True

    @st.fragment
    def box() -> None:
        if st.session_state.pop(chosen, False):
            st.rerun()
        text = st.session_state.get(typed, "")
        selected = SELECTION.read().members[:_LISTED]
        rows = search_entities(corpus, text) if text.strip() else known_rows(corpus, selected)
        found = [
            one._asdict() | {"doubtful": row in corpus.doubtful}
            for row, one in zip(rows, describe(corpus, rows[:_LISTED]), strict=False)
        ]
        data = {"label": label, "typed": text, "found": found, "total": len(rows)}
        mount("app/web/finder.js", data, key=key, on_event=on_event)

    with st.container(width=width):
        box()
