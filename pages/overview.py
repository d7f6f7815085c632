"""The Overview page."""

import streamlit as st

from clew.analysis.corpus import Corpus
from clew.analysis.overview import summarise
from clew.ui.address import Section
from clew.ui.charts import show_collections, show_dates
from clew.ui.frame import show_view
from clew.ui.navigation import go
from clew.views.identity.settings import IdentitySettings
from clew.views.overview import VIEW, OverviewSettings
from clew.views.words import count


def open_corrections() -> None:
    Section("identity", IdentitySettings).write(IdentitySettings(show="entities"))
    go("identity")


def summary(corpus: Corpus, settings: Section[OverviewSettings]) -> None:
    overview = summarise(corpus)
    counts, dates, collections = st.columns([3, 5, 3])
    with counts, st.container(gap="xsmall"):
        st.markdown(
            f"**{count(overview.documents, 'document')}**  \n"
            f"{count(overview.entities, 'entity', 'entities')}  \n"
            f"{count(overview.mentions, 'mention')}"
        )
        row = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
        row.number_input("Names per type", step=5, width=130, **settings.bind_number("top"))
        if overview.entities:
            row.button(
                "Correct names",
                help="Some names will be wrong or doubled. Fix the most frequent in one table.",
                on_click=open_corrections,
            )
    with dates, st.container(gap=None):
        show_dates(overview.dated, overview.undated)
    with collections, st.container(gap=None):
        if overview.collections:
            show_collections(overview.collections)


show_view(VIEW, summary)
