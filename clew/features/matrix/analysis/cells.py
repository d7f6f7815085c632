"""What one cell of a matrix says, and where its evidence is."""

import numpy as np

from clew.core.evidence import Side
from clew.features.matrix.analysis.model import Matrix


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


def describe_cell(matrix: Matrix, a: int, b: int) -> str:
    """Such as "Voted alike in 201 of the 240 votes that both cast (84%)." """
    unit = matrix.unit
    if not matrix.signed:
        return f"{unit.capitalize()}{'' if a == b else ' in common'}: {matrix.values[a, b]:,}."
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
