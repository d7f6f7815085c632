"""The form in which a person says where a name lies, above its sentences."""

from functools import partial

import streamlit as st

from clew.app.corrections.undo import UNDO, current_steps
from clew.app.evidence import show_evidence
from clew.app.lines import Action, show_line
from clew.app.roles import editors_only
from clew.app.state import SELECTION, whole_corpus
from clew.app.views.contract import Scene
from clew.app.views.selection import Selection
from clew.app.views.wording import count, distinct, shorten
from clew.core.corpus import Corpus
from clew.core.places import find_places, search_places, set_place
from clew.core.places.choices import point_id, read_point
from clew.features.places.view.names import Placing, read_name

_TURN = "places.turn"  # in the session: the turn of this page's last correction
_MOST_DOCUMENTS = 500  # to choose from
_UNKNOWN = "No place has that name. Try another, or coordinates."


def show_undo() -> None:
    """What the last correction did, with a way to take it back."""
    steps = current_steps()
    if st.session_state.get(_TURN) != steps.turn:
        return

    def undo() -> None:
        steps.undo()
        st.session_state[_TURN] = steps.turn

    undoable = bool(UNDO.last and UNDO.last.text == steps.said)
    show_line("placed", steps.said, *[Action("Undo", "undo", undo)] * undoable, most=160)


def show_placing(corpus: Corpus, scene: Scene) -> None:
    with st.container(gap="xsmall"):  # always there, so that the evidence keeps its place
        if placing := read_name(corpus, SELECTION.read()):
            _show_form(corpus, placing)
    show_evidence(corpus, scene)


def _candidates(text: str) -> dict[str, str]:
    if point := read_point(text):
        return {point_id(*point): "Latitude {}, longitude {}".format(*point)}
    labels = {
        one.id: f"{one.label} ({one.kind}{f', {one.population:,} people' * (one.population > 0)})"
        for one in search_places(text, top=25).itertuples()
    }
    return distinct(labels)


def _show_form(corpus: Corpus, placing: Placing) -> None:
    id, name = corpus.entities.iloc[placing.entity][["id", "name"]]
    key, state = f"places.{id}.{placing.place}", st.session_state
    documents = corpus.documents.iloc[placing.mentions["document"].unique()]
    titles = documents.set_index("id")["title"].fillna("Untitled")[:_MOST_DOCUMENTS]
    labels = distinct({one: shorten(title, 60) for one, title in titles.items()})
    # Where the name means another place elsewhere, that must not change unasked.
    located = find_places(whole_corpus()).located
    meant = set(located["place"][located["entity"] == placing.entity]) | {placing.place}
    reaches = {
        "case": "Everywhere in the case",
        "these": f"Only in the {count(len(documents), 'document')} below",
        "some": "In some of those documents",
    }
    with st.container(horizontal=True, gap="xsmall"):
        text = st.text_input(
            "Look up a name, or lat, lon", name, key=f"{key}.text", **editors_only()
        )
        reach = st.selectbox(
            "Where it means that",
            reaches,
            index=int(len(meant) > 1),
            format_func=reaches.__getitem__,
            key=f"{key}.reach",
        )
    if reach == "some":
        st.multiselect("Documents", labels, format_func=labels.__getitem__, key=f"{key}.some")
    candidates, choice = _candidates(text), f"{key}.{text}"
    st.selectbox(
        "Place",
        candidates,
        format_func=candidates.__getitem__,
        placeholder=_UNKNOWN,
        label_visibility="collapsed",
        key=choice,
    )

    def decide(on_map: bool) -> None:
        steps, whole, typed = current_steps(), whole_corpus(), state[f"{key}.text"]
        listed = {"case": [], "these": documents["id"].tolist()}.get(state[f"{key}.reach"])
        # Text that was typed without Enter has had no list yet.
        found = [state[choice]] * bool(candidates) if typed == text else list(_candidates(typed))
        place = found[0] if on_map and len(found) == 1 else None
        if listed is None and not (listed := state.get(f"{key}.some")):
            steps.say("Choose the documents first.", failed=True)
        elif on_map and not place:
            several = "Several places have that name. Choose one, and click again."
            steps.say(several if found else _UNKNOWN, failed=True)
        elif steps.take(whole.store, lambda: [set_place(whole, id, place, listed)], teaching=False):
            SELECTION.write(Selection())
        state[_TURN] = steps.turn

    with st.container(horizontal=True, gap="xsmall"):
        st.button("Put it there", type="primary", on_click=partial(decide, True), **editors_only())
        st.button("Keep it off the map", on_click=partial(decide, False), **editors_only())
