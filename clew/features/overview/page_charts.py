"""The small Altair charts that sum up the documents in scope."""

from collections import Counter
from collections.abc import Mapping

import altair as alt
import pandas as pd
import streamlit as st

from clew.app.downloads import show_chart
from clew.app.page_context import showing
from clew.core.bins.periods import count_by_period

_HEIGHT_PX = 110
_COLOUR = "#7d8ba1"  # documents have no type, so they take none of the types' colours
_MOST_COLLECTIONS = 4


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
