"""The words of the documents in a scope, as a sparse matrix."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.terms.stop_words import foreign_stops
from graph.model.notes import Cap
from graph.read.documents import read_spans

MAX_DOCUMENTS = 20_000
MAX_CHARACTERS = 50_000  # of one document
_BATCH = 1_000
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"(?=([{_UNSPACED}]{{2}}))|([^\W\d_{_UNSPACED}]{{3,30}})")
_ASCII_WORD = re.compile("[a-z]{3,30}")  # the same for such text, and quicker


@dataclass(frozen=True, eq=False)
class WordMatrix:
    """`counts` is documents by stems. `documents` are rows of the corpus's, in order."""

    documents: np.ndarray
    stems: np.ndarray  # sorted
    words: np.ndarray  # each stem's commonest spelling
    counts: sparse.csr_array
    notes: tuple[str, ...]


def word_matrix(corpus: Corpus) -> WordMatrix:
    """Without stop words. Chinese and Japanese count by pairs of characters."""
    return corpus.remember("words", lambda: _count(corpus))


def tf_idf(counts: sparse.csr_array) -> sparse.csr_array:
    """(1 + log tf) times smoothed idf, with each row at length 1."""
    weights = sparse.csr_array(counts, dtype=float, copy=True)
    holders = np.bincount(weights.indices, minlength=weights.shape[1])
    idf = 1 + np.log((1 + weights.shape[0]) / (1 + holders))
    weights.data = (1 + np.log(weights.data)) * idf[weights.indices]
    weights.data /= np.repeat(np.sqrt(weights.power(2).sum(axis=1)), np.diff(weights.indptr))
    return weights


def split_words(text: str) -> list[str]:
    """In lower case, with stop words. Chinese and Japanese give pairs of characters."""
    if text.isascii():
        return _ASCII_WORD.findall(text.lower())
    return [pair or word for pair, word in _WORD.findall(text.lower())]


def stem_words(words: list[str]) -> list[str]:
    """By the Snowball stemmer for English. Words are in lower case."""
    from Stemmer import Stemmer

    return Stemmer("english", 0).stemWords(words)  # threads cannot share a stemmer


def _count(corpus: Corpus) -> WordMatrix:
    from spacy.lang.en.stop_words import STOP_WORDS

    rows, notes = np.flatnonzero(corpus.included), []
    if len(rows) > MAX_DOCUMENTS:
        notes.append(
            str(Cap(MAX_DOCUMENTS, len(rows), "documents", "a random sample", verb="Using"))
        )
        rows = np.sort(np.random.default_rng(0).choice(rows, MAX_DOCUMENTS, replace=False))
    ids = corpus.documents["id"].iloc[rows].tolist()
    places: dict[str, int] = {}
    indices: list[int] = []
    data: list[int] = []
    indptr, cut = [0], 0
    for start in range(0, len(ids), _BATCH):
        batch = ids[start : start + _BATCH]
        texts = read_spans(corpus.store, dict.fromkeys(batch, ((0, MAX_CHARACTERS + 1),)))
        for id in batch:
            text = texts.get(id, [""])[0] or ""
            cut += len(text) > MAX_CHARACTERS
            for word, count in Counter(split_words(text)).items():
                indices.append(places.setdefault(word, len(places)))
                data.append(count)
            indptr.append(len(indices))
    if cut:
        notes.append(f"Documents read only to their first {MAX_CHARACTERS:,} characters: {cut:,}.")
    owner, used = np.repeat(np.arange(len(ids)), np.diff(indptr)), np.array(indices, dtype=np.int64)
    english = np.array([word in STOP_WORDS for word in places], dtype=bool)
    kept = ~english[used] & ~foreign_stops(list(places), owner, used)
    left, used = np.unique(used[kept], return_inverse=True)
    spellings, times = np.array(list(places), dtype=object)[left], np.array(data, np.int32)[kept]
    stemmed = np.array(stem_words(spellings.tolist()), dtype=object)
    stems, column = np.unique(stemmed, return_inverse=True)
    counts = sparse.csr_array((times, (owner[kept], column[used])), (len(ids), len(stems)))
    order = np.argsort(-np.bincount(used, times, len(spellings)), kind="stable")
    words = spellings[order[np.unique(column[order], return_index=True)[1]]]
    return WordMatrix(rows, stems, words, counts, tuple(notes))
