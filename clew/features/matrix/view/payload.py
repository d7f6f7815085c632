"""Writes a clustered matrix as the columns that web/types.d.ts describes."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from clew.app.views.colours import DISTINCT, by_column, colour_key
from clew.app.views.contract import LegendKey, Scene
from clew.app.views.wording import count
from clew.core.cache import remember
from clew.features.matrix.analysis.cells import singular
from clew.features.matrix.analysis.model import Matrix
from clew.features.matrix.analysis.outline import between_clusters, outline_of, suggest_cut
from clew.features.matrix.view.settings import MatrixSettings
from graph.model.documents import make_id
from graph.model.notes import Cap, page_notes
from graph.model.wording import shorten
from mining.concepts import KINDS

MOST_BYTES = 3_000_000
_CODES = 255
_WORD_LETTERS = 60
_MOST_BLOCKS = 40  # clusters in the matrix of clusters
_FAINTEST = 0.2  # the shade of the least count, which must still show
# The two commonest values are often parties, for which blue and red would be right only by luck.
_HUES = {hue: DISTINCT[at] for hue, at in zip(DISTINCT, (4, 3, 6, 1, 0, 5, 7, 2), strict=True)}
_MEANINGS = {
    "strong": "Most of its pairs go together.",
    "two-part": "Two solid groups, thinly joined.",
    "weak": "Only some of its pairs go together.",
    "noise": "Its members have little to do with each other, or no more than with the rest.",
}


@dataclass(frozen=True)
class Cells:
    packed: dict[str, Any]
    scale: dict[str, Any]
    note: str = ""


def pack_cells(matrix: Matrix, *, most_bytes: int = MOST_BYTES) -> Cells:
    n = len(matrix)
    upper = sparse.triu(matrix.values[matrix.order][:, matrix.order], format="csr")
    upper.eliminate_zeros()
    upper.sort_indices()
    rows, columns = np.repeat(np.arange(n), np.diff(upper.indptr)), upper.indices
    if matrix.signed:
        codes, shades, words, scale = _rates(upper.data, matrix.min_shared)
    else:
        codes, shades, words, scale = _counts(upper.data, rows != columns, matrix)
    note, whole = "", n * (n + 1) // 2
    if whole <= min(3 * len(codes), most_bytes):  # a byte for every cell is the shorter way
        full = np.zeros(whole, np.uint8)
        full[rows * n - rows * (rows + 1) // 2 + columns] = codes
        counts, columns, codes = np.arange(n, 0, -1), columns[:0], full
    else:
        if len(codes) > (most := most_bytes // 3):
            cap = Cap(most, len(codes), "filled cells", "strongest first")
            note = f"{cap} The clusters rest on all of them."
            # Among equals, those nearest the diagonal.
            kept = np.sort(np.argpartition(columns - rows - codes * n, most)[:most])
            rows, columns, codes = rows[kept], columns[kept], codes[kept]
            words[0] = "Too weak to draw, or nothing in common"
        counts = np.bincount(rows, minlength=n)
    packed = {
        "counts": _text(counts, "<u2"),
        "columns": _text(columns, "<u2"),
        "codes": _text(codes, "u1"),
        "shades": np.round(shades, 3).tolist(),
        "words": words,
    }
    return Cells(packed, scale, note)


_Coded = tuple[np.ndarray, np.ndarray, list[str], dict[str, Any]]


def _rates(values: np.ndarray, floor: int) -> _Coded:
    """A code for each whole percentage: 50, 49, 51, 48 and so on."""
    percents = np.array(sorted(range(101), key=lambda percent: abs(percent - 50)))
    codes = np.argsort(percents)[np.rint(50 + 50 * values).astype(np.int64)] + 1
    words = [f"Alike in {percent}% of the votes that both cast" for percent in percents]
    scale = {"title": "Votes alike", "low": "0%", "high": "100%", "diverging": True}
    few = "none" if floor == 1 else f"under {floor:,}"
    blank = f"Alike in half of their votes, or {few} in common"
    return codes, np.append(0, (percents - 50) / 50), [blank, *words], scale


def _counts(values: np.ndarray, between: np.ndarray, matrix: Matrix) -> _Coded:
    """A code for each count, on a logarithmic scale that rare large counts do not wash out."""
    levels, unit, floor = np.unique(values), matrix.unit, matrix.min_shared
    exact = len(levels) <= _CODES
    if not exact:
        levels = np.unique(np.floor(np.geomspace(levels[0], levels[-1], _CODES) + 1e-6))
    codes = np.searchsorted(levels, values, side="right")
    pairs = values[between]
    top = max(float(np.quantile(pairs, 0.99, method="higher")) if len(pairs) else 0, 2 * floor)
    shades = np.clip(np.log(levels / floor) / np.log(top / floor), 0, 1)
    shades = _FAINTEST + (1 - _FAINTEST) * shades
    words = [
        ("" if exact or gap == 1 else "At least ")
        + f"{count(int(level), singular(unit), unit)} shared"
        for level, gap in zip(levels, np.diff(levels, append=np.inf), strict=True)
    ]
    high = f"{top:,.0f}{'+' if values.max(initial=0) > top else ''}"
    scale = {"title": f"Shared {unit}", "low": f"{floor:,}", "high": high, "diverging": False}
    blank = f"{'No' if floor == 1 else f'Under {floor:,}'} {unit} shared"
    return codes, np.append(0, shades), [blank, *words], scale


def _text(values: np.ndarray, dtype: str) -> str:
    return base64.b64encode(values.astype(dtype).tobytes()).decode("ascii")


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
        "unit": singular(matrix.support_unit),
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
        "floor": matrix.min_shared,
        "blocks": None,
    }
    notes = page_notes((*matrix.notes, cells.note))
    caption = _caption(matrix, **data["cut"])
    if settings.show == "clusters":
        found = outline.clusters(**data["cut"])
        sizes = np.diff(outline.ranges[found])[:, 0]
        nodes = found[np.sort(np.argsort(-sizes, kind="stable")[:_MOST_BLOCKS])]
        shares = between_clusters(matrix, nodes).round(3)
        data["blocks"] = {"nodes": nodes.tolist(), "shares": shares.tolist()}
        caption += " Each row and each column is one cluster."
        rest = n - sizes.sum()
        own = (
            Cap(len(nodes), len(found), "clusters", "the largest"),
            f"Names in no cluster: {rest:,}." if rest else "",
        )
        notes = (*page_notes(own), *notes)
    legend: tuple[LegendKey, ...] = LegendKey("found", "Cluster"), LegendKey("selected", "Selected")
    keys: tuple[LegendKey, ...] = ()
    if strip is not None:
        colouring = by_column(strip, known)
        colours = [_HUES.get(hue, hue) for hue in colouring.palette]
        keys = tuple(map(colour_key, (key.label for key in colouring.legend), colours))
        data["strip"] = {
            "colours": colours,
            "codes": np.take(colouring.codes, order).tolist(),
            "words": [
                "" if pd.isna(strip.iloc[item]) else shorten(colouring.words[item], _WORD_LETTERS)
                for item in order
            ],
        }
    legend = legend[1:] if data["blocks"] else (*legend, *keys)
    return Scene(data, legend, notes, caption=caption)


def _caption(matrix: Matrix, size: int, distance: float) -> str:
    by = "voting alike" if matrix.signed else f"shared {matrix.unit}"
    return (
        f"{matrix.domain.label}, clustered by {by}. A cluster has {size:,} members or more, "
        f"within a distance of {distance:.3g}."
    )
