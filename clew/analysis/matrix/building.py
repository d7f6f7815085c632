"""Counts, trims, clusters and orders the members of a domain."""

from clew.analysis.corpus import Corpus
from clew.analysis.domains import Domain
from clew.analysis.matrix.model import Counting, Matrix


def build_matrix(corpus: Corpus, domain: str | None = None, counting: Counting | None = None) -> Matrix:
    """`domain` is by default the first of `matrix_domains`. The result may have no items."""
    raise NotImplementedError


def matrix_domains(corpus: Corpus) -> list[Domain]:
    """The domains on offer, with key phrases, the most promising first."""
    raise NotImplementedError
