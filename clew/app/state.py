"""What all pages of a tab share: the workspace, the scope and the selection."""

from dataclasses import dataclass
from pathlib import Path

import streamlit as st

from clew.app.url_state import Section
from clew.app.views.selection import Selection
from clew.core.corpus import Corpus, load_corpus
from clew.core.redirects import current_ids
from clew.core.scope import Scope
from clew.storage.cases import find_case
from clew.storage.stores import choose_folder, open_store

_MOVED = "clew.moved"  # in the session: today's id for each selected one that is out of use


@dataclass(frozen=True)
class Reading:
    """The document that is open in the reader, and the passage to show."""

    document: str | None = None
    start: int = 0
    end: int = 0


@dataclass(frozen=True)
class Case:
    """The open case. With no name, it is the workspace that the app was started on."""

    name: str | None = None


class _Selected(Section[Selection]):
    """The address keeps the ids that were clicked, so undoing a merge brings both names back."""

    def as_clicked(self) -> Selection:
        return super().read()

    def read(self) -> Selection:
        moved = st.session_state.get(_MOVED)
        return self.as_clicked().following(moved) if moved else self.as_clicked()

    def follow_merges(self, whole: Corpus) -> None:
        """Call it once in each run, before the page."""
        ids = tuple(id for id in self.as_clicked().members if ":" not in id)  # entities
        st.session_state[_MOVED] = ids and whole.remember(
            ("moved", ids), lambda: {a: b for a, b in current_ids(whole, ids).items() if a != b}
        )


CASE = Section("case", Case)
SCOPE = Section("scope", Scope)
SELECTION = _Selected("selection", Selection)
READING = Section("read", Reading)


def current_workspace() -> Path:
    """The only place that says which case is open."""
    return find_case(choose_folder(None), CASE.read().name)


def whole_corpus() -> Corpus:
    return _load(Scope())


def current_corpus() -> Corpus:
    """The documents in scope."""
    return _load(SCOPE.read())


def _load(scope: Scope) -> Corpus:
    with st.spinner("Opening the case"):
        return load_corpus(open_store(current_workspace()), scope)
