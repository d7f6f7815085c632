"""Names the selection, and uses, combines, grows, renames and deletes named sets."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from clew.app.library import follow_set
from clew.app.lines import attempt, show_outcome
from clew.app.messages import reporting_errors
from clew.app.navigation import has_page, open_forage
from clew.app.roles import editors_only
from clew.app.state import SCOPE, SELECTION, current_corpus
from clew.app.undo import UndoStack
from clew.app.views.selection import Pick, Selection
from clew.app.views.wording import count
from clew.core.corpus import Corpus
from clew.core.domains import entity_domains
from clew.core.sets import OPERATIONS, combine, domains_of, grow, set_members
from graph.model.credits import credit
from graph.saved.library import MAX_NAME, read_authors
from graph.saved.sets import delete_set, list_sets, rename_set, renamed, save_set

_PLACE = "sets"
_DELETED = UndoStack("deleted set")
_SELECTED = ""  # stands for the selection among the sets; no set has this name
_OPERATIONS = dict(zip(OPERATIONS, ("Union", "Intersection", "Difference"), strict=True))


def select(corpus: Corpus, ids: Sequence[str]) -> int:
    """Select those of these members that the corpus knows, and count them."""
    domains = domains_of(corpus, ids)
    # A query's plain values are known only by the pick that holds them.
    parts = (part for pick in SELECTION.read().picks for part in pick.parts)
    domains = {id: part.domain for part in parts for id in part.ids} | domains
    picks = tuple(Pick.member(domains[id], id) for id in ids if id in domains)
    SELECTION.write(Selection(picks))
    return len(picks)


def follow_rename(old: str, new: str) -> None:
    """Bring this tab into line with a set that it has just renamed."""
    SCOPE.change(sets=renamed(SCOPE.read().sets, old, new))
    follow_set(old, new)


def show_sets(whole: Corpus) -> None:
    popover = st.popover(
        "Sets", icon=":material/join_inner:", width="stretch", key="sets.open", on_change="rerun"
    )
    if not popover.open:
        return
    sizes = list_sets(whole.store)
    with popover, st.container(width=400, gap="xsmall"):
        _save(whole)
        show_outcome(_PLACE)
        labels = {name: f"{name} ({size:,})" for name, size in sizes.items()}
        use, mix, spread = st.tabs(["Use", "Combine", "Grow"])
        with use, st.container(gap="xsmall"):
            _use(whole, labels)
            _DELETED.show_all()
        labels = {_SELECTED: "The selection", **labels}
        with mix, st.container(gap="xsmall"):
            _combine(whole, labels)
        with spread, st.container(gap="xsmall"):
            _grow(whole, labels)


def _members(whole: Corpus, name: str) -> list[str]:
    return set_members(whole, name) if name else list(SELECTION.read().members)


def _selected(corpus: Corpus, ids: list[str]) -> str:
    found = select(corpus, ids)
    lost = f" {len(ids) - found:,} more are not in this case." if found < len(ids) else ""
    return f"Selected {count(found, 'member')}.{lost}"


def _save(whole: Corpus) -> None:
    def save() -> str:
        name, members = st.session_state["sets.name"], SELECTION.read().members
        save_set(whole.store, name, members)
        st.session_state["sets.name"] = ""
        st.session_state["sets.chosen"] = " ".join(name.split())
        return f"Saved {count(len(members), 'member')} as {name}."

    with (
        st.form("sets.save", border=False),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    ):
        st.text_input("Name the selection", max_chars=MAX_NAME, key="sets.name")
        empty = not SELECTION.read().picks
        st.form_submit_button(
            "Save set", on_click=attempt(_PLACE, save), **editors_only(disabled=empty)
        )


def _use(whole: Corpus, labels: dict[str, str]) -> None:
    if not labels:
        st.caption("No sets yet. Select some names on any page, and save them here.")
        return
    name = st.selectbox("Set", list(labels), format_func=labels.__getitem__, key="sets.chosen")
    if saved := read_authors(whole.store, "NamedSet").get(name):
        st.text(f"Saved: {credit(*saved)}")

    def rename() -> str:
        new = " ".join(st.session_state["sets.new"].split())
        rename_set(whole.store, name, new)
        follow_rename(name, new)
        st.session_state["sets.chosen"], st.session_state["sets.new"] = new, ""
        return f"Renamed {name} to {new}."

    @reporting_errors()
    def forage() -> None:
        st.session_state["sets.open"] = False
        open_forage(set_members(current_corpus(), name), source=f'the set "{name}"')

    def delete() -> str:
        members = set_members(whole, name)
        delete_set(whole.store, name)
        _DELETED.push(partial(save_set, whole.store, name, members), f"Deleted: {name}")
        select(whole, members)
        SCOPE.change(sets=tuple(one for one in SCOPE.read().sets if one != name))
        return f"Deleted {name}. Its members are selected."

    with st.container(horizontal=True, gap="xsmall"):
        choose = attempt(_PLACE, lambda: _selected(whole, set_members(whole, name)))
        st.button("Select its members", on_click=choose)
        st.button("Scope to it", on_click=lambda: SCOPE.change(sets=(name,)))
        if has_page("forage"):
            st.button("Forage from here", on_click=forage)
        st.button(
            "Delete", icon=":material/delete:", on_click=attempt(_PLACE, delete), **editors_only()
        )
    with (
        st.form("sets.rename", border=False),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"),
    ):
        st.text_input("New name", max_chars=MAX_NAME, key="sets.new")
        st.form_submit_button("Rename", on_click=attempt(_PLACE, rename), **editors_only())


def _combine(whole: Corpus, labels: dict[str, str]) -> None:
    names, label = list(labels), labels.__getitem__
    first = st.selectbox("First", names, format_func=label, key="sets.first")
    second = st.selectbox("Second", names, len(names) - 1, format_func=label, key="sets.second")

    def run(operation: str) -> str:
        ids = combine(operation, _members(whole, first), _members(whole, second))
        return _selected(whole, ids) if ids else f"The {operation} is empty. Nothing was changed."

    with st.container(horizontal=True, gap="xsmall"):
        for operation, title in _OPERATIONS.items():
            st.button(title, on_click=attempt(_PLACE, partial(run, operation)))
    st.caption("Selects what is in either, in both, or only in the first.")


def _grow(whole: Corpus, labels: dict[str, str]) -> None:
    name = st.selectbox("Start from", list(labels), format_func=labels.__getitem__, key="sets.from")
    known = [domain.name for domain in entity_domains(whole) if domain.kind == "type"]
    types = st.multiselect(
        "Neighbours of type", known, placeholder="Any", select_all=False, key="sets.types"
    )

    def run() -> str:
        if not (ids := _members(whole, name)):
            return "Nothing is selected. Select a name, or start from a set."
        corpus = current_corpus()
        return _selected(corpus, grow(corpus, ids, types=types))

    st.button("Add neighbours", on_click=attempt(_PLACE, run))
    st.caption("Selects these, and every entity that appears with one of them in the scope.")
