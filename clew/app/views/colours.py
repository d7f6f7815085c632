"""Colours marks by a column, or by their cluster."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.app.views.contract import LegendKey
from clew.app.views.wording import write_cell
from graph.model.wording import shorten

ITEM, ATTRIBUTE, GREY = "#4a90d9", "#44aa99", "#8c96a3"


# From the colour-blind-safe sets of web/kit/palette.js, without the orange of the selection.
DISTINCT = ("#4a90d9", "#cc6677", "#009e73", "#bbcc33", "#aa4499", "#a6761d", "#88ccee", "#ddcc77")


_RAMP = ("#34598f", "#3b8fd0", "#21a0a0", "#5ec962", "#d4c52a")


@dataclass(frozen=True)
class Colouring:
    palette: list[str]  # entity types or colours
    codes: list[int]  # each point's place in the palette
    words: list[str]  # for each point, what its colour stands for
    legend: tuple[LegendKey, ...] = ()
    by_cluster: bool = False


def cluster_colour(label: int) -> str:
    return GREY if label < 0 else DISTINCT[label % len(DISTINCT)]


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
        common = cells.value_counts().index[: len(DISTINCT)]
        codes = common.get_indexer(pd.Index(cells))
        names = [write_cell(value) for value in common]
        fixed = {text: hue for text, hue in zip(known, DISTINCT, strict=False) if text in common}
        spare = (hue for hue in DISTINCT if hue not in fixed.values())
        palette = [fixed.get(value) or next(spare) for value in common]
    if (rest := codes < 0).any():
        codes = np.where(rest, len(names), codes)
        names.append("missing" if cells[rest].isna().all() else "other")
        palette.append(GREY)
    labels = [f"{shorten(str(cells.name))}: {shorten(names[0])}", *map(shorten, names[1:])]
    words = [f"{cells.name}: {write_cell(cell)}" for cell in cells]
    return Colouring(palette, codes.tolist(), words, tuple(map(colour_key, labels, palette)))


def colour_key(label: str, colour: str) -> LegendKey:
    return LegendKey("line", label, (colour,))
