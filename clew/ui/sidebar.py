"""The sidebar: which case is open, which documents count, and what is selected."""

from typing import Literal

import streamlit as st

from clew.analysis.corpus import Corpus
from clew.analysis.domains import DOCUMENTS, name_members
from clew.analysis.overview import attribute_values, summarise
from clew.analysis.scope import Scope
from clew.ui.address import control
from clew.ui.cases import show_case
from clew.ui.state import SCOPE, SELECTION, current_corpus, whole_corpus
from clew.views.selection import Selection
from clew.views.words import count, some
from graph.model.errors import ClewError

_NAMES = 5


def show_sidebar() -> None:
    with st.sidebar:
        show_case()
    whole = whole_corpus()
    overview = summarise(whole)
    if not overview.documents:
        return
    scope = SCOPE.read()
    with st.sidebar, st.container(gap="xsmall"):
        st.subheader("Scope", anchor=False, help="Every page counts only the documents in scope.")
        _text_filter("Search", "matching", scope.matching, "Words or a name")
        st.multiselect(
            "Collections",
            list(dict.fromkeys([*overview.collections, *scope.collections])),
            placeholder="All",
            **SCOPE.bind("collections"),
        )
        with st.container(horizontal=True, gap="xsmall"):
            _text_filter("From", "since", scope.since, "YYYY-MM-DD", 106)
            _text_filter("Until", "until", scope.until, "YYYY-MM-DD", 106)
        _attribute_filter(whole, scope)
        _show_extent(whole, scope, overview.documents)
        _show_selection(whole)


def _text_filter(
    label: str, name: str, value: str | None, hint: str, width: int | Literal["stretch"] = "stretch"
) -> None:
    def store(text: str) -> None:
        SCOPE.change(**{name: text.strip() or None})

    bound = control(f"scope.{name}", value or "", store, typed=True)
    st.text_input(label, placeholder=hint, width=width, **bound)


def _attribute_filter(whole: Corpus, scope: Scope) -> None:
    # An attribute with few values makes a better filter than a column of ids.
    attributes = sorted(attribute_values(whole).items(), key=lambda item: len(item[1]))
    pairs = [(name, value) for name, values in attributes for value in values]
    options = {f"{name} = {value}": (name, value) for name, value in (*pairs, *scope.where)}
    if not options:
        return

    def store(chosen: list[str]) -> None:
        typed = {text: text.partition("=") for text in chosen if text not in options}
        known = options | {text: (a.strip(), b.strip()) for text, (a, _, b) in typed.items()}
        SCOPE.change(where=tuple(known[text] for text in chosen))

    st.multiselect(
        "Attributes",
        list(options),
        placeholder="Any",
        accept_new_options=True,
        select_all=False,
        help="Pick a value, or type `attribute = value`.",
        **control("scope.where", [f"{name} = {value}" for name, value in scope.where], store),
    )


def _show_extent(whole: Corpus, scope: Scope, total: int) -> None:
    if scope == Scope():
        st.caption(f"All {count(total, 'document')}")
        return
    if scope.entities or scope.documents:
        ids = (*scope.entities, *(f"document:{id}" for id in scope.documents))
        st.text(f"Only with: {_name(whole, ids)}")
    if scope.cypher:
        st.text(f"Only from the query: {scope.cypher}")
    try:
        st.caption(f"{summarise(current_corpus()).documents:,} of {count(total, 'document')}")
    except ClewError:  # the page gives the cause; the filters must stay within reach
        st.caption("This scope cannot be used.")
    st.button("Clear scope", icon=":material/filter_alt_off:", on_click=SCOPE.write, args=[Scope()])


def _show_selection(whole: Corpus) -> None:
    selection = SELECTION.read()
    st.subheader("Selection", anchor=False)
    if not selection.picks:
        st.caption("Click a name or a group. It stays selected on every page.")
        return
    st.text(_name(whole, selection.members))
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Use as scope",
            help="Count only the documents that mention any of these.",
            on_click=_narrow,
            args=[selection],
        )
        st.button("Deselect", on_click=SELECTION.write, args=[Selection()])


def _narrow(selection: Selection) -> None:
    scope = SCOPE.read()
    entities: list[str] = []
    documents, where = [], list(scope.where)
    for part in (part for pick in selection.picks for part in pick.parts):
        if part.domain == DOCUMENTS:
            documents += [id.removeprefix("document:") for id in part.ids]
        elif part.domain.startswith("attribute:"):
            name = part.domain.removeprefix("attribute:")
            where += [(name, id.removeprefix(f"{part.domain}=")) for id in part.ids]
        else:
            entities += part.ids
    SCOPE.change(
        entities=tuple(dict.fromkeys(entities)),
        documents=tuple(dict.fromkeys(documents)),
        where=tuple(dict.fromkeys(where)),
    )


def _name(whole: Corpus, ids: tuple[str, ...]) -> str:
    names = [name[:80] for name in name_members(whole, ids).values()]
    return some(names, _NAMES) or "Something that is no longer in this case"
