"""The Query page."""

import streamlit as st

from clew.analysis.console import find_examples
from clew.ui.frame import show_title
from clew.ui.messages import reporting_errors
from clew.ui.query.editor import QUERY, find_result, show_editor
from clew.ui.query.library import show_library
from clew.ui.query.result import show_result
from clew.ui.state import whole_corpus
from clew.ui.tools import answer_tools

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
