"""The one shape of a page: title, how to read it, controls, picture, and evidence to its right."""

import dataclasses
import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from clew.app.components import Event, mount
from clew.app.evidence import announce_selection, note_evidence, show_evidence, show_reader
from clew.app.messages import notice, reporting_errors
from clew.app.page_context import showing
from clew.app.roles import editors_only
from clew.app.sidebar import describe_scope
from clew.app.state import SCOPE, SELECTION, current_corpus, whole_corpus
from clew.app.toolbar import answer_tools, show_tools
from clew.app.url_state import Section
from clew.app.views.contract import Heading, S, Scene, View
from clew.app.views.selection import Pick
from clew.app.views.wording import describe_settings
from clew.core.corpus import Corpus
from clew.core.summary import doubtful_notes, summarise
from clew.loading import background
from graph.model.findings import RESULT
from graph.model.notes import for_report, page_notes

OnAction = Callable[[Event, Scene], None]  # gets what a drawing module sends through `stage.act`
Side = Callable[[Corpus, Scene], None]  # draws what stands beside a picture
Layout = Literal["full", "inline", "untitled"]

_SIDE_PERCENT = 30


class _NoDocumentsError(Exception):
    """Ends a page's body. The frame says what to do next."""


@contextmanager
def page_frame(
    heading: Heading,
    *,
    controls: Callable[[], None] = lambda: None,
    tools: bool = True,
    layout: Layout = "full",
) -> Iterator[None]:
    """Every page is drawn inside this. An expected failure ends the body with its message.

    `controls` draws widgets in the title's row, before the `tools`, which are Pin and Tables.
    A page that needs the height has its line on how to read it "inline", or is "untitled".
    """
    _show_heading(heading, controls, tools, layout)
    with reporting_errors():
        try:
            yield
        except _NoDocumentsError:
            _show_no_documents()
    # Last, since a dialog takes all that the page has put on show.
    show_reader()
    if tools:
        answer_tools()


def _show_heading(
    heading: Heading, controls: Callable[[], None], tools: bool, layout: Layout
) -> None:
    untitled, help = layout == "untitled", heading.help or None
    with st.container(gap=None):
        with st.container(
            horizontal=True,
            vertical_alignment="center",
            gap="xsmall" if untitled else "small",
            wrap=untitled,
            key="heading",
        ):
            if layout == "full":
                st.title(heading.title, anchor=False, help=help, width="stretch")
            elif layout == "inline":
                st.title(heading.title, anchor=False, help=help, width="content")
                st.caption(heading.reading)
            controls()
            if tools:
                method = heading.method or heading.help.replace("*", "")
                show_tools(heading.name, heading.title, method)
        if layout == "full":
            st.caption(heading.reading)


def require_documents(corpus: Corpus | None = None) -> Corpus:
    """The corpus, by default that of the scope. If it is empty, the page ends here and says so."""
    corpus = corpus or current_corpus()
    if not corpus.included.any():
        raise _NoDocumentsError
    return corpus


def page_columns(side_percent: int = _SIDE_PERCENT) -> tuple[DeltaGenerator, DeltaGenerator]:
    """The picture's place and the one beside it. With no width, the two are one."""
    # The picture is always a first column: anywhere else it would be built anew, and lose its zoom.
    columns = st.columns([100 - side_percent, side_percent] if side_percent else 1)
    picture = columns[0].container(gap=None)
    return picture, columns[1] if side_percent else picture


def show_view(
    view: View[Corpus, S],
    controls: Callable[[Corpus, Section[S]], None],
    *,
    on_action: OnAction | None = None,
    settle: Callable[[Corpus, S], S] = lambda corpus, settings: settings,
) -> None:
    """Show a view of the documents in scope.

    `controls` draws the page's widgets, bound to the view's settings by `Section.bind`.
    `settle` fills in settings that the address leaves open, as from the selection.
    """
    with page_frame(view):
        corpus, settings = require_documents(), Section(view.name, view.settings)
        controls(corpus, settings)
        scene = build_scene(view, corpus, settle(corpus, settings.read()))
        show_scene(view, corpus, scene, on_action)


def show_scene(
    view: View[Corpus, S],
    corpus: Corpus,
    scene: Scene,
    on_action: OnAction | None = None,
    *,
    side: Side | None = show_evidence,
    side_percent: int = _SIDE_PERCENT,
) -> None:
    """The picture with its evidence, or whatever else `side` draws. Without one it has the page."""
    if scene.empty:
        notice(scene.empty)
        return
    picture, beside = page_columns(side_percent if side else 0)
    with picture:
        show_picture(view.name, view.module, scene, on_action)
    with beside, reporting_errors():
        if side:
            side(corpus, scene)
        else:
            announce_selection()


def build_scene(view: View[Corpus, S], corpus: Corpus, settings: S) -> Scene:
    with st.spinner("Working it out"):
        key = ("scene", view.name, settings, view.work(corpus))
        scene = corpus.remember(key, lambda: view.build(corpus, settings))
    shown = showing()
    shown.details = [describe_settings(settings)]
    if not scene.empty:
        shown.tables |= view.tables(corpus, scene)
        note_evidence(corpus, scene)
    notes = (*corpus.notes, *scene.notes, *page_notes(doubtful_notes(corpus)))
    return dataclasses.replace(scene, notes=tuple(dict.fromkeys(notes)))


def show_picture(name: str, module: str, scene: Scene, on_action: OnAction | None) -> None:
    if scene.empty:
        notice(scene.empty)
        return

    def on_event(event: Event) -> None:
        if on_action and "action" in event:
            on_action(event, scene)
            return
        id, domain = event.get("id", ""), event.get("domain")
        pick = Pick.member(domain, id) if domain else scene.groups.get(id)
        SELECTION.write(SELECTION.read().after_click(pick, add=bool(event.get("add"))))

    shown, reported = showing(), [for_report(note) for note in scene.notes]
    shown.picture = f"clew.{name}"
    shown.details += [RESULT * scene.is_result + scene.caption, *reported]
    legend = [dataclasses.asdict(key) for key in scene.legend]
    data: dict[str, object] = {"data": scene.data, "legend": legend, "notes": scene.notes}
    lasting = {part: value for part, value in scene.data.items() if part not in scene.passing}
    drawing = _digest(data | {"data": lasting})
    key = _digest([drawing, *(scene.data[part] for part in scene.passing)])
    data |= {"name": name, "key": key, "drawing": drawing}
    scope = describe_scope(whole_corpus(), shown.scope or SCOPE.read())
    said = scene.caption, f"Scope: {scope}." if scope else "", *reported
    data["caption"] = " ".join(filter(None, said))
    data["located"] = scene.locate(SELECTION.read()) if scene.locate else []
    mount(module, data, key=shown.picture, wrapper="app/web/kit/picture.js", on_event=on_event)


def _digest(data: object) -> str:
    # Strict here, because Streamlit sends whatever is not plain JSON as one long string.
    return hashlib.sha256(json.dumps(data, allow_nan=False).encode()).hexdigest()[:16]


def _loading() -> list[str]:
    """The progress of each load that is under way."""
    jobs = background.list_jobs(whole_corpus().store.folder)
    return [job.state.progress for job in jobs if job.state.active]


@st.fragment(run_every=2)
def _await_load() -> None:
    if not (progress := _loading()):
        st.rerun()
    notice(f"Files are being loaded, and this page will fill when they are in. {progress[0]}")


def _show_no_documents() -> None:
    if summarise(whole_corpus()).documents:
        advice = "No document is in this scope. Loosen a filter in the sidebar, or clear the scope."
        notice(" ".join([advice, *current_corpus().notes]))
        return
    if _loading():
        _await_load()
        return
    notice("This case has no documents yet.")
    if st.button("Load files", icon=":material/upload:", type="primary", **editors_only()):
        st.switch_page("pages/load.py")
    st.caption("To look around first, `clew demo` opens a fictional case.")
