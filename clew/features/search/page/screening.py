"""The Search page's second mode: a list of names, its hits, and the verdicts on them."""

import json
from dataclasses import replace
from functools import partial

import streamlit as st

from clew.app.components import Event, mount
from clew.app.downloads import show_download
from clew.app.frame import require_documents
from clew.app.library import Library
from clew.app.messages import notice
from clew.app.page_context import showing
from clew.app.reader_state import read_results
from clew.app.state import SCOPE, current_corpus
from clew.app.undo import Change, UndoStack, case_state
from clew.app.url_state import Section, control
from clew.app.views.document import Place
from clew.core.cache import remember
from clew.core.corpus import Corpus
from clew.core.scope import Scope
from clew.features.search.analysis.screening import review
from clew.features.search.analysis.screening.results import hit_table
from clew.features.search.view import SearchSettings, build_screening
from graph.db.store import Store
from graph.model.documents import make_id
from graph.model.errors import ClewError, RefusedError
from graph.model.name_lists import Listed, NameList
from graph.saved.screening import LISTS, delete_verdicts, read_traces, write_traces
from graph.saved.urls import keep_address, read_address
from ingest.name_lists import MAX_BYTES, list_names, read_lists

_SETTINGS = Section("search", SearchSettings)
_LIBRARY = Library(LISTS)
_UNDO = UndoStack("verdicts")
_COLUMN, _PROBLEM = "search.column", "search.list.problem"
_FIELD, _LEAD = "search.list", "list "
_MOST_SHOWN = 2_000  # names in the text box


def show_screening(store: Store) -> None:
    if typed := _SETTINGS.read().names:  # an address may bring them, but does not keep them
        _take_typed(store, typed)
        st.rerun()
    settings = _SETTINGS.read()
    names = _current(store, settings)
    asking, answers = st.columns([27, 73])
    with asking:
        _ask(store, names, settings)
    with answers:
        with st.container():
            if problem := st.session_state.pop(_PROBLEM, None):
                notice(problem, icon=":red[:material/error:]")
        if not names:
            notice("Paste or upload a list to see which of its names are in these documents.")
            return
        with st.spinner("Looking for each name"):
            found = review.screen(
                require_documents(), names, saved=settings.saved, own_words=settings.own_words
            )
        _show_hits(found, settings)


def _current(store: Store, settings: SearchSettings) -> NameList | None:
    if settings.saved:
        if saved := LISTS.read(store, settings.saved):
            return _parse(saved.text)
    elif not settings.listing:
        return None
    elif (held := read_address(store, settings.listing) or "").startswith(f'{{"{_FIELD}"'):
        return _parse(json.loads(held)[_FIELD][0].removeprefix(_LEAD))
    st.session_state[_PROBLEM] = "That list is no longer in this case. Give it again."
    return None


def _parse(text: str) -> NameList:
    return remember(("name list", make_id(text)), lambda: NameList.from_text(text))


def _take(store: Store, names: NameList | None) -> None:
    """The case keeps it as it does a long address, so that it outlasts a reload of the page."""
    # With a word before it, a removal looks through it as one text, not name by name.
    listing = keep_address(store, json.dumps({_FIELD: [_LEAD + names.text]})) if names else ""
    _open(listing=listing)


def _open(*, listing: str = "", saved: str = "") -> None:
    _SETTINGS.change(listing=listing, saved=saved, names="", group="open", shown=0)


def _take_typed(store: Store, text: str) -> None:
    _SETTINGS.change(names="")
    try:
        if "\t" in text.strip():  # cells that were copied from a spreadsheet
            _take(store, replace(read_lists([("Pasted.tsv", text.encode())]), digests=()))
        else:
            _take(store, list_names(text.splitlines()) if text.strip() else None)
    except ClewError as error:
        st.session_state[_PROBLEM] = str(error)


def _ask(store: Store, names: NameList | None, settings: SearchSettings) -> None:
    uploads = case_state("search.uploads", [0])  # a new number empties the widget
    files_key = f"search.files.{uploads[0]}"

    def paste(text: str) -> None:
        uploads[0] += 1
        _take_typed(store, text)

    def upload() -> None:
        files = [(file.name, file.getvalue()) for file in st.session_state.get(files_key, ())]
        column = [one.strip() for one in st.session_state.get(_COLUMN, "").split("+")]
        try:
            _take(store, read_lists(files, column=list(filter(None, column))) if files else None)
        except ClewError as error:
            _take(store, None)
            st.session_state[_PROBLEM] = str(error)

    def save(name: str, *, replace: bool, was: str) -> None:
        assert names
        review.save_list(store, name, names, replace=replace, was=was)
        _SETTINGS.change(listing="", saved=(LISTS.read(store, name) or (name,))[0])

    entries = names.entries if names and not names.digests else ()
    plain = len(entries) <= _MOST_SHOWN and all(one == Listed(one.name) for one in entries)
    typed = "\n".join(one.name for one in entries) if plain else ""
    st.text_area(
        "Names, one on each line", height=130, **control("search.names", typed, paste, typed=True)
    )
    st.button("Look for them", icon=":material/search:", type="primary")  # leaves the text box
    files = st.file_uploader(
        "Or upload a list",
        accept_multiple_files=True,
        max_upload_size=MAX_BYTES >> 20,
        key=files_key,
        on_change=upload,
        help="Text, any table, FollowTheMoney, or sdn.csv with alt.csv.",
    )
    if files:
        st.text_input(
            "Column of names",
            placeholder="Found by its heading",
            help="A heading or a number. Join several with +, as in *first + last*.",
            key=_COLUMN,
            on_change=upload,
        )
    with st.popover("Saved lists", icon=":material/bookmark:", width="stretch"):
        st.caption("A saved list is checked again after each load.")
        if names:
            _LIBRARY.show_form(store, settings.saved, save)
        _LIBRARY.show_list(
            store,
            settings.saved,
            open=lambda saved: _open(saved=saved.name),
            unsave=lambda text: _take(store, NameList.from_text(text)),
        )


def _show_hits(found: review.Screening, settings: SearchSettings) -> None:
    corpus = found.corpus
    table = partial(hit_table, corpus, found.hits, found.missed)
    rows = sorted({place.document for one in found.hits if one.stands for place in one.places})
    with st.container(horizontal=True, gap="xsmall"):
        show_download("Download the hits", "hits", "csv", table)
        st.button(
            "Use as scope",
            icon=":material/filter_alt:",
            help="Every page then counts only the documents with a hit that is not dismissed.",
            disabled=not rows,
            on_click=lambda: SCOPE.write(Scope(documents=tuple(corpus.documents["id"].iloc[rows]))),
        )
    last = _UNDO.last
    data = build_screening(found, settings)
    data["undo"] = last and [last.id, last.text]
    mount("features/search/web/screening.js", data, key="clew.screening", on_event=_on_event)
    shown = showing()
    shown.picture, shown.title = "clew.screening", found.summary
    shown.details += ["Each name of a list was sought among the entities and in the text."]
    shown.details += found.notes
    shown.quotes = lambda: [hit["quote"] for hit in data["hits"] if hit["quote"]]
    shown.tables["Hits"] = table


def _on_event(event: Event) -> None:
    settings, changes = _SETTINGS.read(), _UNDO.changes
    corpus = current_corpus()
    store = corpus.store
    match event.get("action"):
        case "group":
            _SETTINGS.change(group=event["group"], shown=event["shown"])
        case "undo":
            _UNDO.undo(next((one for one in _UNDO.changes if one.id == event["id"]), None))
        case "seen":
            before = read_traces(store, settings.saved, "seen")
            review.mark_seen(store, settings.saved)
            revert = partial(write_traces, store, settings.saved, seen=before)
            _UNDO.push(revert, "Marked as seen", about=event["at"])
        case "read":
            one = _find(corpus, settings, event["id"])
            ids = corpus.documents["id"].iloc[[place.document for place in one.places]].tolist()
            _, start, end = one.places[0]
            words = '"' + one.hit.match.replace('"', " ") + '"'
            read_results(Place(ids[0], max(start, 0), max(end, 0), words), ids)
        case "confirmed" | "dismissed" | "open" as ruling:
            # The next key ends this run at its next use of the session, so none precedes the write.
            one = _find(corpus, settings, event["id"])
            if ruling != (one.verdict.ruling if one.verdict else "open"):
                unsay = partial(delete_verdicts, store, review.judge(corpus, [one.hit], ruling))
                verb = "Reopened" if ruling == "open" else ruling.capitalize()
                changes.append(Change(unsay, f"{verb}: {one.hit.listed.name}", event["at"]))
                changes.sort(key=lambda change: change.about)  # two runs may end in either order


def _find(corpus: Corpus, settings: SearchSettings, id: str) -> review.Reviewed:
    if names := _current(corpus.store, settings):
        found = review.screen(corpus, names, saved=settings.saved, own_words=settings.own_words)
        for one in found.hits:
            if one.hit.id == id:
                return one
    raise RefusedError("That hit has changed since the page was drawn. Look at it again.")
