"""Builds the Matrix's scene from a corpus and the settings."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import pandas as pd

from clew.analysis.corpus import Corpus
from clew.analysis.matrix.building import build_matrix
from clew.analysis.matrix.clusters import kept_names, node_names
from clew.analysis.matrix.model import MAX_ITEMS, Matrix
from clew.analysis.matrix.strips import default_strip, known_values, strip_choices, strip_values
from clew.views.contract import Scene
from clew.views.grid.picks import Picks
from clew.views.matrix.drawing import draw_scene
from clew.views.matrix.picks import explain, find_pick
from clew.views.matrix.settings import NO_STRIP, MatrixSettings
from graph.sets import read_sets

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
