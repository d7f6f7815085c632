"""Which members each window holds, and which pairs of them meet there."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

Pairs = tuple[np.ndarray, np.ndarray, np.ndarray]  # window, left member, right member


@dataclass(frozen=True, eq=False)
class Incidence:
    """Both matrices are windows by members, with a 1 for each entry.

    Two entries of a window meet unless both are *passive*. So the recipients of a mass mail meet
    its sender and not each other, and cost time by their number and not by its square.
    """

    held: sparse.csr_array
    passive: sparse.csr_array  # some of `held`

    @classmethod
    def of(cls, held: sparse.csr_array) -> Self:
        """With nothing passive."""
        return cls(held, sparse.csr_array(held.shape, dtype=held.dtype))

    @property
    def active(self) -> sparse.csr_array:
        return self.held - self.passive if self.passive.nnz else self.held

    def __getitem__(self, key: object) -> "Incidence":
        return Incidence(self.held[key], self.passive[key])

    def turned(self) -> "Incidence":
        """Members by windows."""
        return Incidence(self.held.T.tocsr(), self.passive.T.tocsr())

    def followed_by(self, windows: sparse.csr_array) -> "Incidence":
        """With more windows, in which nothing is passive."""
        more = Incidence.of(windows)
        parts = ((self.held, more.held), (self.passive, more.passive))
        return Incidence(*(sparse.vstack(pair, format="csr") for pair in parts))

    def without(self, members: np.ndarray) -> "Incidence":
        """The marked members keep their columns, which are emptied."""
        parts = self.held.copy(), self.passive.copy()
        for part in parts:
            part.data[members[part.indices]] = 0
            part.eliminate_zeros()
        return Incidence(*parts)

    def factors(self, other: "Incidence") -> list[tuple[sparse.csr_array, sparse.csr_array]]:
        """Pairs of matrices in which all entries meet. Each meeting is in just one of them."""
        if not (self.passive.nnz and other.passive.nnz):
            return [(self.held, other.held)]
        return [(self.active, other.held), (self.passive, other.active)]

    def count(self, other: "Incidence") -> sparse.csr_array:
        """Members by the other's members: in how many windows they meet."""
        first, *rest = (left.T @ right for left, right in self.factors(other))
        return sum(rest, first).tocsr()

    def pair_counts(self, other: "Incidence") -> np.ndarray:
        """For each window, how many pairs meet in it."""
        factors = self.factors(other)
        return np.sum(
            [np.diff(a.indptr).astype(np.int64) * np.diff(b.indptr) for a, b in factors], 0
        )

    def pairs(self, other: "Incidence") -> Pairs:
        found = [pair_up(left, right) for left, right in self.factors(other)]
        if len(found) == 1:
            return found[0]
        window, left, right = map(np.concatenate, zip(*found, strict=True))
        return window, left, right


def pair_up(left: sparse.csr_array, right: sparse.csr_array) -> Pairs:
    """For each row of the two matrices, every column of the one with every column of the other."""
    widths = np.diff(right.indptr).astype(np.int64)
    counts = np.diff(left.indptr) * widths
    row = np.repeat(np.arange(len(counts)), counts)
    a, b = np.divmod(np.arange(len(row)) - (np.cumsum(counts) - counts)[row], widths[row])
    return row, left.indices[left.indptr[row] + a], right.indices[right.indptr[row] + b]
