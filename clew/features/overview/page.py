"""The Overview page."""

import streamlit as st

from clew.app.components import Event, mount
from clew.app.evidence import show_evidence, show_reader
from clew.app.frame import build_scene, open_view, show_picture
from clew.app.messages import notice, reporting_errors
from clew.app.navigation import go
from clew.app.state import SELECTION, whole_corpus
from clew.app.toolbar import answer_tools
from clew.app.url_state import Section
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.core.summary import summarise
from clew.features.identity.view.settings import IdentitySettings
from clew.features.overview.page_charts import show_collections, show_dates
from clew.features.overview.view import VIEW, OverviewSettings
from clew.features.overview.view.next_steps import next_steps

SETTINGS = Section(VIEW.name, OverviewSettings)


def open_corrections() -> None:
    Section("identity", IdentitySettings).write(IdentitySettings(show="entities"))
    go("identity")


def show_summary(corpus: Corpus) -> None:
    overview = summarise(corpus)
    counts, dates, collections = st.columns([3, 5, 3])
    with counts, st.container(gap="xsmall"):
        st.markdown(
            f"**{count(overview.documents, 'document')}**  \n"
            f"{count(overview.entities, 'entity', 'entities')}  \n"
            f"{count(overview.mentions, 'mention')}"
        )
        row = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
        row.number_input("Names per type", step=5, width=130, **SETTINGS.bind_number("top"))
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


def show_steps(corpus: Corpus) -> None:
    steps = {step.action: step for step in next_steps(corpus)}

    def take(event: Event) -> None:
        if step := steps.get(str(event.get("action"))):
            if step.settings:
                Section(step.page, type(step.settings)).write(step.settings)
            go(step.page)

    listed = [{"action": step.action, "reason": step.reason} for step in steps.values()]
    mount("features/overview/web/steps.js", {"steps": listed}, key="clew.steps", on_event=take)


def show_page(corpus: Corpus) -> None:
    show_summary(corpus)
    scene = build_scene(VIEW, corpus, SETTINGS.read())
    picture, beside = st.columns([7, 3])
    with picture:
        if scene.empty:
            notice(scene.empty)
        else:
            show_picture(VIEW.name, VIEW.module, scene, None)
    with beside, reporting_errors():
        if SELECTION.read().picks:
            show_evidence(corpus, scene)
        else:
            show_steps(corpus)
    show_reader(whole_corpus())


def show() -> None:
    if corpus := open_view(VIEW):
        show_page(corpus)
    answer_tools()
