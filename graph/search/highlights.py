"""Finds where in a text a search hits, by the same rules as the index."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fnmatch import translate
from functools import lru_cache
from typing import NamedTuple

from graph.search.folding import fold, words
from graph.search.lucene import Term
from graph.search.numbers import place_numbers

_WORD = re.compile("[0-9a-z\x80-\U0010ffff]+")
_BEYOND_ASCII = re.compile("[\x00-\x7f]?[^\x00-\x7f]+")  # with the letter that an accent may follow
_JOINING = re.compile("[\u1160-\u11ff\uff9e\uff9f]")  # Korean jamo and half-width voicing marks
_fold_cluster = lru_cache(maxsize=20_000)(fold)


class Hit(NamedTuple):
    start: int  # in code points of the text as given
    end: int
    term: int


def find_hits(text: str, terms: Sequence[Term]) -> list[Hit]:
    """In order, and never overlapping. A phrase is one hit; words that are near are one each."""
    if not terms:
        return []
    folded = _Folded(text)
    numeric = any(term.kind != "phrase" or term.words[0].isdigit() for term in terms)
    numbers = list(place_numbers(folded.text)) if numeric else []
    vocabulary = {*words(folded.text), *(form for *_, forms in numbers for form in forms)}
    matching = [_matching(term, vocabulary) for term in terms]
    relevant = set().union(*matching)
    places: dict[str, list[int]] = defaultdict(list)  # each relevant word's positions
    spans: dict[int, tuple[int, int]] = {}
    for position, word in enumerate(_WORD.finditer(folded.text) if relevant else ()):
        if word[0] in relevant:
            places[word[0]].append(position)
            spans[position] = word.span()
    found = []
    for index, (term, matched) in enumerate(zip(terms, matching, strict=True)):
        if len(term.words) == 1:
            found += [(*spans[at], index) for word in matched for at in places[word]]
            found += [(a, b, index) for a, b, forms in numbers if not matched.isdisjoint(forms)]
        elif matched:
            found += [(spans[a][0], spans[b][1], index) for a, b in _phrases(term, places)]
    return _joined(Hit(*folded.original(start, end), index) for start, end, index in found)


def _matching(term: Term, vocabulary: set[str]) -> set[str]:
    if term.kind == "phrase":
        return set(term.words) if vocabulary.issuperset(term.words) else set()
    if term.kind == "pattern":
        return set(filter(re.compile(translate(term.words[0])).match, vocabulary))
    from rapidfuzz.distance import OSA  # as in Lucene, swapping two letters is one edit

    wanted, edits = term.words[0], term.leeway
    return {word for word in vocabulary if OSA.distance(wanted, word, score_cutoff=edits) <= edits}


def _phrases(term: Term, places: Mapping[str, list[int]]) -> Iterator[tuple[int, int]]:
    """First and last positions. As in Lucene, each word's position less its place in the phrase
    must lie within the slop of every other's."""
    lists = [places[word] for word in term.words]
    leading = lists if term.leeway else lists[:1]
    for least in sorted({at - place for place, own in enumerate(leading) for at in own}):
        chosen: list[int] = []
        for place, own in enumerate(lists):
            index = bisect_left(own, least + place)
            while index < len(own) and own[index] in chosen:
                index += 1
            if index == len(own) or own[index] > least + place + term.leeway:
                break
            chosen.append(own[index])
        else:
            yield from ((at, at) for at in chosen) if term.leeway else [(chosen[0], chosen[-1])]


def _joined(hits: Iterable[Hit]) -> list[Hit]:
    kept: list[Hit] = []
    for hit in sorted(hits):
        if kept and hit.start < kept[-1].end:
            kept[-1] = kept[-1]._replace(end=max(hit.end, kept[-1].end))
        else:
            kept.append(hit)
    return kept


class _Folded:
    """A text after `fold`, which changes lengths, with the way back to its offsets."""

    def __init__(self, text: str) -> None:
        # For each letter that did not fold one to one: its span after folding, then before.
        self._changes = [(0, 0, 0, 0)]
        pieces, at, shift = [], 0, 0
        for start, end in () if text.isascii() else _clusters(text):
            folded = _fold_cluster(text[start:end])
            pieces += [text[at:start].lower(), folded]
            if not len(folded) == end - start == 1:
                self._changes.append((start + shift, start + shift + len(folded), start, end))
                shift += len(folded) - (end - start)
            at = end
        self.text = "".join([*pieces, text[at:].lower()])
        self._starts = [change[0] for change in self._changes]

    def original(self, start: int, end: int) -> tuple[int, int]:
        return self._character(start)[0], self._character(end - 1)[1]

    def _character(self, at: int) -> tuple[int, int]:
        _, after, start, end = self._changes[bisect_right(self._starts, at) - 1]
        return (start, end) if at < after else (end + at - after, end + at - after + 1)


def _clusters(text: str) -> Iterator[tuple[int, int]]:
    """The span of each letter beyond ASCII, with the marks that may be composed with it."""
    for run in _BEYOND_ASCII.finditer(text):
        start = run.start()
        for at in range(start + 1, run.end()):
            if not _joins(text[at]):
                yield start, at
                start = at
        yield start, run.end()


@lru_cache(maxsize=20_000)
def _joins(character: str) -> bool:
    return unicodedata.category(character)[0] == "M" or bool(_JOINING.match(character))
