"""Documents that the graph ties to the relevant ones, whether or not they share a word."""

import math
from collections.abc import Collection as Many
from dataclasses import dataclass

import numpy as np

from mining.forage.ranking.collection import Collection, Evidence

# An entity is rare if at most this many documents name it. More would make it a subject.
RARE = 12
# What a chain's second step is worth, against a first step through the same entity.
SECOND_STEP = 0.5
# How many of the strongest first steps are followed further.
FOLLOWED = 50


@dataclass(frozen=True)
class Link:
    """Why the graph offers `document`: it shares the term `entity` with the document `source`.

    In a chain, `through` is (entity, document): `source` shares that entity with that document,
    which shares `entity` with `document`. `source` is None where the chain starts at an entity
    that the reader asked for. `strength` lies between 0 and 1.
    """

    document: int
    strength: float
    entity: int
    source: int | None
    through: tuple[int, int] | None = None


def links(
    collection: Collection, evidence: Evidence, *, limit: int = 20, skip: Many[int] = ()
) -> list[Link]:
    """Unmarked documents one or two rare entities from the relevant ones, strongest first.

    A document's strength grows with each rare entity that leads to it, and its reason is the
    strongest path. Documents in `skip` are not offered, but a chain may pass through them. No
    chain passes through a document or an entity that is marked down. Ties go to the lower index.
    """
    evidence.check(collection)
    walk = _Walk(collection, evidence)
    first: dict[tuple[int, int], Link] = {}
    for source, grade in evidence.marks.items():
        if grade > 0:
            for entity, document, strength in walk.steps(source):
                _keep(first, Link(document, min(grade, 1) * strength, entity, source))
    starts = list(first.values())
    for entity, grade in {**evidence.query, **evidence.terms}.items():
        if grade > 0 and collection.entities[entity]:
            strength = min(grade, 1) * walk.rarity(entity)
            starts += [Link(d, strength, entity, None) for d in walk.naming(entity)]
    used = {link.entity for link in starts}
    paths = dict(first)
    for start in sorted(starts, key=_strongest)[:FOLLOWED]:
        through = start.entity, start.document
        for entity, document, strength in walk.steps(start.document):
            if entity not in used:
                strength *= start.strength * SECOND_STEP
                _keep(paths, Link(document, strength, entity, start.source, through))
    return _by_document(list(paths.values()), set(skip))[:limit]


class _Walk:
    def __init__(self, collection: Collection, evidence: Evidence) -> None:
        self.collection, self.evidence = collection, evidence

    def rarity(self, entity: int) -> float:
        return 1 / math.sqrt(max(int(self.collection.frequency[entity]), 2))

    def naming(self, entity: int) -> list[int]:
        """The first unmarked documents that name an entity, which are all if it is rare."""
        marks = self.evidence.marks
        found = self.collection.holders(entity)[: FOLLOWED + len(marks)]
        return [document for document in found.tolist() if not marks.get(document)][:FOLLOWED]

    def steps(self, source: int) -> list[tuple[int, int, float]]:
        """(entity, other document, strength) for the rarest entities of a document."""
        terms, _ = self.collection.row(source)
        frequency = self.collection.frequency[terms]
        rare = self.collection.entities[terms] & (frequency > 1) & (frequency <= RARE)
        rare &= ~self.collection.quantities[terms]
        rarest = terms[rare][np.argsort(frequency[rare], kind="stable")][:FOLLOWED]
        return [
            (entity, document, self.rarity(entity))
            for entity in rarest.tolist()
            if self.evidence.terms.get(entity, 0) >= 0
            for document in self.naming(entity)
            if document != source
        ]


def _strongest(link: Link) -> tuple[float, int, int]:
    return -link.strength, link.document, link.entity


def _keep(paths: dict[tuple[int, int], Link], link: Link) -> None:
    """An entity counts once for a document, however many paths end with it."""
    known = paths.get((link.document, link.entity))
    if known is None or link.strength > known.strength:
        paths[link.document, link.entity] = link


def _by_document(paths: list[Link], skip: set[int]) -> list[Link]:
    best: dict[int, Link] = {}
    doubt: dict[int, float] = {}
    for link in sorted(paths, key=_strongest):
        if link.document not in skip:
            best.setdefault(link.document, link)
            doubt[link.document] = doubt.get(link.document, 1) * (1 - link.strength)
    found = [Link(d, 1 - doubt[d], x.entity, x.source, x.through) for d, x in best.items()]
    return sorted(found, key=_strongest)
