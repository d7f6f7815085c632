"""Scores documents and terms by what a reader has asked for and marked.

collection = Collection(counts, entities=is_entity)
evidence = Evidence(query={17: 1}, marks={4: 1, 9: -1})
ranking = rank(collection, evidence)  # .documents, .terms, .because(document)
linked = links(collection, evidence)  # candidates through the graph, with reasons
"""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from itertools import islice

import numpy as np

from mining.forage.ranking.classifier import by_meaning, learning
from mining.forage.ranking.collection import Collection, Evidence, Floats
from mining.forage.ranking.links import Link, links
from mining.forage.ranking.meanings import Description, Meanings
from mining.forage.ranking.peers import bm25, centaurus, cosmos, rocchio

RANKERS: Mapping[str, Callable[[Collection, Evidence], tuple[Floats, Floats]]] = {
    "learning": learning,
    "centaurus": centaurus,
    "cosmos": cosmos,
    "rocchio": rocchio,
    "bm25": bm25,
}
DEFAULT_RANKER = "learning"
# As a reason, a name tells this many times what a word does.
_NAME = 3.0
# A term tells nothing if this share of the documents have it, and more than a few.
_COMMON, _FEW = 0.5, 10
__all__ = [
    "DEFAULT_RANKER",
    "RANKERS",
    "Collection",
    "Description",
    "Evidence",
    "Link",
    "Meanings",
    "Ranking",
    "links",
    "rank",
]


@dataclass(frozen=True, eq=False)
class Ranking:
    """A score for every document and every term, from -1 to 1.

    Scores are relative to the largest in size. One of 0 or less means that, on balance, nothing
    speaks for the item. Marked documents are scored like any other. `meant` is the part of
    each document's score that is owed to its meaning, and the rest is owed to its terms.
    """

    collection: Collection
    documents: Floats
    terms: Floats
    meant: Floats | None = None

    def is_meant(self, document: int) -> bool:
        """Whether a document's meaning speaks for it, and more than its terms do."""
        if self.meant is None:
            return False
        return bool(self.meant[document] > max(0, self.documents[document] / 2))

    def because(
        self, document: int, *, limit: int = 3, asked: Container[int] = ()
    ) -> tuple[int, ...]:
        """Of the terms that add to a document's score, those that tell most: names and rare words.

        Dates, amounts, vague words and what most documents have are given only if they were
        `asked` for, or are all there is.
        """
        collection = self.collection
        terms, values = collection.row(document)
        shares = values * self.terms[terms] * np.where(collection.entities[terms], _NAME, 1)
        order = np.argsort(-shares * collection.idf[terms], kind="stable")
        adding: list[int] = terms[order[shares[order] > 0]].tolist()
        named = set(adding)
        common = max(_FEW, _COMMON * collection.n_documents)
        dull = collection.vague[adding] | collection.quantities[adding]
        dull |= collection.frequency[adding] > common
        telling = (
            term
            for term, is_dull in zip(adding, dull, strict=True)
            if (term in asked or not is_dull) and named.isdisjoint(collection.namesakes(term))
        )
        return tuple(islice(telling, limit)) or tuple(adding[:limit])


def rank(
    collection: Collection,
    evidence: Evidence,
    *,
    ranker: str = DEFAULT_RANKER,
    meanings: Meanings | None = None,
) -> Ranking:
    """Scores every document and term. The same evidence always gives the same scores.

    `meanings` add to the default ranker's scores of documents, and leave the terms' as they are.
    """
    if ranker not in RANKERS:
        raise ValueError(f"There is no ranker {ranker!r}. Choose from {', '.join(RANKERS)}.")
    evidence.check(collection)
    documents, terms = RANKERS[ranker](collection, evidence)
    if meanings is None or ranker != DEFAULT_RANKER:
        return Ranking(collection, documents / _largest(documents), terms / _largest(terms))
    meant = by_meaning(meanings, evidence, documents)
    scale = _largest(both := documents + meant)
    return Ranking(collection, both / scale, terms / _largest(terms), meant / scale)


def _largest(scores: Floats) -> float:
    return float(np.abs(scores).max(initial=0) or 1)
