"""Builds the scene of Flows from a corpus and the settings."""

from dataclasses import replace
from typing import Any

from clew.app.views.contract import LegendKey, Scene
from clew.core.corpus import Corpus
from clew.features.flows.analysis.compare_tables import name_period
from clew.features.flows.analysis.levels import descend
from clew.features.flows.analysis.path import path_to
from clew.features.flows.analysis.picture import Picture, picture_of
from clew.features.flows.analysis.source import flow_table
from clew.features.flows.analysis.table import FlowTable
from clew.features.flows.view.payload import draw_data
from clew.features.flows.view.picks import Marks
from clew.features.flows.view.settings import FlowSettings

_LEAST = 2 / 400  # the paper's two pixels, of the height that a laptop leaves for the bars


def table_of(corpus: Corpus, settings: FlowSettings) -> FlowTable:
    return flow_table(
        corpus,
        settings.left,
        settings.right,
        weight=settings.weight,
        category=settings.category,
        window=settings.window,
    )


def build(corpus: Corpus, settings: FlowSettings) -> Scene:
    if not (settings.left and settings.right):
        return Scene({}, empty="Choose what goes under From and To.")
    table = table_of(corpus, settings)
    if not len(table):
        sides = f"{table.left.label} and {table.right.label}"
        return Scene({}, empty=f"{sides} never meet in this scope. Choose other sides.")
    return draw_scene(corpus, table, settings)


def draw_scene(corpus: Corpus, table: FlowTable, settings: FlowSettings) -> Scene:
    # A filter that this table has no chart for could never be cleared.
    known = tuple(name for name in settings.categories if name in table.categories)
    settings = replace(settings, categories=known)
    if not table.times:
        settings = replace(settings, since="", until="")
    cut_off, path = settings.method == "cutoff", settings.steps
    if settings.reach:
        entity = settings.found_side, settings.found
        path = path_to(table, settings.clustering, *entity, settings.filter)
    levels = descend(table, settings.clustering, () if cut_off else path)
    picture = picture_of(table, levels[-1], settings.filter, least=_LEAST)
    marks = Marks(corpus, picture)
    data = draw_data(picture, levels, settings, marks.name)
    legend = [LegendKey("solid", "Too small to draw, gathered"), LegendKey("selected", "Selected")]
    if levels[-1].clustering.method == "series":
        legend.append(LegendKey("line", "A member's mean over time, with its 95% interval"))
    return Scene(
        data,
        legend=tuple(legend),
        notes=tuple(note for note in picture.notes if note not in corpus.notes),
        caption=_caption(picture, data),
        groups=marks,
        window=settings.window,
        explain=marks.explain,
    )


def _caption(picture: Picture, data: dict[str, Any]) -> str:
    table, time = picture.table, data["time"]
    parts = [f"{data['unit']} from {table.left.label} to {table.right.label}"]
    if time and (bins := time["chosen"] if time["filtered"] else [0, -1]):
        parts.append(name_period(table, (bins[0], bins[-1])))
    if picture.filter.categories:
        parts.append(f"{table.category_name} {', '.join(picture.filter.categories)}")
    parts += [f"inside {one['name']}" for one in data["context"][-1:]]
    return f"{', '.join(parts)}: {picture.total:,.2f}".removesuffix(".00") + " in all."
