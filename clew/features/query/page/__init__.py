"""The Query page."""

import streamlit as st

from clew.app.frame import show_title
from clew.app.messages import reporting_errors
from clew.app.state import whole_corpus
from clew.app.toolbar import answer_tools
from clew.features.query.analysis import find_examples
from clew.features.query.page.editor import QUERY, find_result, show_editor
from clew.features.query.page.library import show_library
from clew.features.query.page.result import show_result


def show() -> None:
    show_title(
        "query",
        "Query",
        "Ask the graph in Cypher. A result can become the scope, or the lists, of any page.",
        help=None,
        method="The result of this Cypher query on the whole case:",
    )

    whole = whole_corpus()
    examples = find_examples(whole)
    text = QUERY.read().text or next(iter(examples.values()))

    console, library = st.columns([7, 3], gap="medium")
    with library, reporting_errors():
        show_library(whole, examples, text)
    with console, st.container(gap="xsmall"), reporting_errors():
        show_editor(text)
        show_result(whole, text, find_result(whole, text))
    answer_tools()
