"""Steers people away from adding their own files to the demo case."""

import streamlit as st

from clew.app.cases import show_new_case
from clew.demo import LOADS
from graph.db.store import Store
from graph.read.provenance import has_source_under


def steer_from_demo(store: Store) -> bool:
    """Whether this is the demo case, and the user has not chosen to add to it."""
    # Not the whole path: the demo may have been loaded by a Clew that was installed elsewhere.
    if not has_source_under(store, "/".join(LOADS[0].path.parent.parts[-3:])):
        return False
    with st.container(border=True):
        st.subheader("This is the demo case", anchor=False)
        st.text("Its people and payments are invented. Give your own files a case of their own.")
        show_new_case("demo")
    return not st.checkbox("Add files to the demo case anyway")
