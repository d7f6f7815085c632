"""Tells the user what went wrong or what to do next. Messages may quote users' text."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from graph.model.disk import explain_full
from graph.model.errors import ClewError
from graph.model.notes import for_page


def notice(text: str, *, icon: str = ":material/info:") -> None:
    # st.info and st.error read Markdown, and would fetch an image that a name links to.
    with st.container(border=True, horizontal=True, wrap=False):
        st.markdown(icon, width="content")
        st.text(for_page(text), width="stretch")


@contextmanager
def reporting_errors() -> Iterator[None]:
    """An expected failure ends the block with its message."""
    try:
        yield
    except ClewError as error:
        notice(str(error), icon=":red[:material/error:]")


def report_fault(error: Exception) -> bool:
    """For failures outside `reporting_errors`, as in a callback, and those Clew does not expect.

    Streamlit has logged the traceback.
    """
    expected = str(error) if isinstance(error, ClewError) else explain_full(error)
    notice(
        expected
        or f"Clew hit a fault ({type(error).__name__}) and could not finish this page. "
        "The details are in the terminal where Clew runs. Reload to try again.",
        icon=":red[:material/error:]",
    )
    return True
