"""Colours the points: by a column, by cluster, or else by what they are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.app.views.contract import LegendKey
from clew.features.projection.analysis.table import Points
from clew.features.projection.view.values import write_cell
from graph.model.wording import shorten

ITEM, ATTRIBUTE, GREY = "#4a90d9", "#44aa99", "#8c96a3"
# From the colour-blind-safe sets of web/kit/palette.js, without the orange of the selection.
_DISTINCT = ("#4a90d9", "#cc6677", "#009e73", "#bbcc33", "#aa4499", "#a6761d", "#88ccee", "#ddcc77")
_RAMP = ("#34598f", "#3b8fd0", "#21a0a0", "#5ec962", "#d4c52a")


@dataclass(frozen=True)
class Colouring:
    palette: list[str]  # entity types or colours
    codes: list[int]  # each point's place in the palette
    words: list[str]  # for each point, what its colour stands for
    legend: tuple[LegendKey, ...] = ()
    by_cluster: bool = False


def cluster_colour(label: int) -> str:
    return GREY if label < 0 else _DISTINCT[label % len(_DISTINCT)]


def by_type(points: Points, plain: str) -> Colouring:
    codes, types = pd.factorize(points.types)
    palette = [plain if type in ("", "Document") else str(type) for type in types]
    keys = [_key(type, colour) for type, colour in zip(types, palette, strict=True) if type]
    legend = tuple(keys[: len(_DISTINCT)]) if len(keys) > 1 else ()
    return Colouring(palette, codes.tolist(), points.types.tolist(), legend)


def by_cluster(labels: np.ndarray) -> Colouring:
    palette = [cluster_colour(label) for label in range(-1, labels.max() + 1)]
    words = [f"Cluster {label + 1}" if label >= 0 else "In no cluster" for label in labels]
    legend = (_key("In no cluster", GREY),) if labels.min() < 0 else ()
    return Colouring(palette, (labels + 1).tolist(), words, legend, by_cluster=True)


def by_column(cells: pd.Series, known: Sequence[str] = ()) -> Colouring:
    """Numbers go from dark to light in up to five bands. Rare texts share a grey.

    The first `known` texts have the colour of their place there, however common they are here.
    """
    if cells.dtype.kind == "f" and cells.nunique() > 2:
        # Quantiles of the distinct values: those of the cells coincide where most are 0.
        bands = (cells.rank(method="dense") - 1) * len(_RAMP) // cells.nunique()
        codes, _ = pd.factorize(bands, sort=True)
        ends = cells[codes >= 0].groupby(codes[codes >= 0]).agg(["min", "max"]).to_numpy()
        names = [" to ".join(dict.fromkeys(map(write_cell, pair))) for pair in ends]
        palette = [_RAMP[round(at)] for at in np.linspace(0, len(_RAMP) - 1, len(names))]
    else:
        common = cells.value_counts().index[: len(_DISTINCT)]
        codes = common.get_indexer(pd.Index(cells))
        names = [write_cell(value) for value in common]
        fixed = {text: hue for text, hue in zip(known, _DISTINCT, strict=False) if text in common}
        spare = (hue for hue in _DISTINCT if hue not in fixed.values())
        palette = [fixed.get(value) or next(spare) for value in common]
    if (rest := codes < 0).any():
        codes = np.where(rest, len(names), codes)
        names.append("missing" if cells[rest].isna().all() else "other")
        palette.append(GREY)
    labels = [f"{shorten(str(cells.name))}: {shorten(names[0])}", *map(shorten, names[1:])]
    words = [f"{cells.name}: {write_cell(cell)}" for cell in cells]
    return Colouring(palette, codes.tolist(), words, tuple(map(_key, labels, palette)))


def _key(label: str, colour: str) -> LegendKey:
    return LegendKey("line", label, (colour,))
