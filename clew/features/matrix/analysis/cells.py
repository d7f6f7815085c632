"""What one cell of a matrix says, and where its evidence is."""

import numpy as np

from clew.core.evidence import Side
from clew.features.matrix.analysis.model import Matrix
from graph.model.wording import count


def cell_sides(matrix: Matrix, a: int, b: int) -> list[Side]:
    """For `find_evidence`, with `matrix.window`.

    Items that are compared through something else need not meet. Then the sides are the first
    item, what both have, and the second item.
    """
    first, second = (Side(matrix.domain, [matrix.ids[item]]) for item in (a, b))
    if a == b:
        return [first]
    if matrix.through is None or matrix.unit_ids is None:
        return [first, second]
    shared = list(matrix.unit_ids[shared_units(matrix, a, b)[0]])
    return [first, Side(matrix.through, shared), second] if shared else [first, second]


def singular(unit: str) -> str:
    return f"{unit[:-3]}y" if unit.endswith("ies") else unit.removesuffix("s")


def describe_cell(matrix: Matrix, a: int, b: int) -> str:
    """Such as "Voted alike in 201 of the 240 votes that both cast (84%)." """
    unit = matrix.unit
    if not matrix.signed:
        # A cell under the floor is blank, but what the two share is still told.
        size = matrix.values[a, b] or (matrix.min_shared > 1) * len(shared_units(matrix, a, b)[1])
        return f"{count(int(size), singular(unit), unit)}{'' if a == b else ' in common'}."
    alike, both = shared_units(matrix, a, b)
    if a == b:
        return f"Votes cast: {len(both):,}."
    if not len(both):
        return "There is no vote that both cast."
    share = len(alike) / len(both)
    return (
        f"Voted alike in {len(alike):,} of the {len(both):,} {unit} that both cast ({share:.0%})."
    )


def shared_units(matrix: Matrix, a: int, b: int) -> tuple[np.ndarray, np.ndarray]:
    """The columns of `held` in which two items are alike, and those that both have."""
    one, other = matrix.held[[a]], matrix.held[[b]]
    both, here, there = np.intersect1d(one.indices, other.indices, return_indices=True)
    return both[one.data[here] == other.data[there]], both


def closest_pair(matrix: Matrix, rows: np.ndarray, columns: np.ndarray) -> tuple[int, int] | None:
    """Of one item from each, those that agree most, or that share much and have little else."""
    cells = (matrix.vectors if matrix.signed else matrix.values)[rows][:, columns].tocoo()
    a, b, merit = rows[cells.row], columns[cells.col], cells.data.astype(float)
    if not (apart := np.flatnonzero(a != b)).size:
        return None
    if not matrix.signed:
        own = matrix.values.diagonal()
        merit = merit**2 / np.maximum(own[a] + own[b] - merit, 1)
    best = apart[merit[apart].argmax()]
    return int(a[best]), int(b[best])
