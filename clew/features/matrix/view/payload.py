"""Writes a clustered matrix as the columns that web/types.d.ts describes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from clew.app.views.colours import by_column
from clew.app.views.contract import LegendKey, Scene
from clew.core.cache import remember
from clew.features.matrix.analysis.model import Matrix
from clew.features.matrix.view.cells import pack_cells, singular
from clew.features.matrix.view.outline import outline_of, suggest_cut
from clew.features.matrix.view.settings import MatrixSettings
from graph.model.documents import make_id
from graph.model.wording import shorten
from mining.concepts import KINDS

_MEANINGS = {
    "strong": "Most of its pairs go together.",
    "two-part": "Two solid groups, thinly joined.",
    "weak": "Only some of its pairs go together.",
    "noise": "Its members have little to do with each other, or no more than with the rest.",
}


def draw_scene(
    matrix: Matrix,
    settings: MatrixSettings,
    titles: Sequence[str],
    strip: pd.Series | None,
    known: Sequence[str] = (),
) -> Scene:
    """`titles` has a name for each node, and `strip` a value for each item.

    The strip's `known` values keep their colours from one matrix to the next.
    """
    n, order, outline = len(matrix), matrix.order, outline_of(matrix)
    cells = remember((matrix.key, "packed"), lambda: pack_cells(matrix))
    size, distance = suggest_cut(outline)
    place = np.concatenate([np.argsort(order), np.arange(n, 2 * n - 1)])
    left, right = place[matrix.linkage[:, :2].astype(np.int64)].T
    title, distinct = pd.factorize(np.asarray(titles[n:], dtype=object))
    ids = matrix.ids[order].tolist()
    data: dict[str, Any] = {
        "key": make_id(repr((ids, cells.packed))),
        "ids": ids,
        "names": matrix.names[order].tolist(),
        "support": matrix.support[order].tolist(),
        "unit": singular(matrix.unit) if matrix.signed else "document",
        "tree": {
            "left": left.tolist(),
            "right": right.tolist(),
            "height": outline.heights[n:].tolist(),
            "cohesion": outline.cohesion.values[n:].round(3).tolist(),
            "kind": outline.cohesion.kinds[n:].tolist(),
            "kinds": [[kind, _MEANINGS[kind]] for kind in KINDS],
            "title": title.tolist(),
            "titles": distinct.tolist(),
        },
        "cells": cells.packed,
        "scale": cells.scale,
        "strip": None,
        "cut": {
            "size": settings.min_size or size,
            "distance": distance if settings.max_distance is None else settings.max_distance,
        },
        "suggested": {"size": size, "distance": distance},
        "labels": settings.labels,
    }
    legend = (LegendKey("found", "Cluster"), LegendKey("selected", "Selected"))
    keys: tuple[LegendKey, ...] = ()
    if strip is not None:
        colouring = by_column(strip, known)
        keys = colouring.legend
        data["strip"] = {
            "colours": colouring.palette,
            "codes": np.take(colouring.codes, order).tolist(),
            "words": [
                "" if pd.isna(strip.iloc[item]) else shorten(colouring.words[item])
                for item in order
            ],
        }
    notes = (*matrix.notes, cells.note) if cells.note else matrix.notes
    return Scene(data, (*legend, *keys), notes)
