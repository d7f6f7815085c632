"""The Matrix view: a clustered matrix under its dendrogram, after ConceptMap.

The picture has its own controls for the cut, for names and for search. A page passes their actions
to `apply`, and binds widgets to the other settings. `selected_cluster` gives the one to rename.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from clew.app.views.contract import Scene, View
from clew.app.views.selection import Picks
from clew.core.corpus import Corpus
from clew.core.domains import Domain, find_domain
from clew.core.tie_support import ties_key
from clew.features.matrix.analysis.builder import build_matrix, matrix_domains
from clew.features.matrix.analysis.cells import closest_pair
from clew.features.matrix.analysis.clusters import kept_names, node_names
from clew.features.matrix.analysis.model import MAX_ITEMS, Matrix
from clew.features.matrix.analysis.strips import (
    default_strip,
    is_own,
    known_values,
    strip_choices,
    strip_values,
)
from clew.features.matrix.analysis.threads import is_discussion
from clew.features.matrix.view.payload import draw_scene
from clew.features.matrix.view.picks import cell_pick, explain, find_pick, selected_cluster
from clew.features.matrix.view.settings import NO_STRIP, MatrixSettings
from graph.model.notes import page_notes
from graph.saved.sets import read_sets
from mining.concepts import KINDS, ConceptTree, cut_tree, node_ranges

_SEARCHED = 200  # items, for the pair whose evidence shows at first
_EMPTY = "Fewer than two of these are left to compare. Lower the minimum, or show something else."
__all__ = [
    "NO_STRIP",
    "VIEW",
    "MatrixSettings",
    "apply",
    "choose_strip",
    "matrix_of",
    "selected_cluster",
]


def apply(settings: MatrixSettings, action: Mapping[str, Any]) -> MatrixSettings:
    """An unknown action, or a value out of range, changes nothing."""
    match action:
        case {"action": "cut", "size": int(size)} if 2 <= size <= MAX_ITEMS:
            return replace(settings, min_size=size)
        case {"action": "cut", "distance": int(distance) | float(distance)} if 0 <= distance <= 1:
            return replace(settings, max_distance=float(distance))
        case {"action": "suggest"}:
            return replace(settings, min_size=None, max_distance=None)
        case {"action": "labels", "on": bool(on)}:
            return replace(settings, labels=on)
    return settings


def list_tables(corpus: Corpus, scene: Scene) -> Mapping[str, Callable[[], pd.DataFrame]]:
    return {
        "Clusters": partial(cluster_table, scene.data),
        "Items": partial(item_table, scene.data),
        **(
            {"Clusters by clusters": partial(block_table, scene.data)}
            if scene.data["blocks"]
            else {}
        ),
    }


def _clusters(data: Mapping[str, Any]) -> list[tuple[int, int, int]]:
    """Each one's merge, and where its members start and stop."""
    n, merges, cut = len(data["ids"]), data["tree"], data["cut"]
    columns = merges["left"], merges["right"], merges["height"], np.zeros(n - 1)
    tree = ConceptTree(np.column_stack(columns), np.arange(n))
    noise = np.r_[np.ones(n, dtype=bool), np.equal(merges["kind"], KINDS.index("noise"))]
    nodes = cut_tree(tree, min_size=cut["size"], max_distance=cut["distance"], skip=noise)
    return list(zip(nodes - n, *node_ranges(tree)[nodes].T, strict=True))


def cluster_table(data: Mapping[str, Any]) -> pd.DataFrame:
    tree = data["tree"]
    rows = [
        (
            tree["titles"][tree["title"][merge]],
            stop - start,
            round(tree["height"][merge], 3),
            tree["cohesion"][merge],
            tree["kinds"][tree["kind"][merge]][0],
            "; ".join(data["names"][start:stop]),
        )
        for merge, start, stop in _clusters(data)
    ]
    return pd.DataFrame(
        rows, columns=["cluster", "size", "distance", "cohesion", "kind", "members"]
    )


def block_table(data: Mapping[str, Any]) -> pd.DataFrame:
    tree, blocks = data["tree"], data["blocks"]
    names = [tree["titles"][tree["title"][node - len(data["ids"])]] for node in blocks["nodes"]]
    numbers = [str(n) for n in range(1, len(names) + 1)]
    table = pd.DataFrame(blocks["shares"], columns=numbers)
    return pd.concat([pd.DataFrame({"cluster": numbers, "name": names}), table], axis=1)


def item_table(data: Mapping[str, Any]) -> pd.DataFrame:
    tree, cluster = data["tree"], np.full(len(data["ids"]), "", dtype=object)
    for merge, start, stop in _clusters(data):
        cluster[start:stop] = tree["titles"][tree["title"][merge]]
    support = f"{data['unit']}s"
    return pd.DataFrame(
        {"name": data["names"], "cluster": cluster, support: data["support"], "id": data["ids"]}
    )


def work_shown(corpus: Corpus) -> Hashable:
    """The sets, which give clusters their names, and the ties that people asserted."""
    return hash((*read_sets(corpus.store, at_most=2 * MAX_ITEMS).items(), ties_key(corpus)))


def matrix_of(corpus: Corpus, settings: MatrixSettings) -> Matrix:
    counting, key = settings.counting, settings.domain
    chosen = counting.window or counting.through or counting.votes or counting.positions
    domain = find_domain(corpus, key) if key else _first_domain(corpus, settings)
    is_open = counting.measure == "auto" and not (chosen or settings.plain)
    if is_open and is_discussion(corpus, domain):
        counting = replace(counting, measure="threads")
    return build_matrix(corpus, domain.key, counting)


def _first_domain(corpus: Corpus, settings: MatrixSettings) -> Domain:
    has_roles = corpus.result or not settings.plain
    return next(one for one in matrix_domains(corpus) if has_roles or one.kind != "role")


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
        return Scene({}, empty=" ".join((_EMPTY, *page_notes(matrix.notes))))
    titles = list(node_names(matrix))
    for node, name in kept_names(corpus, matrix).items():
        titles[node] = name
    strip, known = None, list[str]()
    if attribute := choose_strip(corpus, matrix, settings):
        name = attribute if is_own(corpus, matrix, attribute) else f"Usual {attribute}"
        values = pd.Series(strip_values(corpus, matrix, attribute), name=name)
        strip, known = values.where(values != ""), known_values(corpus, attribute)
    best = np.arange(min(len(matrix), _SEARCHED))
    pair = closest_pair(matrix, best, best)
    return replace(
        draw_scene(matrix, settings, titles, strip, known),
        start=pair and ("", cell_pick(matrix, *pair)),
        groups=Picks(partial(find_pick, matrix)),
        explain=partial(explain, corpus, matrix),
        window=matrix.window if settings.tie else "auto",
    )


VIEW = View(
    name="matrix",
    title="Matrix",
    reading="The columns repeat the rows, and each outlined square is a group. Click a cell to "
    "read what two names share. Scroll to zoom.",
    help="Rows and columns are the same items in the same order. The tree above joins those that "
    "keep the same company, and the lower a branch, the more alike they are. A *cluster* is a "
    "branch under the dashed line. Its *cohesion* is the share of its pairs that are linked, or "
    "for votes their mean agreement. In the picture, + and - zoom, the arrows move, 0 shows all, "
    "and N and P go to the next and the previous cluster.",
    settings=MatrixSettings,
    build=build,
    module="features/matrix/web/draw.js",
    work=work_shown,
    method="Items are compared by the Bray-Curtis distance between their rows of co-occurrence, "
    "ties or agreement, merged by size-weighted centroids, and ordered so that the nearest ends of "
    "two clusters lie side by side. A cluster is a largest branch within the maximum distance "
    "that stands out from its surroundings.",
    tables=list_tables,
)
