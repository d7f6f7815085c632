"""The control that connects one entity to a whole group."""

from collections.abc import Callable

import streamlit as st

from clew.app.url_state import control
from clew.core.corpus import Corpus
from clew.core.domains import QUANTITIES, entity_domains
from graph.saved.sets import SET, list_sets


def choose_group(corpus: Corpus, chosen: str, choose: Callable[[str], None]) -> None:
    """`choose` is a callback, and gets the key of a set, a role or a type."""
    domains = [one for one in entity_domains(corpus) if one.key not in QUANTITIES]
    domains.sort(key=lambda one: one.kind != "role")
    labels = {SET + name: f"{name} (set) · {n:,}" for name, n in list_sets(corpus.store).items()}
    labels |= {one.key: f"{one.label} · {one.size:,}" for one in domains}
    st.selectbox(
        "Connect to a group",
        labels,
        index=None,
        format_func=lambda key: labels.get(key, key),
        placeholder="…or to a group",
        label_visibility="collapsed",
        width=170,
        **control(
            "connect.group", chosen if chosen in labels else None, lambda key: choose(key or "")
        ),
    )
