"""The Map page."""

import secrets
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from clew.app.components import Event
from clew.app.finder import select_entity, show_finder
from clew.app.frame import build_scene, page_frame, require_documents, show_scene
from clew.app.page_context import showing
from clew.app.roles import editors_only
from clew.app.state import SCOPE, SELECTION, current_corpus, whole_corpus
from clew.app.url_state import Section, control
from clew.app.views.contract import Scene
from clew.app.views.picks import places_of
from clew.app.views.selection import Selection
from clew.app.views.wording import distinct
from clew.core.corpus import Corpus
from clew.core.places import find_places
from clew.core.places.areas import area_id
from clew.features.places.analysis.names import list_names
from clew.features.places.analysis.results import geojson, line_table, place_table, unplaced_table
from clew.features.places.page.placing import show_placing, show_undo
from clew.features.places.view import LINES, VIEW, MapSettings, shown_lines, shown_visits
from clew.features.places.view.names import build_names, pick_name
from clew.features.places.view.picks import pick_places, read_selection, title_of, with_selection

SETTINGS = Section(VIEW.name, MapSettings)
NAMES = replace(VIEW, build=build_names, module="features/places/web/names.js", name="place-names")


def on_action(event: Event, _: Scene) -> None:
    match event.get("action"):
        case "places" | "lines":
            ids, add = list(map(str, event["ids"])), bool(event.get("add"))
            pick = pick_places(current_corpus(), ids, as_lines=event["action"] == "lines")
            picks = SELECTION.read().picks
            # Whoever is followed stays selected, so that their stops can be read one by one.
            followed = read_selection(current_corpus(), Selection(picks)).followed
            others = tuple(one for one in picks if not places_of(one)) if followed else ()
            own = Selection(tuple(one for one in picks if one not in others))
            if pick or own.picks:
                SELECTION.write(Selection(others + own.after_click(pick, add=add).picks))
            else:
                SELECTION.write(Selection())
        case "area":
            SCOPE.change(within=(area_id(event["corners"]),))
        case "dates":
            SETTINGS.change(since=str(event.get("since", "")), until=str(event.get("until", "")))


def _choose_region() -> None:
    places, within = find_places(whole_corpus()).places, SCOPE.read().within
    regions = places[places["kind"].isin(("country", "region"))].sort_values(["kind", "label"])
    labels = distinct(dict(zip(regions["id"], regions["label"], strict=True)))
    st.selectbox(
        "Region",
        labels,
        format_func=labels.__getitem__,
        index=None,
        placeholder="Scope to a region",
        label_visibility="collapsed",
        width=170,
        **control(
            "places.region",
            within[0] if len(within) == 1 and within[0] in labels else None,
            lambda id: SCOPE.change(within=(id,) if id else ()),
        ),
    )


def _offer_correction(corpus: Corpus) -> None:
    if not (places := read_selection(corpus, SELECTION.read()).places):
        return
    names = list_names(corpus, placed=True)
    # Of a gathered mark, the place whose name it bears.
    names = names[names["place"].isin(places)]
    names = names.sort_values("place", key=lambda own: own.map(places.index), kind="stable")
    for one in names[:1].itertuples():

        def correct(entity: int = one.entity, place: int = one.place) -> None:
            SELECTION.write(Selection((pick_name(corpus, entity, place),)))
            label = find_places(corpus).places["name"].iloc[place] if len(places) == 1 else ""
            SETTINGS.change(show="placed", find=label)

        st.button(
            "Correct the place",
            icon=":material/edit:",
            type="tertiary",
            on_click=correct,
            **editors_only(),
        )


def _show_controls(corpus: Corpus, settings: MapSettings, tools: DeltaGenerator) -> None:
    lists = {"map": "Map", "placed": "Placed", "unplaced": "Off the map"}
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.segmented_control(
            "Show",
            lists,
            format_func=lists.__getitem__,
            required=True,
            label_visibility="collapsed",
            **control("places.show", settings.show, lambda new: SETTINGS.change(show=new, find="")),
        )
        if settings.show != "map":
            st.text_input(
                "Find a name",
                placeholder="Find a name",
                label_visibility="collapsed",
                width=220,
                **SETTINGS.bind("find", typed=True),
            )
            show_undo()
        elif not find_places(whole_corpus()).places.empty:
            show_finder(
                corpus, "Find a place or person", lambda id: select_entity(corpus, id), width=190
            )
            _choose_region()
            st.selectbox(
                "Lines",
                LINES,
                format_func=LINES.__getitem__,
                label_visibility="collapsed",
                width=175,
                **SETTINGS.bind("lines", shown=shown_lines(corpus, settings)[0].kind),
            )
            with tools:
                _offer_correction(corpus)
                _offer_geojson(corpus, settings)


def _offer_geojson(corpus: Corpus, settings: MapSettings) -> None:
    def write() -> bytes:
        places = place_table(corpus, shown_visits(corpus, settings))
        return geojson(corpus, places, line_table(corpus, *shown_lines(corpus, settings)))

    st.download_button(
        "GeoJSON",
        write,
        f"places-{secrets.token_hex(3)}.geojson",
        "application/geo+json",
        key="download.places.geojson",
        icon=":material/download:",
        type="tertiary",
        on_click="ignore",
    )


def _show_page(tools: DeltaGenerator) -> None:
    corpus, settings = require_documents(), SETTINGS.read()
    with st.spinner("Looking up the places"):
        found = find_places(corpus)
    _show_controls(corpus, settings, tools)
    shown = showing()
    if settings.show == "map":
        scene = build_scene(VIEW, corpus, settings)
        selection = SELECTION.read()
        with st.spinner("Reading who was where"):
            scene = with_selection(corpus, settings, scene, selection)
        show_scene(VIEW, corpus, scene, on_action)
        if title := title_of(corpus, read_selection(corpus, selection)):
            shown.title = f"Map: {title}"
    else:
        scene = build_scene(NAMES, corpus, settings)
        show_scene(NAMES, corpus, scene, side=show_placing, side_percent=45)
    if len(found.located):
        shown.tables["Places"] = lambda: place_table(corpus, shown_visits(corpus, settings))
        shown.tables["Lines"] = lambda: line_table(corpus, *shown_lines(corpus, settings))
    if len(found.unplaced):
        shown.tables["Off the map"] = lambda: unplaced_table(corpus)


def show() -> None:
    slots: list[DeltaGenerator] = []  # in the title's row, where a button does not shift the map

    def reserve() -> None:
        slots.append(st.container(horizontal=True, width="content", wrap=False))

    with page_frame(VIEW, controls=reserve):
        _show_page(slots[0])
