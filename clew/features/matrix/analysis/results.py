"""A matrix as `Workspace.matrix` and `clew matrix` give it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from clew.features.matrix.analysis.model import Matrix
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
