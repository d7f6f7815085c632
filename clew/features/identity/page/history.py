"""The corrections in force, each with its undo, and the file that carries them elsewhere."""

from functools import partial

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from clew.app.corrections.undo import UNDO, patiently
from clew.app.lines import attempt, show_outcome
from clew.app.messages import notice
from clew.app.page_context import showing
from clew.app.roles import editors_only
from clew.app.views.wording import count
from clew.core import corrections
from clew.core.corpus import Corpus
from clew.core.corrections import Decision, step_of
from clew.core.scope import Scope
from clew.features.identity.analysis import decision_files
from graph.db.store import Store
from graph.model.credits import credit
from graph.model.types.folding import fold
from mining.blocking import group

_PER_PAGE = 25
_LIST = "identity-decisions"
_PLACE, _FILE, _PAGE = "identity.history", "identity.file", "identity.page"


def show_history(corpus: Corpus, find: str, controls: DeltaGenerator) -> None:
    store = corpus.store
    decisions = corrections.list_decisions(store)
    with controls:
        _offer_files(store, decisions)
    show_outcome(_PLACE)
    found = [one for one in reversed(decisions) if fold(find) in fold(_searched(one))]
    if not found:
        notice(
            "No decision has those words."
            if decisions
            else "Nothing has been corrected yet. Start with Suggestions, or import a file."
        )
        return
    shown = showing()
    shown.picture, shown.title, shown.scope = _LIST, count(len(found), "correction"), Scope()
    shown.tables["Decisions"] = lambda: pd.DataFrame(
        [(one.made, one.describe(), one.reason, one.author) for one in found],
        columns=["made", "decision", "reason", "author"],
    )
    pages = -(-len(found) // _PER_PAGE)
    page = st.session_state[_PAGE] = min(st.session_state.get(_PAGE, 1), pages)
    steps = group((step_of(one.id), one) for one in decisions)
    with st.container(gap="xsmall", key=_LIST):
        for decision in found[(page - 1) * _PER_PAGE : page * _PER_PAGE]:
            _show_decision(store, decision, steps.pop(step_of(decision.id), []))
    if pages > 1:
        label = f"Page, of {pages:,} ({count(len(found), 'decision')})"
        st.number_input(label, 1, pages, key=_PAGE, width=240)


def _searched(decision: Decision) -> str:
    names = (name for _, name in decision.spellings)
    return " ".join((decision.describe(), decision.reason, decision.author, *names))


def _show_decision(store: Store, decision: Decision, step: list[Decision]) -> None:
    """`step` has the decisions that were accepted with it, if this is the first of them on show."""

    noun = "merges" if decision.kind == "merge" else "corrections"

    def undo(chosen: list[Decision]) -> str:
        with patiently(store):
            for one in chosen:
                corrections.undo(store, one.id)
        ids = {one.id for one in chosen}
        UNDO.forget(lambda change: bool(change.about) and change.about <= ids)
        return f"Undone: {f'{len(chosen):,} {noun}.' if chosen[1:] else decision.describe()}"

    if len(step) > 1:
        label = f"Undo the {len(step):,} {noun} that were accepted together"
        st.button(
            label,
            key=f"undo-all-{decision.id}",
            on_click=attempt(_PLACE, partial(undo, step)),
            **editors_only(),
        )

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        alone = attempt(_PLACE, partial(undo, [decision]))
        st.button("Undo", key=f"undo-{decision.id}", size="small", on_click=alone, **editors_only())
        st.text(credit(decision.author, decision.made), width=260)
        why = f" Why: {decision.reason}" if decision.reason else ""
        st.text(decision.describe() + why, width="stretch")


def _offer_files(store: Store, decisions: list[Decision]) -> None:
    def take_in() -> str | None:
        if not (file := st.session_state[_FILE]):
            return None
        with patiently(store):
            return decision_files.import_file(store, file.getvalue(), file.name)

    st.download_button(
        "Export",
        partial(decision_files.encode, decisions),
        "decisions.json",
        mime="application/json",
        icon=":material/download:",
        disabled=not decisions,
        on_click="ignore",
    )
    with st.popover("Import", icon=":material/upload:", **editors_only()):
        st.file_uploader(
            "A file of decisions, exported from this case or another",
            max_upload_size=decision_files.MAX_BYTES // 2**20,
            key=_FILE,
            on_change=attempt(_PLACE, take_in),
            width=420,
        )
