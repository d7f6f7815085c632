"""The words that count in a scope, as a sparse matrix."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from clew.core.corpus import Corpus
from clew.core.terms.stop_words import foreign_stops
from clew.core.terms.texts import scope_passages
from graph.model.notes import Cap

MAX_DOCUMENTS = 20_000
_MAX_PASSAGES = 20_000
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"(?=([{_UNSPACED}]{{2}}))|([^\W\d_{_UNSPACED}]{{3,30}})")
_ASCII_WORD = re.compile("[a-z]{3,30}")  # the same for such text, and quicker
_ADDRESS = re.compile(
    r"^[>\t ]*+(?:(?:From|To|Cc|Bcc|Date|Sent|Message-I[Dd]):.*|.{,120} (?:wrote|writes):$)"
    r"|(?<![\w.+-])(?:[\w.+-]++@[\w.-]+|(?:https?://|www\.)\S+)",
    re.MULTILINE,
)


@dataclass(frozen=True, eq=False)
class WordMatrix:
    """`counts` is passages by stems, in order."""

    documents: np.ndarray  # rows of the corpus's
    passages: np.ndarray  # the number of each in its document
    stems: np.ndarray  # sorted
    words: np.ndarray  # each stem's commonest spelling
    counts: sparse.csr_array
    notes: tuple[str, ...]


def word_matrix(corpus: Corpus, *, addresses: bool = True) -> WordMatrix:
    """Without stop words. Chinese and Japanese count by pairs of characters.

    `addresses` are email and web addresses, and the lines that say who wrote to whom, and when.
    """
    return corpus.remember(("words", addresses), lambda: _count(corpus, addresses))


def sample_documents(corpus: Corpus, passages: int) -> tuple[np.ndarray, int]:
    """Rows in a fixed random order, until they have so many passages; and how many have a text."""
    rows = np.flatnonzero(corpus.included[: corpus.result.real if corpus.result else None])
    sample = np.random.default_rng(0).permutation(rows)[:MAX_DOCUMENTS]
    sizes = corpus.documents["passages"].to_numpy()[sample]
    return sample[np.cumsum(sizes) - sizes < passages], len(rows)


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


def _count(corpus: Corpus, addresses: bool) -> WordMatrix:
    from spacy.lang.en.stop_words import STOP_WORDS

    rows, total = sample_documents(corpus, _MAX_PASSAGES)
    cap = Cap(len(rows), total, "documents", "a random sample", verb="Using")
    places: dict[str, int] = {}
    indices: list[int] = []
    data: list[int] = []
    indptr, units = [0], []
    for row, passage in scope_passages(corpus, np.sort(rows)):
        text = passage.text if addresses else _ADDRESS.sub(" ", passage.text)
        for word, count in Counter(split_words(text)).items():
            indices.append(places.setdefault(word, len(places)))
            data.append(count)
        indptr.append(len(indices))
        units.append((row, passage.number))
    owner, used = (
        np.repeat(np.arange(len(units)), np.diff(indptr)),
        np.array(indices, dtype=np.int64),
    )
    english = np.array([word in STOP_WORDS for word in places], dtype=bool)
    kept = ~english[used] & ~foreign_stops(list(places), owner, used)
    left, used = np.unique(used[kept], return_inverse=True)
    spellings, times = np.array(list(places), dtype=object)[left], np.array(data, np.int32)[kept]
    stemmed = np.array(stem_words(spellings.tolist()), dtype=object)
    stems, column = np.unique(stemmed, return_inverse=True)
    counts = sparse.csr_array((times, (owner[kept], column[used])), (len(units), len(stems)))
    order = np.argsort(-np.bincount(used, times, len(spellings)), kind="stable")
    words = spellings[order[np.unique(column[order], return_index=True)[1]]]
    documents, passages = np.array(units, dtype=np.int64).reshape(-1, 2).T
    return WordMatrix(documents, passages, stems, words, counts, (str(cap),) if cap else ())
