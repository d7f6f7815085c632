"""How much a word says about who is meant."""

from collections.abc import Mapping
from functools import cache
from math import log

from graph.model.english.organizations import ORGANIZATION_HEADS
from graph.model.english.people import COMMON_SURNAMES
from graph.model.wordlists import word_set
from graph.names.words import formal_names

_RARE, _COMMONEST = 3, 300  # names that hold the word
_LEAST, _WORLDWIDE = 0.3, 0.5


@cache
def _common_anywhere() -> frozenset[str]:
    """These are rare in a small case, but not in the world."""
    others = word_set("abdul ali kim lee li liu international national general global holding")
    return COMMON_SURNAMES | ORGANIZATION_HEADS | others | frozenset(formal_names())


class Rarity:
    """From how many of the names at hand hold each word."""

    def __init__(self, counts: Mapping[str, int] | None = None) -> None:
        self._counts = counts or {}
        self._common = _common_anywhere()
        self._weights: dict[str, float] = {}

    def weigh(self, word: str) -> float:
        """1 for a rare word, down to 0.3."""
        return self._weights.get(word) or self._weights.setdefault(word, self._weigh(word))

    def _weigh(self, word: str) -> float:
        most = _WORLDWIDE if word in self._common or len(word) < 3 else 1.0
        if (count := self._counts.get(word, 0)) <= _RARE:
            return most
        share = min(1.0, log(count / _RARE) / log(_COMMONEST / _RARE))
        return min(most, 1 - (1 - _LEAST) * share)

    def is_established(self, word: str) -> bool:
        """Whether so many names hold it that it is no slip of the pen."""
        return self._counts.get(word, 0) > _RARE
