"""Chooses the passages to read for some names."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from clew.core.corpus import Corpus
from clew.features.forage.analysis.index import Index

_WEIGHED = 2_000  # passages, of those that name the same names
_OFTEN, _BESIDE = 8, 4  # mentions, and other names, past which more say nothing: a list has many


class Sources:
    """It prefers what has not been taken yet, so that each row of a result gets its own passage."""

    def __init__(self, corpus: Corpus, index: Index) -> None:
        self.index = index
        rows = index.documents["row"].to_numpy()
        self.is_prose = (corpus.documents["kind"] != "row").to_numpy()[rows]
        self._amounts = np.abs(np.nan_to_num(corpus.documents["weight"].to_numpy(float)[rows]))
        self._taken = np.zeros(len(rows), dtype=bool)

    def take(self, places: Iterable[int], most: int) -> list[int]:
        """The first of them that are not taken yet."""
        taken = []
        for place in places:
            if not self._taken[place]:
                self._taken[place] = True
                taken.append(place)
                if len(taken) == most:
                    break
        return taken

    def inside(self, document: str, entities: Sequence[int], page: object = None) -> int | None:
        """A short document, or the passage of a long one that names most of these on that page."""
        index = self.index
        if not (places := index.divided.get(document)):
            return index.place("documents", document)
        if isinstance(page, int):
            parts = ((at, index.parts[at]) for at in places)
            places = [at for at, part in parts if part.first[0] <= page <= part.after[0]] or places
        return self._best(np.array(places), entities)[0]

    def naming(
        self, entities: Sequence[int], each: int, beside: Sequence[int] = ()
    ) -> Iterator[int]:
        """Passages that name as many of them at once as can be, until each has been named.

        Among equals, those come first that also name what is `beside`.
        """
        left = sorted(entities, key=lambda entity: self.index.collection.frequency[entity])
        holders = self.index.holders
        while left:
            places, covered = holders(left[0]), {left[0]}
            for other in (*left[1:], *(one for one in entities if one not in left)):
                own = holders(other)
                both = own[np.minimum(np.searchsorted(own, places), len(own) - 1)] == places
                if both.any():
                    places, covered = places[both], covered | {other}
            yield from islice(self._best(places, entities, beside), each)
            left = [entity for entity in left if entity not in covered]

    def _best(
        self, places: np.ndarray, entities: Sequence[int], beside: Sequence[int] = ()
    ) -> list[int]:
        """Prose before rows, and the rows with the largest amounts first."""
        order = np.lexsort((-self._amounts[places], ~self.is_prose[places], self._taken[places]))
        places = places[order[:_WEIGHED]]
        held = self.index.counts[places]
        counts = held[:, list(entities)].toarray()
        others = np.minimum((held[:, list(beside)] > 0).sum(axis=1), _BESIDE)
        merit = np.minimum(counts, _OFTEN).sum(axis=1) + others / 2
        keys = (-merit, -self._amounts[places], ~self.is_prose[places], self._taken[places])
        return list(places[np.lexsort((*keys, -(counts > 0).sum(axis=1)))].tolist())
