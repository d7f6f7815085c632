"""The one shape of a page: title, how to read it, controls, picture, and evidence to its right."""

import dataclasses
import hashlib
import json
from collections.abc import Callable

import streamlit as st

from clew.app.components import Event, mount
from clew.app.evidence import note_evidence, show_evidence, show_reader
from clew.app.messages import notice, reporting_errors
from clew.app.page_context import showing
from clew.app.roles import editors_only
from clew.app.sidebar import describe_scope
from clew.app.state import SCOPE, SELECTION, current_corpus, whole_corpus
from clew.app.toolbar import answer_tools, show_tools
from clew.app.url_state import Section
from clew.app.views.contract import S, Scene, View
from clew.app.views.selection import Pick
from clew.app.views.wording import describe_settings
from clew.core.corpus import Corpus
from clew.core.summary import summarise
from clew.loading import background


def show_view(
    view: View[Corpus, S],
    controls: Callable[[Corpus, Section[S]], None],
    *,
    on_action: Callable[[Event, Scene], None] | None = None,
    settle: Callable[[Corpus, S], S] = lambda corpus, settings: settings,
) -> None:
    """Show a view of the documents in scope.

    `controls` draws the page's widgets, tied to the view's settings by `Section.bind`.
    `on_action` gets what the drawing module sends through `stage.act`.
    `settle` fills in settings that the address leaves open, as from the selection.
    """
    if corpus := open_view(view):
        settings = Section(view.name, view.settings)
        controls(corpus, settings)
        scene = build_scene(view, corpus, settle(corpus, settings.read()))
        _show_scene(view, corpus, scene, on_action)
    answer_tools()


def _show_scene(
    view: View[Corpus, S],
    corpus: Corpus,
    scene: Scene,
    on_action: Callable[[Event, Scene], None] | None,
) -> None:
    if scene.empty:
        notice(scene.empty)
        return
    picture, evidence = st.columns([7, 3])
    with picture:
        show_picture(view.name, view.module, scene, on_action)
    with evidence, reporting_errors():
        show_evidence(corpus, scene)
    show_reader(whole_corpus())


def show_heading(view: View[Corpus, S]) -> None:
    method = view.method or view.help.replace("*", "")
    show_title(view.name, view.title, view.reading, help=view.help, method=method)


def show_title(page: str, title: str, reading: str, *, help: str | None, method: str) -> None:
    """A heading with the page's tools. The page ends with `answer_tools`."""
    with st.container(gap=None):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.title(title, anchor=False, help=help, width="stretch")
            show_tools(page, title, method)
        st.caption(reading)


def open_view(view: View[Corpus, S]) -> Corpus | None:
    """Show the heading, and give the documents in scope or say that there are none."""
    show_heading(view)
    corpus = current_corpus()
    if not summarise(corpus).documents:
        show_no_documents()
        return None
    return corpus


def build_scene(view: View[Corpus, S], corpus: Corpus, settings: S) -> Scene:
    with st.spinner("Working it out"):
        key = ("scene", view.name, settings, view.work(corpus))
        scene = corpus.remember(key, lambda: view.build(corpus, settings))
    shown = showing()
    shown.details = [describe_settings(settings)]
    if not scene.empty:
        shown.tables |= view.tables(corpus, scene)
        note_evidence(corpus, scene)
    return dataclasses.replace(scene, notes=(*corpus.notes, *scene.notes))


def show_picture(
    name: str, module: str, scene: Scene, on_action: Callable[[Event, Scene], None] | None
) -> None:
    def on_event(event: Event) -> None:
        if on_action and "action" in event:
            on_action(event, scene)
            return
        id, domain = event.get("id", ""), event.get("domain")
        pick = Pick.member(domain, id) if domain else scene.groups.get(id)
        SELECTION.write(SELECTION.read().after_click(pick, add=bool(event.get("add"))))

    shown = showing()
    shown.picture = f"clew.{name}"
    shown.details += [scene.caption, *scene.notes]
    legend = [dataclasses.asdict(key) for key in scene.legend]
    data: dict[str, object] = {"data": scene.data, "legend": legend, "notes": scene.notes}
    lasting = {part: value for part, value in scene.data.items() if part not in scene.passing}
    drawing = _digest(data | {"data": lasting})
    key = _digest([drawing, *(scene.data[part] for part in scene.passing)])
    data |= {"name": name, "key": key, "drawing": drawing}
    scope = describe_scope(whole_corpus(), shown.scope or SCOPE.read())
    data["caption"] = f"{scene.caption} Scope: {scope}." if scope else scene.caption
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


def show_no_documents() -> None:
    if summarise(whole_corpus()).documents:
        notice("No document is in this scope. Loosen a filter in the sidebar, or clear the scope.")
        return
    if _loading():
        _await_load()
        return
    notice("This case has no documents yet.")
    if st.button("Load files", icon=":material/upload:", type="primary", **editors_only()):
        st.switch_page("pages/load.py")
    st.caption("To look around first, `clew demo` opens a fictional case.")
