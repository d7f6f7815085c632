"""Finds where in a text a search hits, by the same rules as the index."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fnmatch import translate
from functools import cached_property, lru_cache
from itertools import filterfalse
from typing import NamedTuple

from graph.model.structure import Span, Stretch
from graph.search.folding import fold, other_readings, words
from graph.search.lucene import MAX_TERMS, Term
from graph.search.numbers import place_numbers

_LETTER = "0-9a-z\x80-\U0010ffff"
_WORD = re.compile(f"[{_LETTER}]+")
_JOINING = re.compile("[\u1160-\u11ff\uff9e\uff9f]")  # Korean jamo and half-width voicing marks
_FEW = 20  # words or phrases, for which a scan each is quicker than looking at every word
_fold_cluster = lru_cache(maxsize=20_000)(fold)
_compile = lru_cache(maxsize=MAX_TERMS)(re.compile)  # `re` keeps fewer than a search may have


class Hit(NamedTuple):
    start: int  # in code points of the text as given
    end: int
    term: int


def find_hits(text: str, terms: Sequence[Term], zones: Sequence[Stretch] = ()) -> list[Hit]:
    """In order, and never overlapping. A phrase is one hit; words that are near are one each."""
    return join_hits(Haystack(text, zones).find(terms)) if terms else []


class Haystack:
    """A text that is folded once for any number of searches."""

    def __init__(self, text: str, zones: Sequence[Stretch] = ()) -> None:
        self._folded = folded = _Folded(text)
        moved = [Stretch(folded.offset(a), folded.offset(b), zone) for a, b, zone in zones]
        self._readings = [
            _Reading(one) for one in (folded.text, *other_readings(folded.text, moved))
        ]
        self.nbytes = 3 * len(folded.text) * len(self._readings)  # roughly, with their words

    def find(self, terms: Sequence[Term]) -> list[Hit]:
        """In order. They may overlap, and a phrase holds whatever interrupts it."""
        found = {
            (start, end, index)
            for reading in self._readings
            for index, term in enumerate(terms)
            if len(terms) <= _FEW or reading.may_hold(term)
            for start, end in reading.find(term)
        }
        return [Hit(*self._folded.original(start, end), term) for start, end, term in sorted(found)]


class _Reading:
    def __init__(self, folded: str) -> None:
        self._text = folded

    @cached_property
    def _vocabulary(self) -> set[str]:
        return set(words(self._text))

    @cached_property
    def _numbers(self) -> dict[str, list[Span]]:
        """Where each unbroken form of a number is written in groups."""
        places = defaultdict(list)
        for start, end, forms in place_numbers(self._text):
            for form in forms:
                places[form].append((start, end))
        return dict(places)

    @cached_property
    def _figures(self) -> set[str]:
        return set(filter(str.isdigit, self._vocabulary))

    @cached_property
    def _not_latin(self) -> set[str]:
        return set() if self._text.isascii() else set(filterfalse(str.isascii, self._vocabulary))

    def _words_for(self, term: Term) -> set[str]:
        """Those of the text's words that are worth trying."""
        if term.kind == "letters" and not term.words[0].isascii():
            return self._not_latin
        return self._figures if term.kind == "digits" else self._vocabulary

    def may_hold(self, term: Term) -> bool:
        exact = term.kind == "phrase" and not term.words[0].isdigit()
        return not exact or self._vocabulary.issuperset(term.words)

    def find(self, term: Term) -> Iterator[Span]:
        if term.kind != "phrase":
            yield from self._any_of(_spellings(term, self._words_for(term)))
        elif term.leeway and len(term.words) > 1:
            yield from self._near(term)
        else:
            yield from self._phrase(term.words)
        if len(term.words) == 1 and _may_be_number(term):
            for form in _spellings(term, self._numbers):
                yield from self._numbers[form]

    def _phrase(self, wanted: Sequence[str]) -> Iterator[Span]:
        # With the look-behind after the first word, `re` skips to that word as to a plain string.
        first, *rest = map(re.escape, wanted)
        parts = f"[^{_LETTER}]++".join([f"{first}(?<![{_LETTER}]{first})", *rest])
        if wanted[0] in self._text:
            yield from (one.span() for one in re.finditer(f"{parts}(?![{_LETTER}])", self._text))

    def _any_of(self, wanted: Collection[str]) -> list[Span]:
        if len(wanted) <= _FEW:
            return sorted(span for word in wanted for span in self._phrase([word]))
        return [word.span() for word in _WORD.finditer(self._text) if word[0] in wanted]

    def _near(self, term: Term) -> Iterator[Span]:
        places: dict[str, list[int]] = {word: [] for word in term.words}
        spans, position, at = {}, 0, 0
        for start, end in self._any_of(places):
            position, at = position + len(words(self._text[at:start])), start
            places[self._text[start:end]].append(position)
            spans[position] = start, end
        return (spans[position] for position in _near_positions(term, places))


def _may_be_number(term: Term) -> bool:
    if term.kind in ("letters", "digits"):
        return term.kind == "digits"
    letters = sum(not (one.isdigit() or one in "*?") for one in term.words[0])
    return letters <= (term.leeway if term.kind == "fuzzy" else 0)


def _spellings(term: Term, vocabulary: Collection[str]) -> set[str]:
    """The words that a term of one word stands for."""
    wanted, edits = term.words[0], term.leeway
    if term.kind == "phrase":
        return {wanted} if wanted in vocabulary else set()
    if term.kind == "pattern":
        return set(filter(re.compile(translate(wanted)).match, vocabulary))
    if term.kind != "fuzzy":
        return set(filter(_compile(wanted).fullmatch, vocabulary)) if vocabulary else set()
    from rapidfuzz.distance import OSA  # as in Lucene, swapping two letters is one edit

    return {word for word in vocabulary if OSA.distance(wanted, word, score_cutoff=edits) <= edits}


def _near_positions(term: Term, places: Mapping[str, list[int]]) -> Iterator[int]:
    """As in Lucene, each word's position less its place in the phrase must lie within the slop of
    every other's."""
    lists = [places[word] for word in term.words]
    for least in sorted({at - place for place, own in enumerate(lists) for at in own}):
        chosen: list[int] = []
        for place, own in enumerate(lists):
            index = bisect_left(own, least + place)
            while index < len(own) and own[index] in chosen:
                index += 1
            if index == len(own) or own[index] > least + place + term.leeway:
                break
            chosen.append(own[index])
        else:
            yield from chosen


def join_hits(hits: Iterable[Hit]) -> list[Hit]:
    """Those that overlap become one."""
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
        letters = set() if text.isascii() else set(text)
        plain = {
            ord(letter): folded
            for letter in letters
            if not _joins(letter) and len(folded := _fold_cluster(letter)) == 1
        }
        simple = text.translate(plain) if letters else text.lower()
        pieces, at, shift = [], 0, 0
        for start, end in _clusters(text, {one for one in letters if ord(one) not in plain}):
            folded = _fold_cluster(text[start:end])
            pieces += [simple[at:start], folded]
            self._changes.append((start + shift, start + shift + len(folded), start, end))
            shift += len(folded) - (end - start)
            at = end
        self.text = "".join([*pieces, simple[at:]])
        self._starts = [change[0] for change in self._changes]

    def offset(self, original: int) -> int:
        index = bisect_right(self._changes, original, key=lambda change: change[3]) - 1
        _, after, _, end = self._changes[index]
        return after + original - end

    def original(self, start: int, end: int) -> tuple[int, int]:
        return self._character(start)[0], self._character(end - 1)[1]

    def _character(self, at: int) -> tuple[int, int]:
        _, after, start, end = self._changes[bisect_right(self._starts, at) - 1]
        return (start, end) if at < after else (end + at - after, end + at - after + 1)


def _clusters(text: str, letters: set[str]) -> Iterator[Span]:
    """The span of each of these letters, none of them ASCII. Marks go with the letter before."""
    for run in re.finditer(f"[{''.join(letters)}]+", text) if letters else ():
        start = run.start() - (run.start() > 0 and _joins(run[0][0]))
        for at in range(start + 1, run.end()):
            if not _joins(text[at]):
                yield start, at
                start = at
        yield start, run.end()


@lru_cache(maxsize=20_000)
def _joins(character: str) -> bool:
    return unicodedata.category(character)[0] == "M" or bool(_JOINING.match(character))
