"""The Network page."""

from dataclasses import replace

import streamlit as st

from clew.app.components import Event
from clew.app.finder import select_entity, show_finder
from clew.app.frame import show_view
from clew.app.group_picker import choose_group
from clew.app.keeping import announce_kept, keep_picks, note_kept
from clew.app.messages import reporting_errors
from clew.app.navigation import brings_selection, open_entity
from clew.app.state import READING, SCOPE, SELECTION, Reading, current_corpus, whole_corpus
from clew.app.url_state import Section, control
from clew.app.views.arrows import label_kind
from clew.app.views.contract import Scene
from clew.app.views.selection import Selection
from clew.core.corpus import Corpus
from clew.core.meetings import describe, known_rows
from clew.core.redirects import current_ids
from clew.core.summary import summarise
from clew.core.tie_relations import offered_kinds
from clew.core.units import unit_name
from clew.features.network.analysis.ties import MENTIONED, STATED
from clew.features.network.view import COLOURS, SIZES, VIEW, NetworkSettings

SETTINGS = Section(VIEW.name, NetworkSettings)
_MOST_STOPS = 400  # of the time slider


def selected(corpus: Corpus) -> tuple[str, ...]:
    return tuple(one.id for one in describe(corpus, known_rows(corpus, SELECTION.read().members)))


def settle(corpus: Corpus, settings: NetworkSettings) -> NetworkSettings:
    """Until the user works on the picture, it starts from the selection."""
    if settings.held or settings.start or settings.between:
        return settings
    return replace(settings, start=selected(corpus), held=True)


def hold() -> NetworkSettings:
    SETTINGS.write(settings := settle(current_corpus(), SETTINGS.read()))
    return settings


def add(id: str) -> None:
    settings = hold()
    if settings.start or settings.between or settings.expanded:
        hidden = tuple(other for other in settings.hidden if other != id)
        SETTINGS.change(expanded=(*settings.expanded, id), hidden=hidden)
    else:
        restart_network(start=(id,))
    select_entity(current_corpus(), id)


def take_up(ids: tuple[str, ...]) -> None:
    """Draw what was selected elsewhere. A network that was grown by hand is kept beside it."""
    now = SETTINGS.read()
    drawn = current_ids(current_corpus(), (*now.start, *now.between, *now.expanded)).values()
    new = tuple(id for id in ids if id not in drawn)
    if not new or not (now.held or now.start or now.between):
        return
    if now.expanded and not now.between:
        hidden = tuple(id for id in now.hidden if id not in new)
        SETTINGS.change(start=(*now.start, *new), hidden=hidden)
    else:
        restart_network(start=ids)
    st.rerun()  # so that the address has it


def connect_group(source: tuple[str, ...], key: str) -> None:
    if key:
        restart_network(between=source, group=key)
    else:
        restart_network(start=source)


def controls(corpus: Corpus, settings: Section[NetworkSettings]) -> None:
    if brings_selection(VIEW.name):
        take_up(selected(corpus))
    ids, now = selected(corpus), settle(corpus, settings.read())
    # A path's first end: the one selected entity, else the one that the picture starts from.
    source = ids[:1] if len(ids) == 1 else (now.between or now.start)[:1]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        show_finder(corpus, "Add an entity", add, width=150)
        if source:
            show_finder(
                corpus,
                f"Connect {describe(corpus, known_rows(corpus, source))[0].name} to…"
                if known_rows(corpus, source)
                else "Connect to…",
                lambda other: restart_network(between=(*source, other)),
                key="connect",
                width=230,
            )
            # The box names the picture's group only while it is this entity's.
            own = known_rows(corpus, now.between) == known_rows(corpus, source)
            chosen = now.group if own else ""
            choose_group(corpus, chosen, lambda key: connect_group(source, key))
        if len(ids) == 2:
            st.button(
                "Connect the two",
                icon=":material/route:",
                help="Find the best paths between the two selected entities.",
                on_click=lambda: restart_network(between=ids),
            )
        st.button(
            "Start from selection" if ids else "Start again",
            icon=":material/restart_alt:",
            on_click=lambda: restart_network(start=ids),
        )
        with st.popover("Options", icon=":material/tune:"):
            _options(corpus, settings)


def _options(corpus: Corpus, settings: Section[NetworkSettings]) -> None:
    now = settings.read()
    types = list(dict.fromkeys([*summarise(corpus).types, *now.types]))
    if kinds := [*offered_kinds(corpus), *now.kinds]:
        words = {STATED: "any stated tie", MENTIONED: "named together"}
        st.multiselect(
            "Kinds of tie",
            list(dict.fromkeys([STATED, *kinds, MENTIONED])),
            format_func=lambda kind: words.get(kind) or label_kind(kind),
            placeholder="All, and names that are written together",
            width=400,
            **settings.bind("kinds"),
        )
    st.multiselect(
        "Types of neighbours",
        types,
        placeholder="All but dates and amounts" if now.hubs else "All but dates, amounts and hubs",
        width=400,
        **settings.bind("types"),
    )
    st.toggle("Include hubs: countries, URLs and mailing lists", **settings.bind("hubs"))
    with st.container(horizontal=True):
        st.number_input(
            f"Fewest {unit_name(corpus)}s per link", width=190, **settings.bind_number("least")
        )
        st.number_input("Neighbours at a time", width=190, **settings.bind_number("neighbours"))
    _time_slider()
    with st.container(horizontal=True):
        for label, names, name in (("Colour by", COLOURS, "colour"), ("Size by", SIZES, "size")):
            st.selectbox(
                label, names, format_func=names.__getitem__, width=190, **settings.bind(name)
            )
    if now.between and now.group:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.number_input("Nearest members", width=190, **settings.bind_number("nearest"))
            st.toggle("Follow rare surnames", **settings.bind("surnames"))
    elif now.between:
        st.number_input("Paths", width=190, **settings.bind_number("paths"))
    if now.hidden:
        st.button("Show hidden entities", on_click=lambda: settings.change(hidden=()))


def _time_slider() -> None:
    """It sets the scope's dates, so that the evidence keeps to them too."""
    days = summarise(whole_corpus()).dated["date"].to_numpy().astype("datetime64[D]").astype(str)
    by_precision = (sorted({str(day)[:length] for day in days}) for length in (10, 7, 4))
    stops = next((stops for stops in by_precision if len(stops) <= _MOST_STOPS), [])
    if len(stops) < 2:
        return
    scope = SCOPE.read()
    since, until = scope.since or "", scope.until or "~"
    inside = [s for s in stops if s >= since[: len(s)] and s[: len(until)] <= until] or stops

    def store(ends: tuple[str, str]) -> None:
        first, last = ends
        SCOPE.change(
            since=None if first == stops[0] else first, until=None if last == stops[-1] else last
        )

    bound = control("network.time", (inside[0], inside[-1]), store, typed=True)
    st.select_slider("Dates, for every page", stops, width=400, **bound)


def act(event: Event, scene: Scene) -> None:
    settings = hold()
    action, id = event["action"], str(event.get("id", ""))
    pick = scene.groups.get(id)
    if action == "pick":
        SELECTION.write(SELECTION.read().after_click(pick, add=bool(event.get("add"))))
    elif action == "expand" and pick:
        if settings.expanded.count(id) == event.get("expanded"):  # else this is done already
            SETTINGS.change(expanded=(*settings.expanded, id))
        SELECTION.write(Selection((pick,)))
    elif action == "hide":
        SETTINGS.change(hidden=(*settings.hidden, id))
    elif action == "start":
        restart_network(start=(id,))
    elif action == "open":
        open_entity(id)
    elif action == "keep" and set(event["ids"]) <= set(scene.groups):
        with reporting_errors():
            keep_picks(current_corpus(), [scene.groups[step] for step in event["ids"]])
            note_kept("path")
    elif action == "read":
        READING.write(Reading(id, int(event["start"]), int(event["end"])))


def show() -> None:
    show_view(VIEW, controls, on_action=act, settle=settle)
    announce_kept()


def restart_network(
    *, start: tuple[str, ...] = (), between: tuple[str, ...] = (), group: str = ""
) -> None:
    section = Section(VIEW.name, NetworkSettings)
    fresh = replace(section.read(), expanded=(), hidden=(), held=True)
    section.write(replace(fresh, start=start, between=between, group=group))
