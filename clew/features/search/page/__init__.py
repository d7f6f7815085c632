"""The Search page."""

from dataclasses import asdict, replace
from typing import Any

import streamlit as st

from clew.app.components import Event, mount
from clew.app.frame import page_frame, require_documents
from clew.app.navigation import open_forage
from clew.app.page_context import showing
from clew.app.reader_state import read_results
from clew.app.state import SCOPE, SELECTION, current_corpus
from clew.app.url_state import Section, control
from clew.app.views.contract import Heading
from clew.app.views.document import Place
from clew.core.corpus import Corpus
from clew.core.search.results import Search, as_scope, find, rank
from clew.features.search.analysis.asking.question import could_be_asked
from clew.features.search.page.asking import offer_asking, show_asking, show_similar, take_example
from clew.features.search.page.notes import show_notes
from clew.features.search.page.screening import show_screening
from clew.features.search.view import SearchSettings, build_results, quote_results, result_table
from graph.search.syntax import wanted_terms

SETTINGS = Section("search", SearchSettings)
MODES = {"one": "One search", "ask": "Ask", "notes": "Notes", "list": "List of names"}
HINTS = {
    "one": "Click a passage to read it, or a filter or date to narrow.",
    "ask": "Click a source to read the answer in place.",
    "similar": "Passages that mean much the same, the likest first.",
    "notes": "Click a note's source to read it in place.",
    "list": "Confirm a hit with C, or dismiss it with D.",
}
ORDERS = {"best": "Best first", "newest": "Newest first", "oldest": "Oldest first"}
METHOD = "A search of the documents' full text, without regard to case, accents or punctuation."
SYNTAX = """Case, accents and punctuation do not matter.

| Write | To find |
|---|---|
| `wire transfer` | both words |
| `"wire transfer"` | the phrase |
| `"wire transfer"~5` | the words near each other |
| `cash OR cheque` | either |
| `cash -loan` | one without the other |
| `transf*` | any ending |
| `smith~` | similar spellings |
| `from:lee to:"Bo Chan"` | mail and messages by a name, an address or a part of one |
| `cc:lee`, `bcc:lee`, `recipient:lee` | in that header, or in any of the three |
| `subject:budget` | a word of the subject |
| `has:attachment`, `filetype:pdf` | mail with files; files of a type, and mail with one |
"""


def change(**changes: Any) -> None:
    SETTINGS.change(**{"page": 1, "expanded": "", "passages": 0, **changes})


def bind(name: str) -> dict[str, Any]:
    value = getattr(SETTINGS.read(), name)
    return control(f"search.{name}", value, lambda new: change(**{name: new}))


def show_modes(corpus: Corpus, settings: SearchSettings) -> None:
    if settings.mode in ("one", "list") and (corpus.finder.messages().any() or settings.own_words):
        st.toggle(
            "Senders' own words",
            help="Look only in mail, without its headers and what it quotes or forwards.",
            **bind("own_words"),
        )
    modes = MODES | ({"similar": "More like this"} if settings.mode == "similar" else {})
    st.segmented_control(
        "Kind of search",
        modes,
        format_func=modes.__getitem__,
        required=True,
        label_visibility="collapsed",
        **SETTINGS.bind("mode"),
    )


def show_query(corpus: Corpus, settings: SearchSettings) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        st.text_input(
            "Search the documents",
            placeholder='A name, "a phrase", cash OR cheque, -loan, transf*, smith~, from:lee',
            icon=":material/search:",
            label_visibility="collapsed",
            **control(
                "search.query", settings.query, lambda t: change(query=t.strip()), typed=True
            ),
        )
        offer_selection(corpus, settings)
        st.selectbox(
            "Order",
            ORDERS,
            format_func=ORDERS.__getitem__,
            label_visibility="collapsed",
            width=150,
            **bind("order"),
        )


def offer_selection(corpus: Corpus, settings: SearchSettings) -> None:
    if not (members := SELECTION.read().members):
        return
    ids = corpus.entities["id"]
    selected = tuple(ids[ids.isin(members)])
    if not set(selected) <= set(settings.mentioning):
        st.button(
            "Search within the selection",
            help="Keep the documents that mention all the selected names.",
            on_click=lambda: change(mentioning=selected),
        )


def toggle(settings: SearchSettings, field: str, name: str, value: str) -> None:
    if field == "reading":
        change(reading=None if settings.reading == value else value)
        return
    item = (name, value) if field == "where" else value
    chosen = getattr(settings, field)
    others = tuple(one for one in chosen if one != item)
    change(**{field: others if item in chosen else (*chosen, item)})


def on_event(event: Event) -> None:
    settings = SETTINGS.read()
    unfiltered = replace(settings, **asdict(Search(settings.query, settings.own_words)), page=1)
    match event.get("action"):
        case "facet":
            toggle(settings, event["field"], event["name"], event["value"])
        case "query":
            change(query=event["query"])
        case "notes":
            change(mode="notes", author="")
        case "dates":
            change(since=event.get("since"), until=event.get("until"))
        case "page":
            change(page=event["page"])
        case "passages":
            SETTINGS.change(expanded=event["id"], passages=event["passages"])
        case "clear":
            SETTINGS.write(unfiltered)
        case "scope":
            SCOPE.write(as_scope(current_corpus(), settings.search))
            SETTINGS.write(unfiltered)
        case "ask":
            change(mode="ask")
        case "similar":
            take_example(event["id"], event["start"], event["start"])
        case "forage":
            open_forage(settings.search, source="the search")
        case "open":
            corpus = current_corpus()
            rows = rank(corpus, find(corpus, settings.search), settings.order)
            words = settings.query if settings.query and wanted_terms(settings.query) else ""
            place = Place(event["id"], event["start"], event["end"], words, settings.own_words)
            read_results(place, corpus.documents["id"].iloc[rows].tolist())


def describe_search(settings: SearchSettings, data: Event) -> str:
    """For a report, with the filters as the page names them."""
    filters = [
        f"{facet['name']}: {', '.join(chosen)}"
        for facet in data["facets"]
        if (chosen := [label for _, label, _, is_on in facet["values"] if is_on])
    ]
    dates = {"From": settings.since, "Until": settings.until}
    filters += [f"{label}: {day}" for label, day in dates.items() if day]
    said = f"Searched for “{settings.query}”" if settings.query else "Listed the documents"
    said += " in senders' own words" * settings.own_words
    return f"{said}, narrowed by {' · '.join(filters)}." if filters else f"{said}."


def note_results(corpus: Corpus, settings: SearchSettings, data: Event) -> None:
    shown = showing()
    shown.picture, shown.members = "clew.search", settings.mentioning
    shown.title = f"{settings.query or 'Search'}: {data['summary']}"
    shown.details += [describe_search(settings, data), f"Found {data['summary']}.", *data["notes"]]
    shown.quotes = lambda: quote_results(corpus, data["results"])
    shown.tables["All results"] = lambda: result_table(corpus, settings)


def show() -> None:
    corpus, settings = current_corpus(), SETTINGS.read()
    hint = HINTS[settings.mode]
    heading = Heading(name="search", title="Search", reading=hint, help=SYNTAX, method=METHOD)
    with page_frame(heading, controls=lambda: show_modes(corpus, settings), layout="inline"):
        if settings.mode == "list":
            show_screening(corpus.store)
        elif settings.mode == "notes":
            show_notes(require_documents(), settings)
        elif settings.mode == "ask":
            show_asking(settings)
        elif settings.mode == "similar":
            show_similar()
        else:
            show_query(corpus, settings)
            is_offered = offer_asking(settings.query)  # first, since a question may be refused
            data = build_results(require_documents(), settings)
            data["askable"] = could_be_asked(settings.query) and not is_offered
            mount("features/search/web/results.js", data, key="clew.search", on_event=on_event)
            note_results(corpus, settings, data)
