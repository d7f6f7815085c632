"""Builds the Matrix's scene from a corpus and the settings."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import pandas as pd

from clew.app.views.contract import Scene
from clew.app.views.selection import Picks
from clew.core.corpus import Corpus
from clew.features.matrix.analysis.builder import build_matrix
from clew.features.matrix.analysis.clusters import kept_names, node_names
from clew.features.matrix.analysis.model import MAX_ITEMS, Matrix
from clew.features.matrix.analysis.strips import (
    default_strip,
    known_values,
    strip_choices,
    strip_values,
)
from clew.features.matrix.view.payload import draw_scene
from clew.features.matrix.view.picks import explain, find_pick
from clew.features.matrix.view.settings import NO_STRIP, MatrixSettings
from graph.saved.sets import read_sets

_EMPTY = "Fewer than two of these are left to compare. Lower the minimum, or show something else."


def work_shown(corpus: Corpus) -> Hashable:
    """The sets, which give clusters their names."""
    return hash(tuple(read_sets(corpus.store, at_most=2 * MAX_ITEMS).items()))


def matrix_of(corpus: Corpus, settings: MatrixSettings) -> Matrix:
    return build_matrix(corpus, settings.domain or None, settings.counting)


def choose_strip(corpus: Corpus, matrix: Matrix, settings: MatrixSettings) -> str | None:
    """The best attribute stands in for one that these items lack."""
    if settings.strip == NO_STRIP:
        return None
    if settings.strip in strip_choices(corpus, matrix):
        return settings.strip
    return default_strip(corpus, matrix)


def build(corpus: Corpus, settings: MatrixSettings) -> Scene:
    matrix = matrix_of(corpus, settings)
    if len(matrix) < 2:
        return Scene({}, empty=" ".join((_EMPTY, *matrix.notes)))
    titles = list(node_names(matrix))
    for node, name in kept_names(corpus, matrix).items():
        titles[node] = name
    strip, known = None, list[str]()
    if attribute := choose_strip(corpus, matrix, settings):
        values = pd.Series(strip_values(corpus, matrix, attribute), name=attribute)
        strip, known = values.where(values != ""), known_values(corpus, attribute)
    return replace(
        draw_scene(matrix, settings, titles, strip, known),
        groups=Picks(partial(find_pick, matrix)),
        explain=partial(explain, corpus, matrix),
    )
