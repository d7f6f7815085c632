"""Names that are written alike: slips, transliterations, nicknames, and one name of two types."""

import unicodedata
from collections.abc import Iterator, Sequence

from rapidfuzz.distance import Indel

from clew.core.suggestions.suggestion import Likeness
from clew.core.suggestions.vocabulary import PEOPLE, Name
from graph.model.english.people import nicknames
from graph.model.wordlists import word_set
from mining.spellings import group, one_slip_apart, pairs_in_blocks, sounding_alike

_CONFUSED = word_set("Person Organization Location Party")


def written_alike(names: Sequence[Name]) -> Iterator[Likeness]:
    yield from _same_letters(names)
    yield from _nicknamed(names)
    words = [name.words for name in names]
    for left, right, at in one_slip_apart(words):
        if likeness := _slip(names[left], names[right], at):
            yield likeness
    for left, right, similarity in sounding_alike(words):
        if likeness := _transliteration(names[left], names[right], similarity):
            yield likeness


def _same_letters(names: Sequence[Name]) -> Iterator[Likeness]:
    for left, right in pairs_in_blocks(("".join(n.words), at) for at, n in enumerate(names)):
        one, other = names[left], names[right]
        if one.type != other.type:
            reason = f"The same name is listed as {one.type} and as {other.type}."
            score = 0.7 if one.words == other.words and _comparable(one, other) else 0.5
            yield Likeness(one.spelling, other.spelling, "type", reason, score)
        elif _script(one) == _script(other) and not any(map(str.isdigit, one.key)):
            yield _alike(one, other, "differ only in spacing or punctuation", 0.88)
    people = [name for name in names if name.type in PEOPLE and len(name.words) > 1]
    for left, right in pairs_in_blocks((tuple(sorted(n.words)), i) for i, n in enumerate(people)):
        if people[left].words != people[right].words:
            yield _alike(people[left], people[right], "are the same words in another order", 0.74)


def _nicknamed(names: Sequence[Name]) -> Iterator[Likeness]:
    people = [name for name in names if name.type in PEOPLE and len(name.words) > 1]
    called = group(((name.words[0], name.words[-1]), name) for name in people)
    for name in people:
        for nickname in sorted(nicknames().get(name.words[0], ())):
            for other in called.get((nickname, name.words[-1]), ()):
                middles = [[word[0] for word in one.words[1:-1]] for one in (name, other)]
                if middles[0] == middles[1] or not all(middles):
                    reason = (
                        f"{nickname.title()} is a nickname for {name.words[0].title()}, "
                        "and the surname is the same."
                    )
                    yield Likeness(name.spelling, other.spelling, "nickname", reason, 0.76)


def _slip(one: Name, other: Name, at: int) -> Likeness | None:
    """The more letters agree, the less likely it is chance. Iran and Iraq are too short."""
    word, changed = one.words[at], other.words[at]
    size, letters = min(len(word), len(changed)), sum(map(len, one.words))
    personal = one.type in PEOPLE and len(one.words) > 1
    if not _comparable(one, other) or _script(one) != _script(other) or size < 5 - 2 * personal:
        return None
    if word[0] != changed[0] and (len(one.words) == 1 or size < 7):
        return None
    score = min(0.84, 0.3 + 0.04 * letters) - 0.12 * (size < 5) - 0.15 * (one.type != other.type)
    return _alike(one, other, "differ by one letter", score) if score > 0.45 else None


def _transliteration(one: Name, other: Name, similarity: float) -> Likeness | None:
    if not _comparable(one, other):
        return None
    letters = min(sum(map(len, name.words)) for name in (one, other))
    if _script(one) != _script(other):
        vowelless = {_script(one), _script(other)} & {"ARABIC", "HEBREW"}
        if similarity < (0.5 if vowelless else 0.75):
            return None
        score = 0.4 + 0.3 * similarity + 0.015 * min(letters, 12)
        return _alike(one, other, "sound alike, in two scripts", score)
    several = min(len(one.words), len(other.words)) > 1
    if one.type != other.type or letters < 7 or similarity < (0.85 if several else 0.92):
        return None
    if Indel.normalized_similarity("".join(one.words), "".join(other.words)) < 0.65:
        return None
    score = similarity - (0.2 if several and one.type in PEOPLE else 0.4)
    return _alike(one, other, "sound alike, as two transliterations would", score)


def _alike(one: Name, other: Name, how: str, score: float) -> Likeness:
    reason = f"“{one.text}” and “{other.text}” {how}."
    return Likeness(one.spelling, other.spelling, "spelling", reason, score)


def _comparable(one: Name, other: Name) -> bool:
    return one.type == other.type or {one.type, other.type} <= _CONFUSED


def _script(name: Name) -> str:
    letter = next(filter(str.isalpha, name.key), "a")
    return unicodedata.name(letter, "").partition(" ")[0]
