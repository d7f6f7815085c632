"""Puts the lists and the bundles between them in the orders that the settings ask for."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.domains import Members
from clew.features.bundles.view.rows import Joins
from clew.features.bundles.view.settings import BundleSettings, GroupOrder
from graph.model.types.dates import iso, read
from graph.model.types.folding import fold

_NO_YEAR = re.compile(r"--\d\d-\d\d")


def arrange(
    corpus: Corpus,
    lists: Sequence[Members],
    rows: Sequence[np.ndarray],
    joins: Sequence[Joins],
    settings: BundleSettings,
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The order of each list's rows, and of each gap's bundles, from top to bottom."""
    from mining.ordering import order_by_crossings, order_by_size

    keys = [members.domain.key for members in lists]
    wishes = [settings.order_of(key) for key in keys]
    by_size = order_by_size([side for each in joins for side in (each.left.T, each.right)])

    # The layers are the lists and the gaps that hold bundles. Elsewhere the links pull instead.
    edges, layer_of = [], [0]
    for each in joins:
        edges += [each.left.T, each.right] if each.left.shape[0] else [each.loose]
        layer_of.append(len(edges))
    fixed = {}
    for n, (members, wish) in enumerate(zip(lists, wishes, strict=True)):
        if wish == "size":
            fixed[layer_of[n]] = by_size[2 * n]
        elif wish == "frequency":
            fixed[layer_of[n]] = np.arange(len(rows[n]))
        elif wish == "name":
            fixed[layer_of[n]] = _sorted([fold(str(name)) for name in members.names[rows[n]]])
        elif wish == "time":
            fixed[layer_of[n]] = _sorted(_times(corpus, members, rows[n]))
    styles = [settings.style_of(*pair).order for pair in pairwise(keys)]
    bundled = [n for n, each in enumerate(joins) if each.left.shape[0]]
    for n in bundled:
        if styles[n] == "size" or (styles[n] == "auto" and wishes[n] == wishes[n + 1] == "size"):
            fixed[layer_of[n] + 1] = by_size[2 * n + 1]
        elif styles[n] == "surprise":
            fixed[layer_of[n] + 1] = np.arange(joins[n].left.shape[0])
    top = (layer_of[bundled[0]] + 1, 0) if bundled else None
    orders = order_by_crossings(edges, fixed=fixed, top=top)

    listed = [orders[layer] for layer in layer_of]
    gaps = [np.arange(0) for _ in joins]
    for n in bundled:
        gaps[n] = _by_members(joins[n], listed[n : n + 2], styles[n], orders[layer_of[n] + 1])
    return listed, gaps


def _by_members(
    joins: Joins, lists: Sequence[np.ndarray], wish: GroupOrder, otherwise: np.ndarray
) -> np.ndarray:
    left, right = _level(joins.left, lists[0]), _level(joins.right, lists[1])
    levels = {"left": left, "right": right, "both": left + right}
    return np.argsort(levels[wish], kind="stable") if wish in levels else otherwise


def _level(side: sparse.csr_array, order: np.ndarray) -> np.ndarray:
    return (side @ np.argsort(order)) / np.maximum(side.sum(axis=1), 1)


def _times(corpus: Corpus, members: Members, rows: np.ndarray) -> list[tuple[bool, bool, str]]:
    """Dates go by their value, and other names by their first document. The unknown come last."""
    names = map(str, members.names[rows])
    times = [name if _NO_YEAR.fullmatch(name) else _time(name) for name in names]
    if members.domain.key != "Date" and 2 * sum(map(bool, times)) <= len(times):
        held = members.occurrences[members.occurrences["member"].isin(rows)]
        dates = pd.Series(corpus.documents["date"].to_numpy()[held["document"]], held["member"])
        first = dates.dropna().groupby(level=0).min().astype(str)
        times = first.reindex(rows, fill_value="").tolist()
    return [(not time, bool(_NO_YEAR.match(time)), time) for time in times]


def _time(name: str) -> str:
    """A quarter sorts as its first month."""
    return when.iso if (when := read(name)) else iso(name)


def _sorted(keys: Sequence[str] | Sequence[tuple[bool, bool, str]]) -> np.ndarray:
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)
