"""What the Matrix lists, as tables to download."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from clew.app.views.contract import Scene
from clew.core.corpus import Corpus
from mining.concepts import ConceptTree, cut_tree, node_ranges


def list_tables(corpus: Corpus, scene: Scene) -> Mapping[str, Callable[[], pd.DataFrame]]:
    return {
        "Clusters": partial(cluster_table, scene.data),
        "Items": partial(item_table, scene.data),
    }


def _clusters(data: Mapping[str, Any]) -> list[tuple[int, int, int]]:
    """Each one's merge, and where its members start and stop."""
    n, merges, cut = len(data["ids"]), data["tree"], data["cut"]
    columns = merges["left"], merges["right"], merges["height"], np.zeros(n - 1)
    tree = ConceptTree(np.column_stack(columns), np.arange(n))
    nodes = cut_tree(tree, min_size=cut["size"], max_distance=cut["distance"])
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


def item_table(data: Mapping[str, Any]) -> pd.DataFrame:
    tree, cluster = data["tree"], np.full(len(data["ids"]), "", dtype=object)
    for merge, start, stop in _clusters(data):
        cluster[start:stop] = tree["titles"][tree["title"][merge]]
    support = f"{data['unit']}s"
    return pd.DataFrame(
        {"name": data["names"], "cluster": cluster, support: data["support"], "id": data["ids"]}
    )
