"""Controls for how an inquiry fetches. Once it has begun, a change is a step like any other."""

from functools import partial
from typing import Any

import streamlit as st

from clew.app.lines import attempt
from clew.app.meaning import lacking_meaning, offer_retry, page_meaning
from clew.app.state import current_corpus
from clew.app.url_state import control
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.page.history import PLACE, SETTINGS
from clew.features.forage.page.library import save_progress
from mining.forage.options import MAX_AMOUNT, MAX_SHOWN, MAX_TOPICS, Options
from mining.forage.ranking import DEFAULT_RANKER


def show_options(options: Options) -> None:
    def bind(name: str) -> dict[str, Any]:
        return control(f"forage.{name}", getattr(options, name), partial(change_option, name))

    with st.container(horizontal=True):
        unasked = "Whether each thing that you do brings more in. Fetch more always does."
        st.toggle("Fetch documents", help=unasked, **bind("fetch_documents"))
        st.toggle("Fetch terms", help=unasked, **bind("fetch_terms"))
    st.toggle(
        "Follow shared names",
        help="Also fetch through rare names that documents share, and through chains of them.",
        **bind("through_graph"),
    )
    _show_meaning(options)
    st.number_input(
        "Documents to fetch at a time",
        1,
        MAX_AMOUNT,
        help="For a sure sign of interest, such as a search. A weaker one fetches fewer.",
        **bind("amount"),
    )
    with st.container(horizontal=True, wrap=False):
        st.number_input("Most documents shown", 2, MAX_SHOWN, step=10, **bind("max_documents"))
        st.number_input("Most terms shown", 2, MAX_SHOWN, step=10, **bind("max_terms"))
    if options.ranker not in (None, DEFAULT_RANKER):  # from the command, or an older address
        st.text(f"This inquiry is ranked by {options.ranker}, which is meant for comparisons.")
        st.button("Use Clew's own ranking", on_click=change_option, args=["ranker", DEFAULT_RANKER])
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        st.toggle(
            "Arrange by topics",
            help="Find topics in the documents shown. Dragging and their sliders steer them.",
            **bind("topic_mode"),
        )
        st.number_input("Topics", 2, MAX_TOPICS, disabled=not options.topic_mode, **bind("topics"))


def _show_meaning(options: Options) -> None:
    now, learns = SETTINGS.read(), options.ranker in (None, DEFAULT_RANKER)
    lacking = lacking_meaning(current_corpus()) if options.may_use_meaning else ""
    is_on = options.uses_meaning and not now.by_words if now.steps else options.may_use_meaning
    st.toggle(
        "Use meaning",
        help="Also fetch what says the same in other words.",
        disabled=bool(lacking) or not learns,
        **control("forage.meaning", is_on and not lacking, partial(change_option, "meaning")),
    )
    if lacking:
        st.text(lacking)
        offer_retry(page_meaning(current_corpus()))


def change_option(name: str, value: object) -> None:
    if name == "meaning" and value:
        SETTINGS.change(by_words=False)
        if SETTINGS.read().last_options.meaning:
            return
    if steps := SETTINGS.read().steps:
        SETTINGS.change(steps=(*steps, InquiryStep.configure(**{name: value})))
        attempt(PLACE, partial(save_progress, steps))()
    else:
        SETTINGS.change(**{name: value})
