"""Shows which case is open, and opens or starts another."""

import streamlit as st

from clew.app.messages import reporting_errors
from clew.app.roles import editors_only
from clew.app.state import CASE, Case
from clew.app.url_state import control
from clew.storage import cases
from clew.storage.stores import choose_folder, external_endpoint

_SERVED = "/"  # stands for the workspace that the app was started on; no folder has this name


def show_case() -> None:
    served = choose_folder(None)
    names = [_SERVED, *cases.list_cases(served)]
    name = CASE.read().name
    shown = _SERVED if name is None else name if name in names[1:] else None
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        st.selectbox(
            "Case",
            names,
            index=0 if shown else None,
            format_func=lambda name: served.name if name == _SERVED else name,
            placeholder="Choose a case",
            **control("case.open", shown, _open),
        )
        with st.popover("New", **editors_only(help="Start a new case")):
            show_new_case("sidebar")


def show_new_case(key: str) -> None:
    if external_endpoint():
        st.text(cases.ONE_DATABASE)
        return
    with st.form(f"case.new.{key}.{CASE.read().name}", border=False):
        name = st.text_input("Name of the new case", placeholder="Harbour contracts")
        asked = st.form_submit_button("Start the case", type="primary")
    if asked:
        with reporting_errors():
            _open(cases.start_case(choose_folder(None), name))
            st.switch_page("pages/load.py")


def _open(name: str | None) -> None:
    # A scope or selection means nothing in another case.
    CASE.write(Case(None if name == _SERVED else name), alone=True)
