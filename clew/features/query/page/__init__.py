"""The Query page."""

import streamlit as st

from clew.app.frame import page_frame
from clew.app.messages import reporting_errors
from clew.app.state import whole_corpus
from clew.app.views.contract import Heading
from clew.features.query.analysis import find_examples
from clew.features.query.page.editor import QUERY, find_result, show_editor
from clew.features.query.page.library import show_library
from clew.features.query.page.result import show_result

HEADING = Heading(
    name="query",
    title="Query",
    reading="Ask the graph in Cypher. A result can become the scope, or the lists, of any page.",
    method="The result of this Cypher query on the whole case:",
)
_STYLE = '<style>.st-key-query-typed textarea { font-family: "Source Code Pro", monospace }</style>'


def show() -> None:
    st.html(_STYLE)
    with page_frame(HEADING):
        whole = whole_corpus()
        examples = find_examples(whole)
        text = QUERY.read().text or next(iter(examples.values()))

        console, library = st.columns([7, 3], gap="medium")
        with library, reporting_errors():
            show_library(whole, examples, text)
        with console, st.container(gap="xsmall"), reporting_errors():
            show_editor(text)
            show_result(whole, text, find_result(whole, text))
