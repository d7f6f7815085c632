"""Likely renamings: one name stops, and a like name starts, with like partners."""

import re
from collections.abc import Container
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from graph.model.english.calendar import NUMBERS, ORDINALS
from graph.model.types.folding import fold
from graph.names import CLOSE, NameIndex

MAX_CANDIDATES = 2_000  # of the names that stop, and of those that start: the heaviest
# Any one will do: the least likeness of the names and of the partners, and partners in common.
# The less the names say, the more the partners must.
_ENOUGH = ((0.85, 0.1, 1), (0.65, 0.4, 2), (0.4, 0.5, 5))
_LETTER = re.compile(r"(?<!\S)[^\W\d_](?![^\s,)])")
_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
_ROMAN = ["x" * tens + units for tens in range(4) for units in _UNITS]
_NUMERALS = {
    word: number
    for words in (_ROMAN[1:], NUMBERS, ORDINALS)
    for number, word in enumerate(words, 1)
}


class Renaming(NamedTuple):
    old: int
    new: int
    names: float  # how alike, from 0 to 1
    partners: float
    shared: int  # partners in common


def find_renamings(
    rows: pd.DataFrame,
    side: str,
    names: np.ndarray,
    absent: tuple[np.ndarray, np.ndarray],
    dismissed: Container[frozenset[int]],
) -> tuple[list[Renaming], bool]:
    """The pairs, the likeliest first, and whether every candidate was tried.

    `rows` has left, right, weight, bin and document, from the start of the earlier period to the
    end of the later. `absent` marks the entities that each period lacks. Two names in use side by
    side, in one document or for more than one bin, are two entities, however alike. A new name may
    have several old ones, if those followed each other.
    """
    seen = rows.groupby(side).agg(first=("bin", "min"), last=("bin", "max"), sum=("weight", "sum"))
    seen = seen.sort_values("sum", ascending=False, kind="stable")
    olds = seen[~absent[0][seen.index] & (seen["last"] < rows["bin"].max())]
    news = seen[~absent[1][seen.index] & (seen["first"] > rows["bin"].min())]
    whole = max(len(olds), len(news)) <= MAX_CANDIDATES
    olds, news = olds[:MAX_CANDIDATES], news[:MAX_CANDIDATES]
    if olds.empty or news.empty:
        return [], whole
    old, new = olds.index.to_numpy(), news.index.to_numpy()
    possible = olds["last"].to_numpy()[:, None] <= news["first"].to_numpy()
    possible &= (absent[1][old][:, None] | absent[0][new]) & (old[:, None] != new)

    # The heaviest names show which parts of a name are common, and so say little.
    known = pd.Index(np.unique(np.r_[old, new, seen.index[: 5 * MAX_CANDIDATES]]))
    letters = _count_trigrams(names[known])
    alike = _cosines(letters, known.get_indexer(old), known.get_indexer(new))
    # Letter triples measure what is left of a name that changed. One that is only spelt anew, in
    # another script or order, is the matcher's.
    index = NameIndex(names[new].tolist(), ["Party"] * len(new))
    for i, j, match in index.search(names[old].tolist(), ["Party"] * len(old), least=CLOSE):
        alike[i, j] = max(alike[i, j], match.score)
    other = rows["right" if side == "left" else "left"]
    dealings = sparse.csr_array((rows["weight"], (rows[side], other)), dtype=float)
    partners = _cosines(dealings.sqrt(), old, new)  # the root, lest one large partner decide
    met = (dealings > 0).astype(np.int32)
    shared = (met[old] @ met[new].T).toarray()
    # The five authors of one paper are one piece of evidence about its keyword, not five.
    document = pd.factorize(rows["document"])[0]
    held = sparse.csr_array((np.ones(len(rows)), (rows[side], document)))
    documents = np.diff(held.indptr)
    proof = np.minimum(shared, np.minimum.outer(documents[old], documents[new]))
    possible &= (held[old] @ held[new].T).toarray() == 0
    possible &= np.any([(alike >= a) & (partners >= p) & (proof >= n) for a, p, n in _ENOUGH], 0)

    found: list[Renaming] = []
    ended: set[int] = set()
    spans: dict[int, list[np.ndarray]] = {}  # by new name: those of its old ones
    old_spans = olds[["first", "last"]].to_numpy()
    pairs = np.argwhere(possible)
    for i, j in pairs[np.argsort(-(alike * partners)[possible], kind="stable")]:
        a, b = int(old[i]), int(new[j])
        if a in ended or b in ended or a in spans or _numbered_apart(names[a], names[b]):
            continue
        if frozenset((a, b)) in dismissed:
            continue
        first, last = old_spans[i]
        if all(last < start or end < first for start, end in spans.get(b, ())):
            ended.add(a)
            spans.setdefault(b, []).append(old_spans[i])
            found.append(Renaming(a, b, alike[i, j], partners[i, j], int(shared[i, j])))
    return found, whole


def _count_trigrams(names: np.ndarray) -> sparse.csr_array:
    from sklearn.feature_extraction.text import CountVectorizer

    counter = CountVectorizer(analyzer="char_wb", ngram_range=(3, 3), binary=True)
    plain = (" ".join(re.findall(r"\w+", fold(name))) or name.strip() or "?" for name in names)
    return sparse.csr_array(counter.fit_transform(plain))


def _cosines(matrix: sparse.csr_array, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Between two lists of rows, with rare columns counting for more."""
    from sklearn.feature_extraction.text import TfidfTransformer

    unit = TfidfTransformer().fit_transform(matrix)
    return (unit[first] @ unit[second].T).toarray()


def _numbered_apart(one: str, other: str) -> bool:
    """As two accounts are, Fund and Fund II, or Series A and Series B."""
    a, b = (set(_LETTER.findall(fold(name))) for name in (one, other))
    return _numbers(one) != _numbers(other) or bool(a - b and b - a)


def _numbers(name: str) -> list[int]:
    """In digits, Roman numerals or English words."""
    # Not the V of "e.V.", nor the i of "i.L.".
    words = re.findall(r"\d+|(?<![^\W\d]\.)\b[^\W\d]+\b(?!\.[^\W\d])", fold(name))
    return [
        int(word) if word.isdecimal() else _NUMERALS[word]
        for word in words
        if word.isdecimal() or word in _NUMERALS
    ]
