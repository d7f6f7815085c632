"""A matrix as `Workspace.matrix` and `clew matrix` give it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.features.matrix.analysis.clusters import node_names
from clew.features.matrix.analysis.model import Matrix
from clew.features.matrix.analysis.outline import between_clusters, outline_of, suggest_cut
from graph.model.notes import command_notes


@dataclass(frozen=True, eq=False)
class OrderedMatrix:
    """Everything is in the order of the picture.

    `merges` is a SciPy linkage in which leaf `i` is `order[i]`, and the left child comes first.
    """

    order: list[str]
    ids: list[str]
    support: list[int]
    merges: np.ndarray
    values: pd.DataFrame  # counts, or agreement from -1 to 1
    measure: str
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class ClusterMatrix:
    """The clusters of the cut that suits the data, in the order of the picture."""

    order: list[str]  # each is named after two of its members
    members: list[list[str]]
    ids: list[list[str]]
    values: pd.DataFrame  # from 0 to 1: the share of pairs that meet, or their mean agreement
    measure: str
    notes: tuple[str, ...]


def clustered(matrix: Matrix) -> ClusterMatrix:
    nodes, items, names = np.zeros(0, dtype=int), [], []
    if len(matrix) > 1:
        outline = outline_of(matrix)
        nodes = outline.clusters(*suggest_cut(outline))
        items = [outline.items(node) for node in nodes]
        names = [node_names(matrix)[node] for node in nodes]
    return ClusterMatrix(
        order=names,
        members=[matrix.names[own].tolist() for own in items],
        ids=[matrix.ids[own].tolist() for own in items],
        values=pd.DataFrame(between_clusters(matrix, nodes), names, names),
        measure=matrix.measure,
        notes=command_notes(matrix.notes),
    )


def ordered(matrix: Matrix) -> OrderedMatrix:
    order, merges = matrix.order, matrix.linkage.copy()
    place = np.argsort(order)
    number, starts = np.r_[place, len(order) + np.arange(len(merges))], place.tolist()
    for row, children in enumerate(matrix.linkage[:, :2].astype(int).tolist()):
        children.sort(key=starts.__getitem__)
        starts.append(starts[children[0]])
        merges[row, :2] = number[children]
    names = matrix.names[order].tolist()
    return OrderedMatrix(
        order=names,
        ids=matrix.ids[order].tolist(),
        support=matrix.support[order].tolist(),
        merges=merges,
        values=pd.DataFrame(matrix.values[order][:, order].toarray(), names, names, copy=False),
        measure=matrix.measure,
        notes=command_notes(matrix.notes),
    )
