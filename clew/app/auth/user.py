"""Carries the signed-in person from the gate to the threads that run their pages."""

from html import escape
from urllib.parse import quote, unquote

import streamlit as st
from starlette.types import Scope
from streamlit import config
from streamlit.runtime.scriptrunner import get_script_run_ctx

from graph.model.people import Person, identify_visitors

# Streamlit puts these into st.user, and lets a tab resume a session only with the same values.
_NAME, _ROLE = "clew-name", "clew-role"
_ACCOUNT = """<style>
.clew-account { display: flex; gap: .3rem; font-size: .875rem; white-space: nowrap }
.clew-account span { opacity: .7 }
.clew-account span:first-child { overflow: hidden; text-overflow: ellipsis }
.clew-account button {
    margin-left: auto; padding: 0; border: 0; background: none; color: inherit;
    text-decoration: underline
}
</style>"""


def recognise_visitors() -> None:
    config.set_option("server.trustedUserHeaders", {_NAME: _NAME, _ROLE: _ROLE})
    identify_visitors(_visitor)


def introduce(scope: Scope, person: Person) -> Scope:
    """The connection, naming this person whatever the browser sent."""
    own = {
        _NAME.encode(): quote(person.name).encode(),
        _ROLE.encode(): b"editor" if person.may_edit else b"viewer",
    }
    others = [(name, value) for name, value in scope["headers"] if name.lower() not in own]
    return {**scope, "headers": [*own.items(), *others]}


def is_signed_in() -> bool:
    return bool(st.user.get(_NAME))


def show_account() -> None:
    """Who is signed in, and the way out."""
    if not is_signed_in() or not (person := _visitor()):
        return
    name, role = escape(person.name), "editor" if person.may_edit else "viewer"
    st.sidebar.html(
        f'{_ACCOUNT}<form class="clew-account" method="post" action="/sign-out">'
        f'<span title="{name}">{name}</span><span>· {role}</span><button>Sign out</button></form>'
    )


def _visitor() -> Person | None:
    if get_script_run_ctx(suppress_warning=True) is None:
        return None
    name = unquote(str(st.user.get(_NAME) or "unknown"))
    return Person(name, may_edit=st.user.get(_ROLE) == "editor")
