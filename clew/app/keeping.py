"""Keeps groups and chains in the graph, from whatever page shows them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import streamlit as st

from clew.app.views.selection import Part, Pick
from clew.core.corpus import Corpus
from clew.core.domains import find_domain, members_of
from clew.core.tie_relations import turned
from graph.saved.bundles import KeptBundle, KeptSide, keep

_KEPT = "clew.kept"  # in the session: what the next run announces


def keep_picks(corpus: Corpus, picks: Sequence[Pick], lefts: Sequence[str] = ()) -> None:
    """Keep a group of two parts, or a chain of them.

    A pick is turned round if need be, so that its domain in `lefts` is on its left.
    """
    bundles = []
    for n, (_, parts, window) in enumerate(picks):
        if lefts and parts[0].domain != lefts[n]:
            parts, window = parts[::-1], turned(window)
        bundles.append(KeptBundle(_side(corpus, parts[0]), _side(corpus, parts[1]), window))
    keep(corpus.store, bundles)


def note_kept(noun: str, where: str = "Kept, on the Bundles page") -> None:
    """For a callback. The words are read as Markdown, so they must not be a user's."""
    st.session_state[_KEPT] = f"The {noun} is kept in the graph. It is listed under {where}."


def announce_kept() -> None:
    if said := st.session_state.pop(_KEPT, None):
        st.toast(said, icon=":material/bookmark:", duration="short")


def _side(corpus: Corpus, part: Part) -> KeptSide:
    members = members_of(corpus, find_domain(corpus, part.domain))
    rows = np.flatnonzero(pd.Index(members.ids).isin(part.ids))
    columns = (members.ids, members.names, members.types)
    return KeptSide(part.domain, *(tuple(map(str, column[rows])) for column in columns))
