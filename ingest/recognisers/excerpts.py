"""Chooses the words that a model must read: those near a capital, in each sentence once."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

from ingest.recognisers.interface import Guess

_WORD = re.compile(r"\S{1,120}")  # spaCy's tokenizer is quadratic in a word's length.
_NAME_LIKE = re.compile(r"[^\W\d_a-z]")


class Word(NamedTuple):
    text: str
    start: int  # -1 for a full stop that is put between excerpts
    distance: int  # in words, to the nearest that may be in a name


class Excerpts:
    """`sentences` holds the chosen words of each. A `reach` of None chooses all."""

    def __init__(
        self, text: str, starts: Sequence[int], stop_words: Set[str], reach: int | None
    ) -> None:
        self.sentences: list[list[Word]] = []
        self._text, self._stop_words = text, stop_words
        self._reach = None if text.islower() else reach
        self._shifts: dict[int, list[int]] = {}  # from a word to its place in each repetition
        met: dict[str, tuple[int, list[int]]] = {}
        for start, end in pairwise([0, *starts, len(text)]):
            written = text[start:end].rstrip()
            if written in met:
                first, shifts = met[written]
                shifts.append(start - first)
                continue
            met[written] = start, (shifts := [0])
            if words := self._choose(list(_WORD.finditer(text, start, end))):
                self._shifts.update((word.start, shifts) for word in words)
                if words[-1].text[-1] not in '.!?"':
                    words.append(Word(".", -1, 1))
                self.sentences.append(words)

    def place(
        self, pieces: Iterable[tuple[Word, int, int]], type: str, confidence: float
    ) -> Iterator[Guess]:
        """A name, given as offsets into its words, in the text and wherever that is repeated.

        It is cut where words were left out, and at a line break.
        """
        parts: list[tuple[int, int, list[int]]] = []
        for word, start, end in pieces:
            if word.start < 0:
                continue
            left, shifts = word.start + start, self._shifts[word.start]
            if parts and parts[-1][2] is shifts and not self._text[parts[-1][1] : left].strip(" "):
                left = parts.pop()[0]
            parts.append((left, word.start + end, shifts))
        for left, right, shifts in parts:
            yield from (Guess(left + shift, right + shift, type, confidence) for shift in shifts)

    def _choose(self, found: list[re.Match[str]]) -> list[Word]:
        if (reach := self._reach) is None:
            return [Word(word[0], word.start(), 0) for word in found]
        distances = [reach + 1] * len(found)
        for index, match in enumerate(found):
            word = match[0]
            if word.islower() or not _NAME_LIKE.search(word):
                continue
            if (index == 0 or word == "I") and self._is_function_word(word):
                continue
            for near in range(max(0, index - reach), min(index + reach + 1, len(found))):
                distances[near] = min(distances[near], abs(near - index))
        return [
            Word(word[0], word.start(), distance)
            for word, distance in zip(found, distances, strict=True)
            if distance <= reach
        ]

    def _is_function_word(self, word: str) -> bool:
        is_acronym = len(word) > 1 and word.isupper()  # "US", "WHO"
        return not is_acronym and word.strip('",').lower() in self._stop_words
