"""Finds known names in prose, and settles where they clash with what was extracted."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, chain, combinations, compress, pairwise
from operator import or_
from typing import NamedTuple

from graph.identity.middle_names import without_middle
from graph.model.documents import RawMention
from graph.model.types import entity_key, organization
from graph.model.types.legal_forms import forms_agree
from graph.search.folding import fold

PARTY = "Party"  # a table's type for people and organisations alike

_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
_WORD = re.compile(rf"[{_UNSPACED}]|(?:[^\W_{_UNSPACED}]+|[\u0300-\u036f]+)++")
_AROUND_WORDS = re.compile(f"({_WORD.pattern})")
_AROUND_PLAIN_WORDS = re.compile("([a-z0-9]+)")
_SPACE = re.compile(r"\s")
_BLOCK = 100_000  # characters
_ENDS_A_NAME = re.compile(r"[;:!?()\[\]|]|\n\s*\n")
_MAX_WORDS = 12
_FIRMS = ("Organization", PARTY)
_NEXT_WORD = re.compile(r",?[ \n]((?:[^\W\d_]{1,2}[./])+[^\W\d_]|[^\W\d_]+|&)")
_FORM_WORDS = 4
_fold = lru_cache(maxsize=100_000)(lambda word: fold(word).strip())


class Known(NamedTuple):
    phrase: str  # what to look for
    type: str
    name: str  # or "" for whatever the text has
    added: bool = False  # by a person, who has seen it, so that it needs no more proof
    watched: bool = False  # on a watch list, so that one word will do


def added_phrases(type: str, name: str) -> set[Known]:
    if not (key := entity_key(type, name)) or not 0 < len(_words(name)) <= _MAX_WORDS:
        return set()
    found = {known.phrase for known in phrases(type, name, key) if known.name} | {name}
    if type in ("Person", "Organization") and _telling(_words(key)):
        found.add(key)
    return {Known(phrase, type, name, True) for phrase in found}


def within_reach(known: Iterable[Known], texts: Iterable[str]) -> list[Known]:
    """Those whose words are all there. A `Matcher` of these finds as much in these texts."""
    present = {word for text in texts for word in _words(text)}
    return [one for one in known if present.issuperset(_words(one.phrase))]


def phrases(type: str, name: str, key: str, watched: bool = False) -> set[Known]:
    """A name is looked for as it is spelt, and in spoken order without titles or legal forms.

    One word alone is too often something else. A firm's is found where its legal form follows.
    """
    if type in ("Date", "Money"):
        return set()
    wanted = {name, key} if type in ("Person", "Organization") else {name}
    core, form = organization.split(name) if type in _FIRMS else ("", "")
    if core:
        wanted.add(core)
    elif type == PARTY:
        wanted.add(entity_key("Person" if "," in name else "Organization", name))
    by_words = {_words(phrase): phrase for phrase in (*sorted(wanted - {name}), name)}
    found = {
        Known(phrase, type, name, watched=watched)
        for words, phrase in by_words.items()
        if _telling(words) and (form or watched or not _is_one_word(words))
    }
    if type in ("Person", PARTY) and (short := without_middle(name)) and short.is_patronymic:
        found.add(Known(short.key, "Person", ""))  # whether that is the same man is for `joins`
    return found


class Matcher:
    def __init__(self, known: Iterable[Known]) -> None:
        self._known: dict[tuple[str, ...], list[Known]] = defaultdict(list)
        for one in sorted(
            known, key=lambda k: (not k.added, not k.name, k.type == PARTY, k.type, k.name, k)
        ):
            self._known[_words(one.phrase)].append(one)
        self._single = {words[0] for words in self._known if len(words) == 1}
        self._pairs = {words[:2] for words in self._known}
        self._beginnings = {words[:n] for words in self._known for n in range(1, len(words))}

    def apply(self, text: str, mentions: Sequence[RawMention]) -> list[RawMention]:
        """The mentions with known names added. A known name's type beats the model's."""
        placed = sorted((m for m in mentions if m.start is not None), key=_span)
        starts = [_span(mention)[0] for mention in placed]
        beaten: set[RawMention] = set()
        renamed: dict[tuple[str, str], Known] = {}
        found, doubtful = [], []
        for start, end, candidates in self._scan(text):
            end, candidates = _with_legal_form(text, start, end, candidates)
            if not candidates:
                continue
            index = bisect_left(starts, end)
            clashes = [m for m in placed[max(0, index - _MAX_WORDS) : index] if _span(m)[1] > start]
            known = candidates[0]
            if not known.added:
                known = next((c for c in candidates for m in clashes if m.type == c.type), known)
            written = text[start:end]
            if not known.name or (not known.added and _are_rivals(candidates)):
                known = known._replace(name=" ".join(written.split()))
            if any(_holds_its_ground(m, known, written, start, end) for m in clashes):
                continue
            mention = RawMention(known.type, known.name, start, end, None, "known")
            if not clashes and not known.added and _may_be_an_ordinary_word(text, start, end):
                doubtful.append(mention)
                continue
            found.append(mention)
            beaten.update(clashes)
            renamed.update({(m.type, m.name): known for m in clashes if _span(m) == (start, end)})
        if not found:
            return list(mentions)
        sure = {mention.name for mention in found}
        found += [mention for mention in doubtful if mention.name in sure]
        for mention in mentions:
            if mention in beaten:
                continue
            # "Smith", which the extractor took for "John Smith", follows him to his new type.
            if mention.origin == "model" and (new := renamed.get((mention.type, mention.name))):
                mention = mention._replace(type=new.type, name=new.name)
            found.append(mention)
        return sorted(found, key=_span)

    def _scan(self, text: str) -> Iterator[tuple[int, int, list[Known]]]:
        """The longest known name at each place, left to right."""
        at = 0
        while self._known and at < len(text):
            # Split, so that no Python runs for the many words that begin no name.
            stop = found.start() if (found := _SPACE.search(text, at + _BLOCK)) else len(text)
            if (block := text[at:stop]).isascii():
                pieces = _AROUND_PLAIN_WORDS.split(block.lower())
                words = pieces[1::2]
            else:
                pieces = _AROUND_WORDS.split(block)
                words = list(map(_fold, pieces[1::2]))
            starts = list(accumulate(map(len, pieces), initial=at))[1::2]
            begun = map(self._pairs.__contains__, pairwise(words))
            whole = map(self._single.__contains__, words)
            for start in compress(starts, map(or_, chain(begun, [True]), whole)):
                if start >= at and (best := self._longest_at(text, start)):
                    at = best[1]
                    yield best
            at = max(at, stop)

    def _longest_at(self, text: str, start: int) -> tuple[int, int, list[Known]] | None:
        words: tuple[str, ...] = ()
        best = None
        for word in _WORD.finditer(text, start):
            words += (_fold(word[0]),)
            candidates = self._known.get(words)
            if candidates and _reads_as(text[start : word.end()], candidates[0]):
                best = (start, word.end(), candidates)
            if words not in self._beginnings:
                break
        return best


def _words(phrase: str) -> tuple[str, ...]:
    if phrase.isascii():  # the same, several times as fast
        return tuple(_AROUND_PLAIN_WORDS.findall(phrase.lower()))
    return tuple(map(_fold, _WORD.findall(phrase)))


def _telling(words: tuple[str, ...]) -> bool:
    """Short numbers and pairs of letters would be found everywhere."""
    joined = "".join(words)
    if not 0 < len(words) <= _MAX_WORDS:
        return False
    return len(joined) >= (6 if joined.isdigit() else 3 if joined.isascii() else 2)


def _is_one_word(words: tuple[str, ...]) -> bool:
    return len(words) == 1 + (words[0] == "the") and words[-1].isalpha()


def _with_legal_form(
    text: str, start: int, end: int, candidates: list[Known]
) -> tuple[int, list[Known]]:
    """The end of the name with any legal form that follows, and those whom that fits."""
    forms = [organization.split(one.name)[1] if one.type in _FIRMS else "" for one in candidates]
    if candidates[0].added or not any(forms):
        return end, candidates
    core, stated = organization.split(written := text[start:end])
    core, at = core or entity_key("Organization", written), end
    for _ in range(_FORM_WORDS):
        word = _NEXT_WORD.match(text, at)
        if not word or (word[1].islower() and word[1] != "plc"):  # "Acme limited its losses"
            break
        if (longer := organization.split(text[start : (at := word.end())]))[0] == core:
            end, stated = at, longer[1]
    pairs = zip(candidates, forms, strict=True)
    if stated:
        return end, [one for one, form in pairs if form and forms_agree(form, stated)]
    return end, [one for one in candidates if one.watched or not _is_one_word(_words(one.phrase))]


def _are_rivals(candidates: Sequence[Known]) -> bool:
    """Whether they are several firms, between which the words do not choose."""
    forms = {organization.split(one.name)[1] for one in candidates if one.type in _FIRMS}
    return not all(forms_agree(*pair) for pair in combinations(forms, 2))


def _reads_as(written: str, known: Known) -> bool:
    """ "will power" is not Will Power, nor is "to Ann. Lee said" Ann Lee."""
    if written.islower() and not any(map(str.isdigit, written)):
        return known.added and known.name.islower()
    if any(
        mark.strip() not in known.name or not mark.strip() for mark in _ENDS_A_NAME.findall(written)
    ):
        return False
    if "," in written and "," not in known.name:
        return False
    stops = re.findall(r"\w{3,}\.\s", written)
    return all(stop.strip().casefold() in known.name.casefold() for stop in stops)


def _holds_its_ground(
    mention: RawMention, known: Known, written: str, start: int, end: int
) -> bool:
    first, last = _span(mention)
    if mention.origin != "model":
        return not (mention.origin == "pattern" and start <= first and last <= end)
    if (first, last) == (start, end):
        # Firms and ships are named after places: NEW YORK INC.
        is_place = mention.type == "Location" and known.type not in ("Person", "Location")
        is_asked = known.added or (known.watched and known.phrase == known.name)
        if is_place and not (is_asked or organization.split(written)[0]):
            return True
        is_short_for_another = len(_words(mention.name)) > len(_words(known.name)) and _words(
            mention.name
        ) != _words(written)
        return is_short_for_another or (
            known.type == PARTY and mention.type in ("Person", "Organization")
        )
    return first <= start and end <= last  # Washington, in the Washington Post


def _may_be_an_ordinary_word(text: str, start: int, end: int) -> bool:
    """One word, whose capital may come from starting a sentence or standing in a headline."""
    word = text[start:end]
    if not word.isalpha() or word.lower() == word.upper():
        return False
    before, after = text[max(0, start - 40) : start], text[end : end + 2]
    follows_a_small_word = re.search(r"(?<!\w)(\w+),?[ \n]$", before)
    if not follows_a_small_word or not follows_a_small_word[1].islower():
        return True
    return after[:1] == " " and after[1:].isupper()


def _span(mention: RawMention) -> tuple[int, int]:
    return (
        (-1, -1) if mention.start is None or mention.end is None else (mention.start, mention.end)
    )
