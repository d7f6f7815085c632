"""What stands beside the console: examples, saved queries, the schema and the limits."""

import textwrap
from collections.abc import Mapping
from functools import partial

import streamlit as st

from clew.app.library import Library
from clew.app.lines import Action, show_line
from clew.app.roles import editors_only
from clew.core.corpus import Corpus
from clew.features.query.page.editor import QUERY, run_query
from graph.console.catalogue import quoted, read_shapes
from graph.model.errors import RefusedError
from graph.saved.library import MAX_NAME, QUERIES

_HEIGHT_PX = 520
_TIES = (
    "A tie joins two entities, and its `quote` is the sentence or row that says so. Who owns the "
    "firms that were paid? `MATCH (payer)-[:PAID]->(firm)<-[o:OWNS]-(owner) RETURN payer, firm, "
    "owner, o.quote`"
)
_LIBRARY = Library(QUERIES, verb="Run", icon="play_arrow")


def show_library(whole: Corpus, examples: Mapping[str, str], text: str) -> None:
    tabs = ["Examples", "Saved", "Schema", "Limits"]
    offered, saved, schema, limits = st.tabs(tabs, key="query.tab", on_change="rerun")
    with offered, st.container(gap="xsmall"):
        for n, (title, query) in enumerate(examples.items()):
            run = Action("Run this example", "play_arrow", partial(run_query, query))
            show_line(f"example-{n}", title, run)
        st.caption(
            "Return documents or entities to get a scope. Return `left` and `right`, or several "
            "entity columns, to get lists for any view; `weight`, `time` and `document` may "
            "come with them."
        )
    with saved, st.container(gap="xsmall"):
        _show_saved(whole, text)
    if schema.open:  # it is slow both to read from a large graph and to draw
        with schema, st.container(height=_HEIGHT_PX, border=False, gap="small"):
            _show_schema(whole)
    with limits:
        st.number_input("Most rows", step=1000, **QUERY.bind_number("rows"))
        st.number_input("Most seconds", step=10, **QUERY.bind_number("seconds"))
        st.caption("A query cannot write, read files or addresses, or administer the server.")


def _show_saved(whole: Corpus, text: str) -> None:
    def save() -> str:
        name = st.session_state["query.name"]
        if not text.strip():
            raise RefusedError("There is no query to save. Write one first.")
        old = found.text if (found := QUERIES.read(whole.store, name)) else text
        QUERIES.save(whole.store, name, text, replace=st.session_state["query.replace"])
        st.session_state["query.name"], st.session_state["query.replace"] = "", False
        return f"Saved as {name}." + f" It was:\n{old}" * (old != text)

    with st.form("query.save", border=False), st.container(gap="xsmall"):
        st.text_input("Name the query that was last run", max_chars=MAX_NAME, key="query.name")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.form_submit_button("Save query", on_click=_LIBRARY.attempt(save), **editors_only())
            st.checkbox("Replace", key="query.replace", help="If the name is taken.")
    _LIBRARY.show_list(whole.store, open=lambda saved: run_query(saved.text))


def _show_schema(whole: Corpus) -> None:
    key = "shapes", whole.store.last_commit()  # people's work comes without a new revision
    shapes = whole.remember(key, lambda: read_shapes(whole.store))
    types = {f"(:{quoted(type)})" for type in whole.entities["type"].unique()}
    blocks = []
    for shape in (shape for shape in shapes if shape.pattern not in types):
        lines = [f"{shape.pattern} {shape.count:,}", *_wrap(shape.properties)]
        if shape.pattern == "(:Entity)":
            lines += [f"  also {s.pattern} {s.count:,}" for s in shapes if s.pattern in types]
        if "[:MENTIONS]" in shape.pattern:
            lines += [f"  role: {role}" for role in whole.mentions["role"].cat.categories]
        blocks.append("\n".join(lines))
    st.caption(_TIES)
    st.code("\n\n".join(blocks) or "The graph is empty.", language=None, wrap_lines=True)
    st.caption("Properties are those of the first 1,000 of each kind.")


def _wrap(names: tuple[str, ...]) -> list[str]:
    return [f"  {line}" for line in textwrap.wrap(", ".join(names), 31, break_long_words=False)]
