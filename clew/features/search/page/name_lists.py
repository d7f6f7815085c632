"""The Search page's second mode: a pasted or uploaded list of names, and the hits for each."""

import csv
import io
import re

import streamlit as st

from clew.app.components import Event, mount
from clew.app.downloads import show_download
from clew.app.messages import notice
from clew.app.page_context import showing
from clew.app.reader_state import read_results
from clew.app.state import SCOPE
from clew.app.url_state import Section, control
from clew.app.views.document import Place
from clew.core.corpus import Corpus
from clew.features.search.analysis import name_lists
from clew.features.search.view import SearchSettings, build_names
from graph.model import charsets
from graph.model.errors import ClewError, RefusedError

_NAME = re.compile(r"((full|entity|company|person)[ _]?)?names?", re.IGNORECASE)
_MATCHES = {"exact": "As written", "near": "In any order", "similar": "Similar spellings"}
_FILE, _PROBLEM = "search.file", "search.file.problem"
_LONGEST_LIST = 200_000  # characters; the list is kept in the address


def read_names(text: str, file_name: str) -> list[str]:
    """The lines of a text file. Of a table, the column headed "name", or else the first."""
    if not file_name.lower().endswith((".csv", ".tsv")):
        return text.splitlines()
    first = re.sub(r'"[^"]*"', "", text.lstrip().partition("\n")[0])
    delimiter = max(",;\t", key=first.count) if "\t" not in first else "\t"
    if file_name.lower().endswith(".tsv"):
        delimiter = "\t"
    try:
        rows = [row for row in csv.reader(io.StringIO(text), delimiter=delimiter) if row]
    except csv.Error as error:
        raise RefusedError(f"That table cannot be read ({error}). Paste the names.") from error
    headed = [
        at for row in rows[:1] for at, cell in enumerate(row) if _NAME.fullmatch(cell.strip())
    ]
    column = headed[0] if headed else 0
    return [row[column] for row in rows[bool(headed) :] if column < len(row)]


def show_name_list(corpus: Corpus, section: Section[SearchSettings]) -> None:
    settings = section.read()
    asking, answers = st.columns([3, 7])
    with asking:
        _ask(section)
    with answers:
        if problem := st.session_state.pop(_PROBLEM, None):
            notice(problem, icon=":red[:material/error:]")
        names = name_lists.list_names(settings.names.splitlines())
        if not names:
            notice("Paste or upload a list to see which of its names are in these documents.")
            return
        with st.spinner("Looking for each name"):
            found = name_lists.find_names(
                corpus, names, match=settings.match, own_words=settings.own_words
            )
        _offer(corpus, found, section)

        def on_event(event: Event) -> None:
            if "open" in event:
                place = Place(event["open"], find=event["query"], own_words=settings.own_words)
                read_results(place, [])
            else:
                kept = {name: getattr(settings, name) for name in ("names", "match", "own_words")}
                section.write(SearchSettings(query=event["query"], **kept))

        data = build_names(corpus, found)
        mount("features/search/web/names.js", data, key="clew.names", on_event=on_event)
        shown = showing()
        shown.picture, shown.title = "clew.names", data["summary"]
        shown.details.append(
            f"Each name of a list was sought. Match: {_MATCHES[settings.match].lower()}."
        )
        best = [id for one in data["names"] for id, _ in one["best"][:1]]
        shown.details.append("The best document for each name is quoted by its opening.")
        shown.quotes = lambda: [{"document": id, "start": 0, "end": 0} for id in best]
        shown.tables["Hits"] = lambda: name_lists.hit_table(corpus, found)


def _ask(section: Section[SearchSettings]) -> None:
    def store(text: str) -> None:
        if len(text) > _LONGEST_LIST:
            st.session_state[_PROBLEM] = (
                f"The list has over {_LONGEST_LIST:,} characters. Split it."
            )
        else:
            section.change(names=text)

    def upload() -> None:
        if file := st.session_state[_FILE]:
            try:
                store(
                    "\n".join(
                        name_lists.list_names(read_names(_decode(file.getvalue()), file.name))
                    )
                )
            except ClewError as error:
                st.session_state[_PROBLEM] = str(error)

    bound = control("search.names", section.read().names, store, typed=True)
    st.text_area("Names, one on each line", height=190, **bound)
    st.button("Look for them", icon=":material/search:", type="primary")  # leaves the text box
    st.selectbox("Match", _MATCHES, format_func=_MATCHES.__getitem__, **section.bind("match"))
    st.file_uploader(
        "Or upload a list",
        ["txt", "csv", "tsv"],
        max_upload_size=5,
        key=_FILE,
        on_change=upload,
        help="Of a table, the column headed *name* is read, or else the first.",
    )


def _decode(data: bytes) -> str:
    from ingest import decoding

    if data and not decoding.preview(data[:4096]):
        raise RefusedError("That file is not text. Save the list as CSV or plain text.")
    return decoding.clean_characters(charsets.decode(data))


def _offer(corpus: Corpus, found: list[name_lists.Found], section: Section[SearchSettings]) -> None:
    def narrow() -> None:
        SCOPE.write(name_lists.names_as_scope(corpus, found, own_words=section.read().own_words))

    with st.container(horizontal=True, gap="xsmall"):
        show_download(
            "Download the hits", "hits", "csv", lambda: name_lists.hit_table(corpus, found)
        )
        st.button(
            "Use as scope",
            icon=":material/filter_alt:",
            help="Every page then counts only the documents that hold any of these names.",
            disabled=not any(len(one.rows) for one in found),
            on_click=narrow,
        )
