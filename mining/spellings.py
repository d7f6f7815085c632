"""Finds names that are spelt alike. Only names that share a block are compared."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import TypeVar

from rapidfuzz.distance import OSA, Indel

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
Words = tuple[str, ...]  # in lower-case ASCII

MAX_BLOCK = 12  # a key that more names share tells nothing about any two

# What the English, French, German and scholarly transliterations write for one sound.
_SOUNDS = {
    **dict.fromkeys(("shch", "tsch", "tch", "sch", "sh", "ch", "z", "ts", "tz"), "s"),
    **dict.fromkeys(("dzh", "dsch", "dj", "zh", "gh"), "g"),
    **dict.fromkeys(("ck", "q", "c"), "k"),
    **dict.fromkeys(("ph", "v"), "f"),
    **{"kh": "h", "th": "t", "dh": "d", "x": "ks"},
}
_SOUND = re.compile("|".join(sorted(_SOUNDS, key=len, reverse=True)))
_DOUBLE = re.compile(r"(.)\1+")
_VOWELS = re.compile(r"[aeiouy]+")
_GERMAN = str.maketrans("wj", "fi")
_NUMERAL = re.compile(r".*\d.*|[ivx]+|jr|sr")


def pairs_in_blocks(keyed: Iterable[tuple[Hashable, int]]) -> set[tuple[int, int]]:
    """The pairs of items that share a key, the lower first. Crowded blocks are skipped."""
    return {
        pair
        for block in group(keyed).values()
        if 1 < len(block) <= MAX_BLOCK
        for pair in combinations(sorted(set(block)), 2)
    }


def group(keyed: Iterable[tuple[K, T]]) -> dict[K, list[T]]:
    groups: dict[K, list[T]] = defaultdict(list)
    for key, item in keyed:
        groups[key].append(item)
    return dict(groups)


def one_slip_apart(names: Sequence[Words]) -> Iterator[tuple[int, int, int]]:
    """Two names and the place of the one word in which they differ, by one edit or one swap.

    Neither word is a number, and one of them has at least four letters.
    """
    frames = group(
        ((words[:at], words[at + 1 :]), (index, at))
        for index, words in enumerate(names)
        for at, word in enumerate(words)
        if 2 < len(word) < 40 and not _NUMERAL.fullmatch(word)
    )
    for frame in (frame for frame in frames.values() if len(frame) > 1):
        at = frame[0][1]
        keyed = ((key, index) for index, _ in frame for key in _deletions(names[index][at]))
        for left, right in pairs_in_blocks(keyed):
            one, other = names[left][at], names[right][at]
            if max(len(one), len(other)) > 3 and OSA.distance(one, other) == 1:
                yield left, right, at


def sounding_alike(names: Sequence[Words]) -> Iterator[tuple[int, int, float]]:
    """Two names with the same consonant sounds, and how alike they are with vowels, 0 to 1."""
    keyed = (
        (key, index)
        for index, words in enumerate(names)
        for key in {"".join(_consonants(word)[reading] for word in words) for reading in (0, 1)}
        if len(key) > 2
    )
    for left, right in pairs_in_blocks(keyed):
        if _numerals(names[left]) == _numerals(names[right]):
            both = ["".join(map(_sounds, names[side])) for side in (left, right)]
            german = [sounds.translate(_GERMAN) for sounds in both]
            yield left, right, max(Indel.normalized_similarity(*pair) for pair in (both, german))


def _deletions(word: str) -> set[str]:
    return {word, *(word[:at] + word[at + 1 :] for at in range(len(word)))}


def _numerals(words: Words) -> list[str]:
    """A first word in letters is none: Xi is a name."""
    return [word for word in words[words[0].isalpha() :] if _NUMERAL.fullmatch(word)]


@lru_cache(maxsize=100_000)
def _sounds(word: str) -> str:
    plain = _DOUBLE.sub(r"\1", _SOUND.sub(lambda found: _SOUNDS[found[0]], word))
    return plain.replace("ou", "u").translate(str.maketrans("yoe", "iua"))


@lru_cache(maxsize=100_000)
def _consonants(word: str) -> tuple[str, str]:
    """Two readings: w and j as in German (Wladimir, Jurij), and as in Arabic (Ywsf, Jamal)."""
    sounds = _sounds(word)
    german = _VOWELS.sub("", sounds.replace("w", "f").replace("j", ""))
    arabic = _VOWELS.sub("", sounds.replace("w", "").replace("j", "g"))
    return _DOUBLE.sub(r"\1", german), _DOUBLE.sub(r"\1", arabic)
