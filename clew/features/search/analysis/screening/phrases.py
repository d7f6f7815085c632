"""Finds the words in a text that may be a listed name. The matcher then says whether they are.

A *run* is capitalised words in a row, with the small words that names hold. Each different run is
looked at once, so the time grows with the text and hardly with the list.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations, pairwise, permutations
from typing import NamedTuple

from graph.model.english.organizations import LEGAL_FORMS
from graph.model.english.people import GENERATIONS, PARTICLES, ROLES
from graph.model.english.words import SENTENCE_OPENERS, SMALL_WORDS
from graph.model.types.folding import fold
from graph.names.parsing import Name
from graph.names.words import romanise, rough_sounds, sound
from graph.search.folding import words

_SMALL = (SMALL_WORDS | PARTICLES) - {"to", "in", "on", "ten"}
_LEADING = ROLES | {word.lower() for word in SENTENCE_OPENERS}
_ENDINGS = GENERATIONS | LEGAL_FORMS
_MOST_WORDS = 10
_FEW = 40  # listed names
_CONTEXT = 60  # characters on either side

_UNSPACED = "\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff"
_CAPITAL = rf"[^\W\d_a-zß-öø-ÿа-џά-ώ{_UNSPACED}]"  # or a letter of a script that has no case
_REST = rf"[^\W\d_{_UNSPACED}]*+(?:['’](?!s\b)[^\W\d_]++)*+"
_SPACE = r"(?:[^\S\n]{1,3}+|[^\S\n]*+\n[^\S\n]{0,8}+)"
_GAP = rf"(?:\.?,?{_SPACE}|[.\-‐‑&/]|-\n)"
_TOKEN = rf"(?:[dl]['’])?{_CAPITAL}{_REST}"
_LINKS = rf"(?:(?:{'|'.join(sorted(_SMALL))})(?:{_SPACE}|-)){{0,3}}"
_NICKNAME = rf"(?:{_SPACE}[\"“(]{_TOKEN}[\"”)])?"
_RUN = re.compile(
    rf"(?={_CAPITAL})(?<![^\W\d]){_TOKEN}"
    rf"(?:{_NICKNAME}{_GAP}{_LINKS}(?:{_TOKEN}|\d{{1,6}}\b)|-[a-z]++)*+"
)
_WORD = re.compile(r"\b(?:[A-Z]\.){1,3}[A-Z]\b|[^\W_]+(?:['’][^\W\d_]+)*")
_ABBREVIATED = 3  # letters, at most, before a full stop that may end no sentence


class Phrase(NamedTuple):
    start: int
    end: int
    # The words of its run that stand next to it, and so may be more of the same name.
    left: str = ""
    right: str = ""


class Found(NamedTuple):
    document: int
    start: int
    end: int
    left: str = ""
    right: str = ""
    before: str = ""  # some of the text on either side
    after: str = ""


@lru_cache(maxsize=200_000)
def _key(word: str) -> str:
    """What the usual transliterations of a word share."""
    return word if word.isdigit() else sound(romanise(fold(word)).replace(" ", ""))


def telling_words(name: Name) -> list[str]:
    """Without particles, small words and a person's initials."""
    return [word for word in name.core if word[1:] or word.isdigit() or not name.personal]


class Scanner:
    """Keeps what it has found in `found`, by the words as written, and counts all words."""

    def __init__(self, names: Iterable[tuple[str, Name]]) -> None:
        """The listed names, each as it is written and as it is parsed."""
        self.found: dict[str, list[Found]] = defaultdict(list)
        self.usage: Counter[str] = Counter()  # of words, in the case in which they are written
        self._known: Counter[str] = Counter()  # how many names have each key
        self._by_type: dict[str, set[str]] = defaultdict(set)
        self._joined: set[str] = set()  # each name without its spaces
        self._single: set[str] = set()
        self._pairs: set[tuple[str, str]] = set()
        self._lower: set[tuple[str, str]] = set()
        self._runs: dict[str, list[Phrase]] = {}
        self._is_foreign = False  # whether any name is in a script that has other keys
        unspaced = set()
        for name, parsed in names:
            telling = telling_words(parsed)[:_MOST_WORDS]
            keys = list(map(_key, telling))
            self._known.update(keys)
            self._by_type[parsed.type].update(keys)
            self._joined.add("".join(telling))
            self._pairs.update(permutations(keys, 2))
            self._is_foreign |= parsed.is_vowelless
            if len(keys) == 1:
                self._single.add(_rough(keys[0]))
            elif parsed.personal and len(keys) < 5:
                self._lower.update(permutations(telling, 2))
            if not name.isascii() and name[1:] and re.search(f"[{_UNSPACED}]", name):
                unspaced.add(name.replace(" ", ""))
        longest_first = sorted(unspaced, key=lambda name: -len(name))
        self._unspaced = re.compile("|".join(map(re.escape, longest_first))) if unspaced else None

    def may_hold(self, name: str, type: str | None = None) -> bool:
        """Whether a whole name has a word of a listed one, of this type or of any."""
        own = _WORD.findall(name)
        known = self._by_type[type] if type else self._known.keys()
        if self._is_foreign or not name.isascii() or not known.isdisjoint(map(_key, own)):
            return True
        own = [word for word in own if not _is_form(word)]
        return self._is_one_word(own)

    def scan(self, document: int, text: str) -> None:
        for run in _RUN.finditer(text):
            if (phrases := self._runs.get(written := run[0])) is None:
                phrases = self._runs[written] = list(self._phrases(written))
            for start, end, left, right in phrases:
                self._note(document, text, run.start() + start, run.start() + end, left, right)
        self.usage.update(text.split())
        for pair in self._lower and self._lower.intersection(pairwise(words(text))):
            for found in re.finditer(r"\b{}(?:\s{{1,3}}|[._-]){}\b".format(*pair), text):
                self._note(document, text, *found.span())
        if self._unspaced and not text.isascii():
            for found in self._unspaced.finditer(text):
                self._note(document, text, *found.span())

    def _note(
        self, document: int, text: str, start: int, end: int, left: str = "", right: str = ""
    ) -> None:
        before, after = text[max(0, start - _CONTEXT) : start], text[end : end + _CONTEXT]
        written = " ".join(text[start:end].split())
        self.found[written].append(Found(document, start, end, left, right, before, after))

    def _is_one_word(self, own: list[str]) -> bool:
        """Whether these words are a listed name that is one word, or one that they run together."""
        if len(own) == 1 and _rough(_key(own[0])) in self._single:
            return True
        return "".join(own).lower() in self._joined

    def _is_promising(self, own: list[str]) -> bool:
        """Whether two words are of one listed name, or one of two is of only a few."""
        keys = [_key(word) for word in own if word[1:] and not _is_form(word)]
        if len(keys) > 2:
            unknown = sum(key not in self._known for key in keys)
            if unknown < 3 and not self._pairs.isdisjoint(combinations(keys, 2)):
                return True
        elif any(0 < self._known.get(key, 0) <= _FEW for key in keys):
            return True
        joined = "".join(own)
        return joined.lower() in self._joined or self._is_foreign or not joined.isascii()

    def _phrases(self, run: str) -> Iterator[Phrase]:
        if run.isalpha():
            if self._is_one_word([run]):
                yield Phrase(0, len(run))
            return
        parts = _parts(run, list(_WORD.finditer(run)))
        for part in parts:
            yield from self._within(run, part)
        for first, second in pairwise(parts):  # "Lee, Ann", and perhaps more words after it
            if len(first) < 4 and "," in run[first[-1].end() : second[0].start()]:
                # An abbreviation before it may have ended a sentence.
                start = next((one for one in first if run[one.end()] != "."), first[0])
                for end in second[:3]:
                    if (_key(first[-1][0]), _key(end[0])) not in self._pairs:
                        break
                    yield Phrase(start.start(), end.end(), "", _rest(run, end, second))

    def _within(self, run: str, tokens: list[re.Match[str]]) -> Iterator[Phrase]:
        """The whole if it has a listed word, and any stretch whose ends are of one listed name."""
        texts = [token[0] for token in tokens]
        own = [at for at, text in enumerate(texts) if text not in _SMALL]
        keys = list(map(_key, texts))
        windows = {(at, at) for at in own if self._is_one_word(texts[at : at + 1])}
        for index, first in enumerate(own):
            if keys[first] in self._known:
                for last in own[index + 1 : index + _MOST_WORDS]:
                    if (keys[first], keys[last]) in self._pairs:
                        windows.add((first, last))
        # Where one word is mistyped or a nickname, only the ends of the run show the name's.
        cuts = [at for at in own if at and (texts[at - 1] in _SMALL or _leads(texts[at - 1]))]
        ends = [*(at for at in own[:-1] if texts[at + 1] in _SMALL), *own[-1:]]
        for first in {*own[:1], *cuts, *own[-2:-1]}:
            for last in () if _leads(texts[first]) else ends:
                if 0 < last - first < _MOST_WORDS and self._is_promising(texts[first : last + 1]):
                    windows.add((first, last))
        for first, last in sorted(windows):
            while last + 1 < len(texts) and _is_ending(texts[last + 1]):
                last += 1
            start, end = tokens[first].start(), tokens[last].end()
            left = run[tokens[0].start() : start].strip()
            yield Phrase(start, end, left, _rest(run, tokens[last], tokens))


def _rest(run: str, token: re.Match[str], tokens: list[re.Match[str]]) -> str:
    return run[token.end() : tokens[-1].end()].strip()


@lru_cache(maxsize=200_000)
def _rough(key: str) -> str:
    """A long word is known without its exact vowels."""
    return rough_sounds(key)[0] if len(key) > 6 else key


def _is_ending(word: str) -> bool:
    """A generation or a legal form, which tells names apart and so is never cut off."""
    return word.lower().replace(".", "") in _ENDINGS


def _leads(word: str) -> bool:
    return word.lower() in _LEADING


def _is_form(word: str) -> bool:
    return word.lower() in _SMALL or _is_ending(word)


def _parts(run: str, tokens: list[re.Match[str]]) -> list[list[re.Match[str]]]:
    """A run's words, parted at commas and at the ends of sentences."""
    if "," not in run and "." not in run:
        return [tokens] if tokens else []
    parts = [tokens[:1]]
    for earlier, token in pairwise(tokens):
        gap = run[earlier.end() : token.start()]
        is_stop = "." in gap and len(gap) > 1 and len(earlier[0].replace(".", "")) > _ABBREVIATED
        if is_stop or ("," in gap and not _is_ending(token[0])):
            parts.append([])
        parts[-1].append(token)
    return parts
