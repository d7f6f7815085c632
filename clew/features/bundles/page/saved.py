"""The list of kept groups and chains, where they are opened, renamed and removed."""

from functools import partial

import streamlit as st

from clew.app.lines import Action, show_line
from clew.app.messages import reporting_errors
from clew.app.roles import editors_only
from clew.app.state import SELECTION
from clew.app.url_state import Section, control
from clew.app.views.selection import Selection
from clew.core.corpus import Corpus
from clew.features.bundles.view import BundleSettings
from clew.features.bundles.view.saved import focus_on
from graph.saved.bundles import Kept, keep, list_kept, remove_kept, rename_kept

_PER_PAGE = 20
_OPEN = "bundles.kept"  # in the session: whether the list is open


def show_kept(corpus: Corpus, settings: Section[BundleSettings]) -> None:
    kept = list_kept(corpus.store)
    removed = _removed(corpus)
    if not kept and not removed:
        return

    def restore(gone: Kept) -> None:
        if gone in removed:
            rename_kept(corpus.store, keep(corpus.store, gone.bundles), gone.name)
            removed.remove(gone)

    label = f"Kept ({len(kept):,})"
    with st.popover(label, icon=":material/bookmark:", key=_OPEN, on_change="rerun"):
        st.caption("Newest first. Cypher sees them as `(:Bundle)` and `(:Chain)`.")
        pages = -(-len(kept) // _PER_PAGE)
        page = st.number_input("Page", 1, pages, width=150) if pages > 1 else 1
        for each in kept[(page - 1) * _PER_PAGE : page * _PER_PAGE]:
            _show_one(corpus, settings, each)
        for each in removed:
            undo = Action("Restore it", "undo", partial(restore, each))
            show_line(f"kept-{each.id}", f"Removed: {each.name}", undo)


def _removed(corpus: Corpus) -> list[Kept]:
    """Those that this tab has removed."""
    return st.session_state.setdefault(f"bundles.removed {corpus.store.folder}", [])


def _show_one(corpus: Corpus, settings: Section[BundleSettings], kept: Kept) -> None:
    def rename(name: str) -> None:
        with reporting_errors():
            rename_kept(corpus.store, kept.id, name)

    def show() -> None:
        settings.write(focused := focus_on(kept, settings.read()))
        SELECTION.write(Selection(focused.focus))
        st.session_state[_OPEN] = False

    def remove() -> None:
        with reporting_errors():
            remove_kept(corpus.store, kept.id)
            removed = _removed(corpus)
            removed[:] = [*(one for one in removed if one.id != kept.id), kept]

    key = f"bundles.kept.{kept.id}"
    label = f"Chain of {len(kept.bundles)} groups" if len(kept.bundles) > 1 else "Group"
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", width=600):
        st.text_input(label, **control(key, kept.name, rename, typed=True), **editors_only())
        st.button("Open", key=f"{key}.open", on_click=show)
        st.button("Remove", key=f"{key}.remove", on_click=remove, **editors_only())
