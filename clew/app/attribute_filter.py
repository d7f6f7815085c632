"""Filters the scope on any attribute: by its values, or by a range if they are numbers."""

import pandas as pd
import streamlit as st

from clew.app.state import SCOPE
from clew.app.url_state import control
from clew.core.corpus import Corpus
from clew.core.filters import WEIGHT, numbers_of
from graph.model.notes import Cap, for_page
from graph.model.types.folding import fold

_LISTED = 200  # values


def show_attribute_filter(whole: Corpus) -> None:
    # Its contents wait until it is opened, because reading the attributes takes time.
    popover = st.popover(
        "Filter by attribute",
        icon=":material/filter_alt:",
        width="stretch",
        key="filter.open",
        on_change="rerun",
    )
    if not popover.open:
        return
    with popover, st.container(width=320, gap="xsmall"):
        names = sorted(whole.attributes["attribute"].cat.categories, key=str.casefold)
        weighed = WEIGHT not in names and whole.documents["weight"].notna().any()
        if not names and not weighed:
            st.caption("These documents have no attributes. Tables' columns and mail headers do.")
            return
        name = st.selectbox("Attribute", names + [WEIGHT] * bool(weighed), key="filter.attribute")
        numbers = whole.remember(
            ("numbers", name), lambda: numbers_of(whole.snapshot, whole.attributes, name)
        )
        counts = whole.remember(("values", name), lambda: _count_values(whole, name))
        if 2 * len(numbers) > counts.sum():
            _choose_range(name, numbers)
        if name in names:
            _choose_values(whole, name, counts)


def _count_values(whole: Corpus, name: str) -> pd.Series:
    values = whole.attributes["value"][whole.attributes["attribute"] == name]
    return values.value_counts().sort_index().sort_values(ascending=False, kind="stable")


def _choose_values(whole: Corpus, name: str, counts: pd.Series) -> None:
    found = counts
    if len(counts) > _LISTED:
        words = fold(st.text_input("Find a value", key=f"filter.find.{name}")).split()
        for word in words:
            folded = whole.remember(("folded", name), lambda: counts.index.to_series().map(fold))
            found = found[folded[found.index].str.contains(word, regex=False).to_numpy(dtype=bool)]
    chosen = [value for attribute, value in SCOPE.read().where if attribute == name]

    def store(values: list[str]) -> None:
        others = (pair for pair in SCOPE.read().where if pair[0] != name)
        SCOPE.change(where=(*others, *((name, value) for value in values)))

    st.multiselect(
        "Is any of",
        list(dict.fromkeys([*found.index[:_LISTED], *chosen])),
        format_func=lambda value: f"{value} ({counts.get(value, 0):,})",
        placeholder="Any value",
        select_all=False,
        **control(f"filter.values.{name}", chosen, store),
    )
    if len(counts) > _LISTED:
        st.caption(
            for_page(Cap(min(len(found), _LISTED), len(counts), "values", "commonest first"))
        )


def _choose_range(name: str, numbers: pd.Series) -> None:
    def bound(label: str, test: str, hint: float) -> None:
        def store(text: str) -> None:
            others = tuple(one for one in SCOPE.read().bounds if one[:2] != (name, test))
            SCOPE.change(bounds=others + ((name, test, text.strip()),) * bool(text.strip()))

        now = next((one[2] for one in SCOPE.read().bounds if one[:2] == (name, test)), "")
        typed = control(f"filter.{test}.{name}", now, store, typed=True)
        st.text_input(label, placeholder=f"{hint:.15g}", width=150, **typed)

    with st.container(horizontal=True, gap="xsmall"):
        bound("At least", ">=", numbers.min())
        bound("At most", "<=", numbers.max())
