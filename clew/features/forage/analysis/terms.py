"""Turns a search, a passage or a note into terms of the index."""

import re

from clew.core.corpus import Corpus
from clew.core.entity_lookup import named_in
from clew.core.terms.words import split_words, stem_words
from clew.features.forage.analysis.index import WORD, Index

_EXCLUDED = re.compile(r'(?:(?<!\S)-|\bNOT\s+)(?:"[^"]*"|\([^)]*\)|[^\W\d]\S*)')
_OPERATOR = re.compile(r"\b(?:AND|OR)\b")


def query_terms(index: Index, query: str, corpus: Corpus | None = None) -> list[int]:
    """As `find_terms`, but without operators, nor what the search excludes with NOT or a minus."""
    return find_terms(index, _OPERATOR.sub(" ", _EXCLUDED.sub(" ", query)), corpus)


def find_terms(index: Index, text: str, corpus: Corpus | None = None) -> list[int]:
    """The columns of the text's words, and of the entities that it names.

    An entity is named by any of its spellings, which need the `corpus`. One word of a name, such
    as a surname, is enough if the entity is in half of the documents that have the word.
    """
    words = [word for word in dict.fromkeys(split_words(text)) if word not in index.stopped]
    places = (index.place("terms", WORD + stem) for stem in stem_words(words))
    found = {word: at for word, at in zip(words, places, strict=True) if at is not None}
    entities = [entity for word, at in found.items() for entity in index.meant(word, at)]
    if corpus:
        capitalised = {word.lower() for word in re.findall(r"\w+", text) if not word.islower()}
        for spelling, id in named_in(corpus, text):
            # "gold" and "the" are words, even if some document has a firm that is called so.
            common = spelling in found or spelling in index.stopped or len(spelling) < 3
            at = index.place("terms", id)
            if at is not None and (not common or spelling in capitalised - index.stopped):
                entities.append(at)
    return list(dict.fromkeys([*entities, *found.values()]))
