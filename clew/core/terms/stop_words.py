"""Finds the stop words of texts that are not in English."""

from functools import cache
from importlib import import_module

import numpy as np
from scipy import sparse

_LANGUAGES = ("en", "de", "fr", "es", "it", "pt", "nl", "sv", "da", "pl", "ru")  # first wins a tie
_FEWEST_WORDS = 8  # different ones, before the texts are believed to be in a language


def foreign_stops(words: list[str], text: np.ndarray, word: np.ndarray) -> np.ndarray:
    """For each use of `words[word]` in a `text`, whether it is a stop word of that text's language.

    A text is in the language of which it has most stop words. Each list applies to its own texts
    only, since "war" and "hat" say nothing in German and much in English. Words are in lower case.
    """
    stops = np.array([[one in own for one in words] for own in _lists()], dtype=bool).T
    held = sparse.csr_array(
        (np.ones(len(word), dtype=bool), (text, word)), (text.max(initial=-1) + 1, len(words))
    )
    language = (held @ stops.astype(np.int32)).argmax(axis=1)[text]
    found = stops[word, language] & (language > 0)
    seen = np.zeros(stops.shape, dtype=bool)
    seen[word[found], language[found]] = True
    return found & (seen.sum(axis=0) >= _FEWEST_WORDS)[language]


@cache
def _lists() -> list[set[str]]:
    return [import_module(f"spacy.lang.{code}.stop_words").STOP_WORDS for code in _LANGUAGES]
