"""The Overview page."""

from collections import Counter
from collections.abc import Mapping

import altair as alt
import pandas as pd
import streamlit as st

from clew.app.components import Event, mount
from clew.app.downloads import show_chart
from clew.app.evidence import show_evidence
from clew.app.frame import build_scene, page_columns, page_frame, require_documents, show_picture
from clew.app.messages import reporting_errors
from clew.app.navigation import go, has_page, open_page
from clew.app.page_context import showing
from clew.app.state import SELECTION
from clew.app.url_state import Section
from clew.app.views.wording import count
from clew.core.bins.periods import count_by_period
from clew.core.corpus import Corpus
from clew.core.summary import summarise
from clew.core.units import is_divided
from clew.features.overview.view import VIEW, OverviewSettings
from clew.features.overview.view.next_steps import next_steps

_HEIGHT_PX = 110
_COLOUR = "#7d8ba1"  # documents have no type, so they take none of the types' colours
_MOST_COLLECTIONS = 4
SETTINGS = Section(VIEW.name, OverviewSettings)


def show_dates(dated: pd.DataFrame, undated: int) -> None:
    if dated.empty:
        st.caption("Documents over time")
        st.text("None of these documents has a date.")
        return
    period, counts = count_by_period(dated)
    years = " to ".join(dict.fromkeys(map(str, dated["date"].dt.year.agg(["min", "max"]))))
    rest = f" ({undated:,} with no date)" if undated else ""
    margin = 150 // len(counts) ** 2  # pixels, so that a lone bar does not fill the chart
    scale = alt.Scale(type="utc", padding=margin)
    bars = alt.Chart(counts, height=_HEIGHT_PX).mark_bar(color=_COLOUR, orient="vertical")
    showing().tables["Documents over time"] = lambda: counts
    show_chart(
        "dates",
        f"Documents by {period}, {years}{rest}",
        bars.encode(
            x=alt.X("start:T", title=None, scale=scale, axis=alt.Axis(tickCount=5)),
            x2="end:T",
            y=alt.Y("documents:Q", title=None, axis=alt.Axis(tickCount=2, tickMinStep=1)),
            y2=alt.datum(0),
            tooltip=[alt.Tooltip("period:N", title=period), alt.Tooltip("documents:Q", format=",")],
        ),
    )


def show_collections(collections: Mapping[str, int]) -> None:
    top = Counter(collections).most_common(_MOST_COLLECTIONS)
    cap = f" (largest {len(top)} of {len(collections):,})" if len(top) < len(collections) else ""
    showing().tables["Collections"] = lambda: pd.DataFrame(
        collections.items(), columns=table.columns
    )
    table = pd.DataFrame(top, columns=["collection", "documents"])
    base = alt.Chart(table, height=_HEIGHT_PX).encode(
        y=alt.Y("collection:N", title=None, sort=None, axis=alt.Axis(labelLimit=110)),
        x=alt.X("documents:Q", axis=None, scale=alt.Scale(domainMax=1.35 * top[0][1])),
        tooltip=["collection:N", alt.Tooltip("documents:Q", format=",")],
    )
    figures = base.mark_text(align="left", dx=4, color=_COLOUR)
    show_chart(
        "collections",
        f"Collections{cap}",
        base.mark_bar(color=_COLOUR, size=14) + figures.encode(alt.Text("documents:Q", format=",")),
    )


def show_summary(corpus: Corpus) -> None:
    overview = summarise(corpus)
    counts, dates, collections = st.columns([4, 5, 3])
    with counts, st.container(gap="xsmall"):
        passages = f", {count(overview.passages, 'passage')}" * is_divided(corpus)
        mentions = len(corpus.mentions) if is_divided(corpus) else overview.mentions
        st.markdown(
            f"**{count(overview.documents, 'document')}**{passages}  \n"
            f"{count(overview.entities, 'entity', 'entities')}  \n"
            f"{count(mentions, 'mention')}"
        )
        row = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
        row.number_input("Names per type", step=5, width=130, **SETTINGS.bind_number("top"))
        if overview.entities and has_page("identity"):
            row.button(
                "Correct names",
                help="Some names will be wrong or doubled. Fix the most frequent in one table.",
                on_click=lambda: open_page("identity", show="entities"),
            )
    with dates, st.container(gap=None):
        show_dates(overview.dated, overview.undated)
    with collections, st.container(gap=None):
        if overview.collections:
            show_collections(overview.collections)


def show_steps(corpus: Corpus) -> None:
    steps = {step.action: step for step in next_steps(corpus) if has_page(step.page)}

    def take(event: Event) -> None:
        if step := steps.get(str(event.get("action"))):
            if step.settings is None:
                go(step.page)
            else:
                open_page(step.page, **step.settings)

    listed = [{"action": step.action, "reason": step.reason} for step in steps.values()]
    mount("features/overview/web/steps.js", {"steps": listed}, key="clew.steps", on_event=take)


def show() -> None:
    with page_frame(VIEW):
        corpus = require_documents()
        show_summary(corpus)
        scene = build_scene(VIEW, corpus, SETTINGS.read())
        picture, side = page_columns()
        with picture:
            show_picture(VIEW.name, VIEW.module, scene, None)
        with side, reporting_errors():
            if SELECTION.read().picks:
                show_evidence(corpus, scene)
            else:
                show_steps(corpus)
