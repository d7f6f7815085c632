"""The evidence panel beside a picture, and the reader that opens from it."""

from collections.abc import Sequence
from dataclasses import asdict

import streamlit as st

from clew.app.components import Event, mount
from clew.app.messages import reporting_errors
from clew.app.navigation import open_document, open_similar
from clew.app.page_context import showing
from clew.app.provenance import show_provenance
from clew.app.state import READING, SELECTION, Reading, whole_corpus
from clew.app.tie_form import act_on_tie, show_tie_changes
from clew.app.views.contract import Scene
from clew.app.views.links import link_panel, with_links
from clew.app.views.quotes import Panel, build_panel, build_reader, choose_subject
from clew.app.views.selection import Pick
from clew.app.views.ties import tie_panel
from clew.core.corpus import Corpus
from clew.core.tie_relations import read_tying
from graph.model.findings import RESULT

_Subject = tuple[str, Pick] | None  # a heading, and what to quote

_QUOTES_PER_STEP = 20
_WANTED = "clew.quotes"  # in the session: a pick's id, and how many of its quotes to show
_IDLE = Panel(
    subject="",
    heading="Evidence",
    summary="Click a name to read the sentences and rows that mention it. "
    "Shift-click a second name to see where the two meet.",
)


def show_evidence(corpus: Corpus, scene: Scene) -> None:
    subject = _subject(scene)
    about = subject[1].id if subject else ""
    limit = st.session_state.get(_WANTED, {}).get(about, _QUOTES_PER_STEP)

    def on_event(event: Event) -> None:
        if event.get("more"):
            st.session_state[_WANTED] = {about: 2 * limit}
        elif place := event.get("read"):
            READING.write(Reading(place["document"], place["start"], place["end"]))
        elif place := event.get("similar"):
            open_similar(place["document"], place["start"], place["end"])
        else:
            act_on_tie(corpus, event)

    panel = _explain(corpus, scene, subject, limit)
    shown = showing()
    shown.members, shown.quotes = _members(subject), lambda: panel.quotes
    if subject:
        shown.details.append(f"Evidence: {panel.summary}")
    if panel.result:
        shown.details.insert(0, RESULT + panel.result)
    with st.container(gap=None):
        show_tie_changes(corpus)
        mount(
            "app/web/evidence.js",
            {"panel": asdict(panel), "selected": describe_selection()},
            key="clew.evidence",
            on_event=on_event,
        )


def describe_selection() -> dict[str, Sequence[str]]:
    """A `Selected` of web/types.d.ts."""
    selection = SELECTION.read()
    return {"picked": [pick.id for pick in selection.picks], "members": selection.members}


def announce_selection() -> None:
    """The evidence panel's job of telling the picture what is selected, while it is away."""
    mount("app/web/selected.js", describe_selection(), key="clew.selected")


def note_evidence(corpus: Corpus, scene: Scene) -> None:
    """Give a finding what the panel would quote, in case the page does not show the panel."""
    shown, subject = showing(), _subject(scene)
    shown.members = _members(subject)
    if subject and subject[1].id in scene.titles:
        shown.title = scene.titles[subject[1].id]
    shown.quotes = lambda: _explain(corpus, scene, subject, _QUOTES_PER_STEP).quotes


def _subject(scene: Scene) -> _Subject:
    selection = SELECTION.read()
    if scene.own_evidence and not any(pick.id in scene.groups for pick in selection.picks[-1:]):
        return scene.start
    return choose_subject(selection, scene.window) or scene.start


def _members(subject: _Subject) -> tuple[str, ...]:
    """Those of the subject, and the rest of a selection that it belongs to."""
    own, selected = subject[1].members if subject else (), SELECTION.read().members
    return selected if set(own) <= set(selected) else own


def _explain(corpus: Corpus, scene: Scene, subject: _Subject, limit: int) -> Panel:
    own = scene.explain(subject[1], limit) if subject and scene.explain else None
    return own or (_panel(corpus, *subject, limit, scene.sentences_first) if subject else _IDLE)


def _panel(corpus: Corpus, heading: str, pick: Pick, limit: int, sentences_first: bool) -> Panel:
    if panel := tie_panel(corpus, pick, limit):
        return panel
    latest = corpus.followed
    parts = (p._replace(ids=tuple(latest.get(id, id) for id in p.ids)) for p in pick.parts)
    pick = pick._replace(parts=tuple(parts))
    if read_tying(pick.window):  # the links that count are among its statements
        return build_panel(corpus, heading, pick, limit=limit)
    return link_panel(corpus, pick) or with_links(
        corpus,
        pick,
        build_panel(corpus, heading, pick, limit=limit, sentences_first=sentences_first),
    )


def show_reader() -> None:
    """Open the document that the address names, if it names one."""
    place = READING.read()

    @st.dialog("Document", width="medium", on_dismiss=lambda: READING.write(Reading()))
    def dialog(document: str) -> None:
        with reporting_errors():
            corpus = whole_corpus()
            mount(
                "app/web/reader.js",
                build_reader(corpus, document, place.start, place.end),
                key="reader",
            )
            if st.button("Open in the Reader", icon=":material/article:"):
                open_document(document, place.start, place.end)
                st.rerun()
            show_provenance(corpus.store, document)

    if place.document:
        dialog(place.document)
