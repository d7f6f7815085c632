"""Clustered matrices made from arrays, with no database."""

from uuid import uuid4

import numpy as np
from scipy import sparse

from clew.core.domains import Domain
from clew.features.matrix.analysis.model import Matrix
from mining.concepts import foil_cluster


def make_matrix(values: np.ndarray | sparse.csr_array, *, signed: bool = False) -> Matrix:
    """Item i has the id `e<i>` and the name `Item <i>`."""
    cells = sparse.csr_array(values, dtype=float)
    vectors = sparse.csr_array((cells.toarray() + 1) / 2) if signed else cells
    tree, n = foil_cluster(vectors), cells.shape[0]
    return Matrix(
        key=uuid4(),
        domain=Domain("Keyword", "Keyword", "type", n),
        measure="agreement" if signed else "together",
        window="document",
        ids=np.array([f"e{i}" for i in range(n)], dtype=object),
        names=np.array([f"Item {i}" for i in range(n)], dtype=object),
        types=np.full(n, "Keyword", dtype=object),
        support=cells.diagonal().astype(int),
        support_unit="votes" if signed else "documents",
        min_support=1,
        values=cells,
        vectors=vectors,
        unit="votes" if signed else "documents",
        linkage=tree.linkage,
        order=tree.order,
        notes=(),
        held=sparse.csr_array((n, 0)),
    )
