"""The case's names that a searched name may stand for."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from clew.core.cache import remember
from clew.core.corpus import Corpus
from graph.cache.assignments import read_assignments
from graph.db.schema import read_marker
from graph.model.types.folding import fold as fold_name
from graph.search.folding import fold, words

_TYPES = ("Person", "Organization", "Location", "Party")
_ALIKE = 55  # per cent of two words' letters in common; far below what the matcher accepts
_OFFERED = 0.65  # a little under the matcher's MATCH, since an offer changes no result
_COMPARED = 60  # names, those that have most in common with the search


@dataclass(frozen=True, eq=False)
class _Names:
    """Every spelling by its words. The matcher's own index takes too long to make for a search."""

    table: pd.DataFrame  # text, type, id (of the entity), size (in words)
    written: list[str]  # each different word
    latin: list[str]  # the same, romanised and in lower case
    word: np.ndarray  # for each use of a word, its place in those lists
    name: np.ndarray  # and its row of the table


def names_like(corpus: Corpus, text: str) -> list[str]:
    """Best first. For one word they are words, and the other names of what that word names."""
    from rapidfuzz import fuzz, process

    from graph.names import compare

    names = remember((corpus.edition, "names by word"), lambda: _read_names(corpus))
    typed, asked = words(fold(text)), [_latin(word) for word in text.split()]
    alike = process.cdist(asked, names.latin, scorer=fuzz.ratio, score_cutoff=_ALIKE)
    shared = np.zeros(len(names.table))
    for row in alike:
        best, used = np.zeros(len(shared)), np.flatnonzero(row[names.word])
        np.maximum.at(best, names.name[used], row[names.word[used]])
        shared += best
    shared /= len(asked) + names.table["size"].to_numpy()
    scores: dict[str, float] = {}
    meant = set()
    for _, name, type, id, _ in names.table.iloc[_most(shared)].itertuples():
        if words(fold(name)) == typed:
            meant.add(id)
        elif len(asked) > 1 and (score := compare(text, name, type).score) >= _OFFERED:
            scores[name] = score
    for word in (names.written[at] for at in _most(alike[0])) if len(asked) == 1 else ():
        if (score := compare(text, word, "Person").score) >= _OFFERED:
            scores[word] = score
    for name in names.table["text"][names.table["id"].isin(meant)].head(_COMPARED):
        if not set(words(fold(name))) < set(typed):  # "Smith" is any number of people
            scores.setdefault(name, 1.0)
    ranked = sorted(scores, key=lambda name: (-scores[name], name.isupper(), name))
    different: dict[tuple[str, ...], str] = {}
    for name in ranked:
        if (own := words(fold(name))) and own != typed:
            different.setdefault(tuple(own), name)
    return list(different.values())


def _most(scores: np.ndarray) -> np.ndarray:
    found = np.flatnonzero(scores)
    return found[np.argsort(-scores[found], kind="stable")[:_COMPARED]]


def _latin(word: str) -> str:
    from graph.names.words import romanise

    return romanise(fold_name(word))


def _read_names(corpus: Corpus) -> _Names:
    table = read_assignments(corpus.store, read_marker(corpus.store).stamp)
    table = table.filter(pc.is_in(table["type"], pa.array(_TYPES))).sort_by("spelling")
    texts = pc.list_element(pc.split_pattern(table["spelling"], "\x1f", max_splits=1), 1)
    split = pc.split_pattern_regex(texts, r'[\s,;()"]+').combine_chunks()
    coded = pc.list_flatten(split).dictionary_encode()
    written = coded.dictionary.to_pylist()
    columns = {"text": texts, "type": table["type"], "id": table["id"]}
    return _Names(
        pa.table(columns | {"size": pc.list_value_length(split)}).to_pandas(),
        written,
        [word.lower() if word.isascii() else _latin(word) for word in written],
        coded.indices.to_numpy(),
        pc.list_parent_indices(split).to_numpy(),
    )
