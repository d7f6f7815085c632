"""The Chronology page."""

import streamlit as st

from clew.app.components import Event, mount
from clew.app.evidence import describe_selection
from clew.app.frame import page_columns, page_frame, require_documents, show_picture
from clew.app.messages import notice
from clew.app.navigation import brings_selection
from clew.app.page_context import showing
from clew.app.state import READING, SCOPE, SELECTION, Reading, current_corpus, whole_corpus
from clew.app.url_state import Section
from clew.app.views.contract import Heading
from clew.app.views.wording import describe_settings
from clew.core.corpus import Corpus
from clew.core.domains import entity_domains
from clew.features.chronology.analysis.events import find_chronology
from clew.features.chronology.analysis.quotes import event_table
from clew.features.chronology.view import ANY, ChronologySettings, build_lanes, build_list
from clew.features.chronology.wording import NOBODY

SETTINGS = Section("chronology", ChronologySettings)
KINDS = {
    "all": "Events",
    "sentences": "Told in text",
    "documents": "Documents and rows",
    "together": "Same place, same time",
    "dates": "Every date",
}
METHOD = """An event is a sentence that says when something happened or is planned, or a document
or row at its own date. Reports of one event are folded.

A time is *inferred* if it leans on an earlier date in the text, as "the next day" does, or on the
document's, as "last Tuesday" does. Here the scope's dates apply to these times, whenever the
document was written."""
HEADING = Heading(
    name="chronology",
    title="Chronology",
    reading="Scroll to zoom, click a mark to read from there, and drag to set the dates.",
    help=f"{METHOD}\n\nClick a name to keep only what names it. "
    "Shift-drag, or drag the axis, to move along it.",
    method=" ".join(METHOD.replace("*", "").split()),
)


def show_controls(settings: ChronologySettings) -> None:
    types = [domain.key for domain in entity_domains(whole_corpus()) if domain.kind == "type"]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control(
            "Show",
            KINDS,
            format_func=KINDS.__getitem__,
            required=True,
            label_visibility="collapsed",
            **SETTINGS.bind("kind"),
        )
        st.toggle("With a time of day", **SETTINGS.bind("timed"))
        with st.popover("Lanes", icon=":material/tune:"):
            st.selectbox(
                "Type of entity",
                ["", ANY, *types],
                format_func=lambda type: {"": "Main people", ANY: "Any"}.get(type, type),
                **SETTINGS.bind(
                    "type", shown=settings.type if settings.type in (ANY, *types) else ""
                ),
            )
            st.number_input("How many", **SETTINGS.bind_number("lanes"))


def on_action(event: Event, _: object = None) -> None:
    match event.get("action"):
        case "range":
            SCOPE.change(since=event.get("since"), until=event.get("until"))
            SETTINGS.change(day="", lane="", at="", skip=0)
        case "list":
            lane = event.get("lane", SETTINGS.read().lane)
            SETTINGS.change(lane=lane, at=event["at"], skip=event.get("skip", 0))
        case "read":
            READING.write(Reading(event["document"], event["start"], event["end"]))


def show_nothing(corpus: Corpus, notes: tuple[str, ...]) -> None:
    if SETTINGS.read().kind == "together":
        notice(NOBODY)
    elif corpus.scope.since or corpus.scope.until:
        notice("Nothing is dated in this range.")
        st.button("Clear the dates", on_click=on_action, args=({"action": "range"},))
    elif SELECTION.read().picks or SETTINGS.read().timed or SETTINGS.read().kind != "all":
        notice("Nothing dated is left. Clear the selection, or loosen the controls above.")
    else:
        notice(" ".join(["Nothing here has a date. Load a table with its date column.", *notes]))


def show_page() -> None:
    if brings_selection("chronology") and (SETTINGS.read().at or SETTINGS.read().day):
        SETTINGS.change(day="", lane="", at="", skip=0)  # those were places among other events
        st.rerun()
    corpus, settings, selection = current_corpus(), SETTINGS.read(), SELECTION.read()
    if not (corpus.scope.since or corpus.scope.until):  # here those apply to events instead
        require_documents()
    show_controls(settings)
    asked = (selection.members, settings.kind, settings.timed)
    bar = st.empty()

    def progress(done: int, total: int) -> None:
        said = f"Reading for dates, this once: {done:,} of {total:,} documents"
        bar.progress(done / total, said)

    with st.spinner("Putting the dates in order"):
        found = find_chronology(
            corpus, selection.members, kind=settings.kind, timed=settings.timed, progress=progress
        )
    bar.empty()
    if found.events.empty:
        show_nothing(corpus, found.notes)
        return
    scene = corpus.remember(
        ("lanes", asked, settings.type, settings.lanes, settings.day),
        lambda: build_lanes(corpus, found, settings.type, settings.lanes, settings.day),
    )
    picture, listing = page_columns(42)
    with picture:
        show_picture("chronology", "features/chronology/web/draw.js", scene, on_action)
    with listing:
        data = build_list(corpus, found, settings)
        mount(
            "features/chronology/web/list.js",
            data | {"selected": describe_selection()},
            key="clew.chronology.list",
            on_event=on_action,
        )
    shown = showing()
    shown.members, shown.quotes = (
        selection.members,
        lambda: [q for one in data["items"] for q in one["quotes"]],
    )
    listed = "occasions" if settings.kind == "together" else "events"
    lane = f" in the lane of {data['heading']}" * data["narrowed"]
    shown.details += [describe_settings(settings), f"Evidence: {listed} {data['summary']}{lane}."]
    shown.tables["All events"] = lambda: event_table(found)


def show() -> None:
    with page_frame(HEADING):
        show_page()
