"""Which document the Reader shows, and the results that it steps through."""

from collections.abc import Sequence

import streamlit as st

from clew.app.navigation import go
from clew.app.url_state import Section
from clew.app.views.document import Place
from clew.core.corpus import Corpus
from clew.core.search.results import Search, find, rank

PLACE = Section("reader", Place)
_RESULTS = "clew.results"  # in the session: ids, in the order that the Search page gave


def read_results(place: Place, ids: Sequence[str]) -> None:
    """Open a result. The order is kept as it is now, since reading changes what is unread."""
    st.session_state[_RESULTS] = list(ids)
    PLACE.write(place)
    go("reader")


def oldest_first(corpus: Corpus) -> list[str]:
    """The ids of the documents in scope."""
    return corpus.documents["id"].iloc[rank(corpus, find(corpus, Search()), "oldest")].tolist()


def neighbours(id: str) -> tuple[str | None, str | None] | None:
    """The results before and after a document, if it is one."""
    ids = [None, *st.session_state.get(_RESULTS, ()), None]
    return (ids[ids.index(id) - 1], ids[ids.index(id) + 1]) if id in ids else None
