"""Finds the names that are alike among many, without comparing each with each.

A name is *filed* under every pair of its words: one as it sounds, the other as it sounds or with
any one letter left out. It *asks* only for the pair of its two rarest words. Every word of the
shorter of two matching names is in the longer, so the shorter finds it. Further keys cover other
spacing, initials, and scripts without vowels. Keys are 64-bit hashes, and are met by sorting.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import chain, permutations
from typing import NamedTuple

import numpy as np
import pandas as pd

from graph.model.gc import seldom_collecting
from graph.names.comparison import MATCH, UNLIKE, Match, compare_parsed, may_match
from graph.names.parsing import FILLERS, GENERIC, PERSONAL_FILLERS, Name, parse
from graph.names.rarity import Rarity
from graph.names.variants import VARIANTS
from graph.names.words import consonants, ends, formal_names, rough_sounds, sound, without_digits

_FILED = 5  # of a name's words, the rarest
_LETTERS = 16  # of a word, in which a slip is found
_ROW_BITS = 24  # a key's lowest bits hold the row of its name, so one sort orders both
_ROWS = np.uint64((1 << _ROW_BITS) - 1)
_ODD = np.uint64(0x9E3779B97F4A7C15)
_POWERS = np.cumprod(np.full(_LETTERS + 1, _ODD))
_CROWD_IN_PAIRS = 24  # a key that more names share tells nothing about any two of them
_CROWD_IN_SEARCH = 2_000

Found = tuple[int, int, Match]


class _Hashes(NamedTuple):
    """Some hashes for each word, in the order of the words."""

    words: np.ndarray
    values: np.ndarray

    @classmethod
    def of(cls, table: np.ndarray) -> "_Hashes":
        """From a row for each word, in which 0 is no hash."""
        table = np.sort(table, axis=1)
        kept = table != 0
        kept[:, 1:] &= table[:, 1:] != table[:, :-1]
        return cls(np.nonzero(kept)[0], table[kept])

    def where(self, kept: np.ndarray) -> "_Hashes":
        return _Hashes(self.words[kept], self.values[kept])

    def spread(self, words: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each hash of each of these words, after the place of its word."""
        counts = np.bincount(self.words, minlength=words.max(initial=0) + 1)
        places, at = _ranges((np.cumsum(counts) - counts)[words], counts[words])
        return places, self.values[at]


class _Keys(NamedTuple):
    """Sorted. Each holds a hash and the row of a name."""

    filed: np.ndarray
    asked: np.ndarray


class NameIndex:
    """Names, each with its entity type. Which words are rare is learnt from them."""

    def __init__(self, names: Sequence[str], types: Sequence[str]) -> None:
        if len(names) >> _ROW_BITS:
            raise ValueError(f"At most {1 << _ROW_BITS:,} names can be matched at once.")
        with seldom_collecting():
            self.names = [parse(*one) for one in zip(names, types, strict=True)]
            counts = Counter(chain.from_iterable(name.words for name in self.names))
            self.rarity = Rarity(counts)
            vocabulary = sorted(counts, key=counts.__getitem__) or [""]
            self._sounds, self._variants = _hash_words(vocabulary)
            self._words, initialled = _rarest_words(self.names, vocabulary)
            self._sizes = (self._words >= 0).sum(axis=1)
            rare = sum(not self.rarity.is_established(word) for word in vocabulary)
            is_rare = (self._sizes > 1) & (self._words[:, 1] < rare)
            self._whole = _key_whole_names(self.names, initialled & (self._sizes == 1), is_rare)
            self._vowelless = np.array([name.is_vowelless for name in self.names], dtype=bool)

    def search(
        self, names: Sequence[str], types: Sequence[str], *, least: float = MATCH
    ) -> list[Found]:
        """(row of `names`, row of the index, match), by the first row and then the best first.

        A name that is only a part of another, such as a bare surname, is not looked for.
        """
        other = NameIndex(names, types)
        mine, theirs = self._keys_for(other), other._keys_for(self)
        asked = other._meet(self, theirs.asked, mine.filed, _CROWD_IN_SEARCH)
        answered = self._meet(other, mine.asked, theirs.filed, _CROWD_IN_SEARCH)
        rows = np.r_[asked[0], answered[1]], np.r_[asked[1], answered[0]]
        found = _verify(other.names, self.names, rows, self.rarity, least)
        return sorted(found, key=lambda one: (one[0], -one[2].score, one[1]))

    def holding(self, word: str, type: str) -> list[tuple[int, Match]]:
        """The rows of the names that have this word or one like it, the best first."""
        asked = NameIndex([word], [type])
        alike = self._variants.words[_are_among(self._variants.values, asked._variants.values)]
        rows = np.flatnonzero(np.isin(self._words, alike).any(axis=1))[:_CROWD_IN_SEARCH]
        found = _verify(asked.names, self.names, (0 * rows, rows), self.rarity, 0.01)
        kept = [(row, match) for _, row, match in found if match.partial == "left"]
        return sorted(kept, key=lambda one: -one[1].score)

    def pairs(self, *, least: float = MATCH) -> list[Found]:
        """The names of the index that match each other, the lower row first."""
        values = self._variants.values
        is_shared = pd.Series(values).duplicated(keep=False).to_numpy()
        keys = self._keys(self._sounds, is_shared | _are_among(values, self._sounds.values))
        # Most keys are one name's alone, and are quickly told by their neighbours.
        repeats = (keys.filed[1:] ^ keys.filed[:-1]) <= _ROWS
        filed = keys.filed[(np.r_[repeats, False] | np.r_[False, repeats])[: len(keys.filed)]]
        left, right = self._meet(self, keys.asked, filed, _CROWD_IN_PAIRS)
        rows = np.minimum(left, right)[left != right], np.maximum(left, right)[left != right]
        return _verify(self.names, self.names, rows, self.rarity, least)

    def _keys_for(self, other: "NameIndex") -> _Keys:
        sounds = self._sounds.where(_are_among(self._sounds.values, other._sounds.values))
        return self._keys(sounds, _are_among(self._variants.values, other._variants.values))

    def _keys(self, sounds: _Hashes, useful: np.ndarray) -> _Keys:
        """Only of the variants that another word has too, which are few."""
        variants, words = self._variants.where(useful), self._words
        lone = np.flatnonzero(self._sizes == 1)
        places, hashes = variants.spread(words[lone, 0])
        asked, filed = [_pack(hashes, lone[places])], [self._whole.filed]
        for anchor, varied in permutations(range(_FILED), 2):
            if len(rows := np.flatnonzero(self._sizes > max(anchor, varied))):
                first, anchors = sounds.spread(words[rows, anchor])
                second, hashes = variants.spread(words[rows[first], varied])
                keys = _pack(_mix(anchors)[second] + hashes, rows[first][second])
                (asked if max(anchor, varied) < 2 else filed).append(keys)
        return _Keys(_sorted(asked + filed), _sorted([*asked, self._whole.asked]))

    def _meet(
        self, other: "NameIndex", asked: np.ndarray, filed: np.ndarray, crowd: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """The rows of these names, and of the other's names that they find."""
        met = [_join(asked, filed, crowd)]
        if self._vowelless.any():
            asked = self._by_consonants[self._vowelless[_row(self._by_consonants)]]
            met.append(_join(asked, other._by_consonants, crowd))
        left, right = map(np.concatenate, zip(*met, strict=True))
        return left, right

    @cached_property
    def _by_consonants(self) -> np.ndarray:
        """The consonants of the whole name, and of its first and last words either way round."""
        rows, keys = np.arange(len(self.names)), []
        cores = [name.core or ("",) for name in self.names]
        wholes = ["".join(name.words) for name in self.names]
        ends = [[core[a] + core[b] for core in cores] for a, b in ((0, -1), (-1, 0))]
        for texts in (wholes, *ends) if cores else ():
            for reading in consonants("\n".join(texts)):
                lines = reading.split("\n")
                keys.append(_pack(_hash(lines), rows)[[len(line) > 2 for line in lines]])
        return _sorted(keys)


def _verify(
    left: list[Name],
    right: list[Name],
    rows: tuple[np.ndarray, np.ndarray],
    rarity: Rarity,
    least: float,
) -> list[Found]:
    pairs = _sorted([(rows[0].astype(np.uint64) << np.uint64(_ROW_BITS)) | rows[1].astype("u8")])
    both = zip((pairs >> np.uint64(_ROW_BITS)).tolist(), _row(pairs).tolist(), strict=True)
    with seldom_collecting():
        likely = [(i, j) for i, j in both if least <= UNLIKE or may_match(left[i], right[j])]
        compared = ((i, j, compare_parsed(left[i], right[j], rarity, least)) for i, j in likely)
        return [one for one in compared if one[2].score >= least]


def _key_whole_names(names: list[Name], is_short: np.ndarray, is_rare: np.ndarray) -> _Keys:
    """All the letters, however they are spaced, and a person's initial with the surname.

    A name with two rare words may have a slip in each, so it also asks for how they begin.
    """
    wholes = "\n".join("".join(name.words) for name in names)
    whole = _pack(_hash(sound(wholes).split("\n")[: len(names)]), np.arange(len(names)))
    people = [row for row, name in enumerate(names) if name.personal and len(name.words) > 1]
    hashes = _hash([_initial_and_surname(names[row].words) for row in people])
    by_initial = _pack(hashes, np.array(people, dtype=int))
    starts = (name.words and name.words[0][:3] + " " + name.words[-1][:3] for name in names)
    by_starts = _pack(_hash(starts), np.arange(len(names)))
    asked = np.r_[whole, by_initial[is_short[people]], by_starts[is_rare]]
    return _Keys(np.r_[whole, by_initial, by_starts], asked)


def _initial_and_surname(words: tuple[str, ...]) -> str:
    is_reversed = len(words[-1]) == 1 < len(words[0])  # Putin V. V.
    return words[1][0] + words[0] if is_reversed else words[0][0] + words[-1]


def _rarest_words(names: list[Name], vocabulary: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """A row of words for each name, the rarest first and then -1, and whether it has initials."""
    numbers = {word: at for at, word in enumerate(vocabulary)}
    sizes = np.fromiter((len(name.words) for name in names), int, len(names))
    rows = np.repeat(np.arange(len(names)), sizes)
    every = chain.from_iterable(name.words for name in names)
    words = np.fromiter(map(numbers.__getitem__, every), int, len(rows))
    personal = np.fromiter((name.personal for name in names), bool, len(names))[rows]

    def among(wanted: Iterable[str]) -> np.ndarray:
        return np.isin(words, [numbers[word] for word in wanted if word in numbers])

    is_initial = personal & among("abcdefghijklmnopqrstuvwxyz")
    is_filler = np.where(personal, among(PERSONAL_FILLERS), among(FILLERS | GENERIC))
    kept = ~is_initial & (~is_filler | (personal & np.r_[rows[1:] != rows[:-1], True]))
    ordered = np.sort(rows[kept] * len(vocabulary) + words[kept])
    row, word = np.divmod(ordered, len(vocabulary))
    slot = np.arange(len(row)) - np.searchsorted(row, row)
    table = np.full((len(names), _FILED), -1)
    table[row[slot < _FILED], slot[slot < _FILED]] = word[slot < _FILED]
    return table, np.bincount(rows[is_initial], minlength=len(names)) > 0


def _hash_words(words: list[str]) -> tuple[_Hashes, _Hashes]:
    """How each word sounds. Then that, its slips, and the names that it is a nickname for."""
    words = [word if word.isalpha() else without_digits(word) for word in words]
    sounded = sound("\n".join(words))
    spelt = sounded.split("\n")
    is_short = np.array([len(word) < 3 for word in words])
    as_spelt = _hash(spelt)
    listed = np.zeros(len(words), np.uint64)
    places = [at for at, word in enumerate(words) if word in VARIANTS]
    listed[places] = _hash(f"={VARIANTS[words[at]]}" for at in places)
    rough = [np.where(is_short, as_spelt, _hash(one.split("\n"))) for one in rough_sounds(sounded)]
    sounds = np.column_stack([*rough, listed])
    # What two slips leave of a long word, and another first letter of a short one.
    frames = [ends(w) if len(w) > 6 else f"?{w[1:]}" if 1 < len(w) < 4 else "" for w in words]
    framed = _hash(frames) * np.array(list(map(bool, frames)))
    plain = _Hashes.of(np.column_stack([sounds, framed, _slips(words), _slips(spelt)]))
    formal = formal_names()
    called = [(at, name) for at, word in enumerate(words) for name in formal.get(word, ())]
    owners = np.r_[plain.words, np.array([at for at, _ in called], dtype=int)]
    values = np.r_[plain.values, _slips([name for _, name in called])[:, 0]]
    return _Hashes.of(sounds), _Hashes(owners, values).where(np.argsort(owners, kind="stable"))


def _slips(words: list[str]) -> np.ndarray:
    """A row for each word: its hash, then its hash without each letter in turn, or 0."""
    width = min(_LETTERS, max(map(len, words), default=1)) or 1
    letters = np.array(words, dtype=f"S{width}").view(np.uint8).reshape(-1, width)
    letters = np.ascontiguousarray(letters.T)  # a row for each place, which is faster to walk
    is_letter = letters > ord("9")
    can_slip = (is_letter.sum(axis=0) > 3) & (is_letter == (letters > 0)).all(axis=0)
    hashes = np.zeros((width + 1, len(words)), np.uint64)
    after = _POWERS[:width] @ letters  # of the letters to come, each one place earlier
    for at, letter in enumerate(letters):
        after -= letter * _POWERS[at]
        hashes[at + 1] = (hashes[0] + after) * (is_letter[at] & can_slip)
        hashes[0] += letter * _POWERS[at + 1]
    return hashes.T


def _are_among(hashes: np.ndarray, others: np.ndarray) -> np.ndarray:
    return pd.Series(hashes).isin(others).to_numpy()


def _hash(texts: Iterable[Hashable]) -> np.ndarray:
    return np.fromiter(map(hash, texts), np.int64).view(np.uint64)


def _mix(hashes: np.ndarray) -> np.ndarray:
    return (hashes ^ (hashes >> np.uint64(31))) * _ODD


def _pack(hashes: np.ndarray, rows: np.ndarray) -> np.ndarray:
    return (hashes & ~_ROWS) | rows.astype(np.uint64)


def _row(keys: np.ndarray) -> np.ndarray:
    return (keys & _ROWS).astype(np.int64)


def _sorted(pieces: list[np.ndarray]) -> np.ndarray:
    """Each once."""
    keys = np.concatenate([np.empty(0, np.uint64), *pieces])
    keys.sort()
    return keys[np.r_[True, keys[1:] != keys[:-1]][: len(keys)]]


def _join(asked: np.ndarray, filed: np.ndarray, crowd: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows on both sides of each key that they share."""
    starts = np.searchsorted(filed, asked & ~_ROWS)
    counts = np.searchsorted(filed, asked | _ROWS, side="right") - starts
    places, at = _ranges(starts, np.where(counts > crowd, 0, counts))
    return _row(asked[places]), _row(filed[at])


def _ranges(starts: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For every number in each range: which range it is in, and the number."""
    places = np.repeat(np.arange(len(counts)), counts)
    return places, np.arange(len(places)) + (starts - np.cumsum(counts) + counts)[places]
