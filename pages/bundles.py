"""The Bundles page."""

import streamlit as st

from clew.analysis.corpus import Corpus
from clew.analysis.domains import list_domains
from clew.ui.address import Section
from clew.ui.frame import show_view
from clew.views.bundles import VIEW, BundleSettings, choose_domains
from clew.views.bundles.settings import MOST_LISTS

WINDOWS = {
    "auto": "document",
    "paragraph": "paragraph",
    "sentence": "sentence",
    "document": "whole document, however long",
}
ORDERS = {"groups": "Group", "frequency": "Frequency", "name": "Name"}
MODES = {"bundles": "When pointed at", "hybrid": "Always"}


def controls(corpus: Corpus, settings: Section[BundleSettings]) -> None:
    def number(label: str, name: str, step: int = 1) -> None:
        st.number_input(label, step=step, width=140, **settings.bind_number(name))

    def choice(label: str, name: str, options: dict[str, str]) -> None:
        st.radio(
            label, options, format_func=options.__getitem__, horizontal=True, **settings.bind(name)
        )

    labels = {domain.key: domain.label for domain in list_domains(corpus)}
    chosen = [domain.key for domain in choose_domains(corpus, settings.read())]
    # An emptied box stays empty, ready for the user's own choice, while the defaults are drawn.
    if not settings.read().lists and st.session_state.get("bundles.lists") == []:
        chosen = []
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            "Lists, from left to right",
            labels,
            format_func=labels.__getitem__,
            max_selections=MOST_LISTS,
            select_all=False,
            placeholder="Choose two or more",
            **settings.bind("lists", shown=chosen),
        )
        st.selectbox(
            "Linked by sharing a",
            WINDOWS,
            format_func=WINDOWS.__getitem__,
            width=150,
            **settings.bind("window"),
        )
        number("Groups to show", "groups", step=2)
        with st.popover("More", icon=":material/tune:"):
            with st.container(horizontal=True):
                number("Fewest on the left", "min_left")
                number("Fewest on the right", "min_right")
            choice("Order the lists by", "order", ORDERS)
            choice("Show links outside the groups", "mode", MODES)


show_view(VIEW, controls)
