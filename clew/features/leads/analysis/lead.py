"""What a lead is."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy import sparse

from clew.core.biclusters import Bundle, make_bundles
from clew.core.corpus import Corpus
from clew.core.domains import Members
from clew.core.independence import originals, support_of
from clew.core.quotations import Piece
from clew.core.relations import Relation
from clew.core.windows import ones
from clew.features.leads.analysis.wording import Sides, say_group, say_shared
from graph.model.documents import make_id
from mining.leads.groups import Block, score

Kind = Literal["group", "chain", "shared"]
KINDS = ("group", "chain", "shared")


@dataclass(frozen=True, eq=False)
class Link:
    """One bicluster of a lead."""

    relation: Relation = field(metadata={"shared": True})
    bundle: Bundle

    @property
    def sides(self) -> Sides:
        return (self.relation.left, self.bundle.left), (self.relation.right, self.bundle.right)


@dataclass(frozen=True, eq=False)
class Lead:
    """In a chain, each link's right domain is the next one's left."""

    id: str
    kind: Kind
    links: tuple[Link, ...]
    surprise: float
    wording: tuple[Piece, ...]
    documents: tuple[str, ...]
    independent: int  # documents, with copies counted once
    folded: int = 0  # lesser leads that say much the same

    @property
    def sentence(self) -> str:
        return "".join(text for text, _ in self.wording)

    @property
    def significant(self) -> bool:
        return self.surprise > 1


@dataclass(frozen=True, eq=False)
class Leads:
    items: list[Lead]
    notes: tuple[str, ...]


def make_link(corpus: Corpus, relation: Relation, left: np.ndarray, right: np.ndarray) -> Link:
    def row(members: np.ndarray, among: Members) -> sparse.csr_array:
        return ones(np.zeros(len(members), dtype=int), members, (1, len(among)))

    alone = score([Block(support_of(corpus, relation), 0, 1, left, right)]).surprise
    rows, cols = row(left, relation.left), row(right, relation.right)
    return Link(relation, make_bundles(corpus, relation, rows, cols, np.array([alone]))[0])


def make_lead(
    corpus: Corpus, kind: Kind, links: Sequence[Link], surprise: float, folded: int = 0
) -> Lead:
    documents = tuple(sorted({id for link in links for id in link.bundle.documents}))
    independent = len(np.unique(originals(corpus)[corpus.document_rows(list(documents))]))
    wording = (say_shared if kind == "shared" else say_group)([link.sides for link in links])
    id = make_id(*(link.bundle.id for link in links))
    return Lead(id, kind, tuple(links), surprise, tuple(wording), documents, independent, folded)
