"""Who meets whom, and how much that says, for one entity or a few at a time."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mining.leads.support import pair_up

_COMPANY = 3  # a place with up to this many other names counts in full
_DOUBT = 2  # so many witnesses are half believed


class Links(NamedTuple):
    """Columns, with a row for each pair that meets."""

    left: np.ndarray
    right: np.ndarray
    witnesses: np.ndarray  # documents, with copies counted once
    strength: np.ndarray  # the sum over those of the weight of their best place
    association: np.ndarray  # 0 if chance gives that strength
    place: np.ndarray  # the best of all

    def take(self, rows: np.ndarray) -> "Links":
        return Links(*(column[rows] for column in self))


@dataclass(frozen=True, eq=False)
class Meetings:
    """A *place* is anything that links all of its entities: a document, a sentence, a row.

    A link that comes from elsewhere fits in as a place with two entities.
    """

    held: sparse.csr_array  # places by entities
    places: sparse.csr_array  # the same, turned
    document: np.ndarray  # for each place
    witness: np.ndarray  # for each place, the document that stands for its copies
    weight: np.ndarray  # for each place, above 0 and up to 1
    named: np.ndarray  # for each entity, False if it is a mere quantity, such as a date
    frequency: np.ndarray  # for each entity, its witnesses
    mass: np.ndarray  # for each entity, the weight of all its meetings

    def links_of(self, entity: int) -> Links:
        """The most strongly associated first; ties go to the stronger, then the lower index."""
        places = self.places[[entity]].indices
        held = self.held[places]
        place = np.repeat(places, np.diff(held.indptr))
        other = held.indices != entity
        return self._total(np.full(other.sum(), entity), held.indices[other], place[other])

    def links_among(self, entities: np.ndarray) -> Links:
        """In the same order, each pair once, with the lower index on the left."""
        entities = np.unique(entities)
        held = self.places[entities].T.tocsr()
        places = np.flatnonzero(np.diff(held.indptr) > 1)
        place, left, right = pair_up(held[places], held[places])
        once = left < right
        return self._total(entities[left[once]], entities[right[once]], places[place[once]])

    def with_pairs(self, pairs: np.ndarray) -> "Meetings":
        """With a place of full weight for each row of `pairs`, after the others.

        Each is its own witness, with a negative number, so that it is the best place of its pair.
        """
        count = len(pairs)
        added = sparse.csr_array(
            (np.ones(2 * count, self.held.dtype), pairs.ravel(), 2 * np.arange(count + 1)),
            shape=(count, len(self.named)),
        )
        held = sparse.vstack([self.held, added], format="csr")
        return replace(
            self,
            held=held,
            places=held.T.tocsr(),
            document=np.append(self.document, np.full(count, -1)),
            witness=np.append(self.witness, np.arange(-count, 0)),
            weight=np.append(self.weight, np.ones(count)),
        )

    def _total(self, left: np.ndarray, right: np.ndarray, place: np.ndarray) -> Links:
        pair = left.astype(np.int64) * len(self.mass) + right
        order = np.lexsort((-self.weight[place], self.witness[place], pair))
        pair, place = pair[order], place[order]
        best = (np.diff(pair, prepend=-1) != 0) | (np.diff(self.witness[place], prepend=-1) != 0)
        pair, place = pair[best], place[best]
        pairs, first, back, witnesses = np.unique(pair, True, True, True)
        strength = np.bincount(back, self.weight[place], len(pairs))
        left, right = np.divmod(pairs, max(len(self.mass), 1))
        expected = self.mass[left] * self.mass[right] / max(self.mass.sum(), 1e-9)
        # A name that is seen once is always far above chance, so few witnesses are discounted.
        score = (association(strength, expected) * witnesses / (witnesses + _DOUBT)).round(9)
        place = place[np.lexsort((-self.weight[place], pair))[first]]
        links = Links(left, right, witnesses, strength, score, place)
        return links.take(np.lexsort((-strength.round(9), -score)))


def gather(
    held: sparse.csr_array,
    document: np.ndarray,
    original: np.ndarray,
    closeness: np.ndarray,
    named: np.ndarray,
) -> Meetings:
    """`original` is for each document, and `closeness`, at most 1, for each place.

    A place's weight is its closeness, shared out if it holds many names, as in Newman's
    collaboration networks (2001). So a list of 100 says little about any two of them.
    """
    others = np.maximum(held @ named.astype(np.int32) - 1, 1)
    weight = closeness * np.minimum(1, _COMPANY / others)
    witness = original[document]
    places = held.T.tocsr()
    count = len(document)
    shape = (count, len(original))
    by_witness = sparse.csr_array((np.ones(count), (np.arange(count), witness)), shape=shape)
    frequency = np.diff((places @ by_witness).indptr)
    # An entity that only a copy names has its meetings there.
    mass = places @ (weight * others * (witness == document))
    mass = np.where(mass > 0, mass, places @ (weight * others))
    return Meetings(held, places, document, witness, weight, named, frequency, mass)


def association(seen: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """The Poisson log-likelihood ratio of what was seen to what was expected, if it is more."""
    ratio = np.maximum(seen / np.maximum(expected, 1e-12), 1)
    return seen * (np.log(ratio) - 1 + 1 / ratio)
