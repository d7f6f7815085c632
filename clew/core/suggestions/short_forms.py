"""Names that may be short for others: acronyms, initials, surnames and first words."""

from collections.abc import Iterator, Sequence

from clew.core.suggestions.suggestion import Likeness
from clew.core.suggestions.vocabulary import PEOPLE, Name
from graph.model.english.people import FEMALE_TITLES, GENERATIONS, MALE_TITLES, PARTICLES
from graph.model.english.words import SMALL_WORDS
from graph.model.types.folding import fold, words
from graph.model.types.places import STATE_CODES, STATE_NAMES
from graph.model.wordlists import word_set
from mining.spellings import group

_NAMED = word_set("Person Organization Location Party")


def short_forms(names: Sequence[Name]) -> Iterator[Likeness]:
    by_words = group((_untitled(name), name) for name in names)
    acronyms = group(("".join(name.words), name) for name in names if _is_acronym(name))
    for name in names:
        for part, how, score in _parts(name):
            for short in by_words.get(part, ()):
                if short != name and (short.type == name.type or {short.type, name.type} <= _NAMED):
                    yield _short(name, short, how, score)
        for part in (name.words[:2], name.words[:3], name.words[-2:], name.words[-3:]):
            for short in by_words.get(part, ()) if 1 < len(part) < len(name.words) else ():
                if short.type == "Person" and name.type in _NAMED and short.words == part:
                    found = _short(name, short, "is part of", 0.5)
                    if name.type != "Person":  # "Ann Lee of Leeds": the person's name is kept
                        found = Likeness(found.right, found.left, "short", found.reason, 0.45)
                    yield found
        if name.type != "Person" and len(name.words) > 1:
            for letters in _initials(name):
                for short in acronyms.get(letters, ()):
                    if len(letters) > 2 or name.type == short.type == "Location":
                        score = 0.45 + 0.07 * min(len(letters), 5)
                        yield _short(name, short, "has the initials of", score)
        if name.type == "Location" and (code := STATE_CODES.get(name.key)):
            for state in by_words.get(tuple(STATE_NAMES[code].lower().split()), ()):
                if state.type == "Location" and state != name:
                    yield _short(state, name, "is the usual abbreviation of the state of", 0.7)


def _parts(name: Name) -> Iterator[tuple[tuple[str, ...], str, float]]:
    """The shorter names that this one could go by."""
    whole = name.words
    if name.type in PEOPLE and len(whole) > 1 and _untitled(name) == whole:
        if whole[-1] in GENERATIONS:
            whole = whole[:-1]
            yield whole, "lacks only the generation of", 0.55
        for at in range(1, len(whole)):
            if len(whole[-1]) > 2:
                yield whole[at:], "is the last part of", 0.55 + 0.1 * (whole[at] in PARTICLES)
        if len(whole) > 1 and len(whole[0]) > 1:
            yield (whole[0][0], whole[-1]), "fits the initial and surname of", 0.62
        if len(whole) > 2 and len(whole[0]) > 1:
            middle = tuple(word[0] for word in whole[1:-1])
            yield (whole[0], whole[-1]), "lacks only the middle of", 0.7
            yield (whole[0], *middle, whole[-1]), "fits the initials of", 0.8
            yield (whole[0][0], *middle, whole[-1]), "fits the initials and surname of", 0.7
    if name.type != "Person":
        for at in range(1, len(whole)):
            if (
                whole[at - 1] not in SMALL_WORDS
                and whole[at] != "of"
                and len("".join(whole[:at])) > 2
            ):
                yield whole[:at], "is the beginning of", 0.45 + 0.05 * (at > 1)


def _untitled(name: Name) -> tuple[str, ...]:
    titled = name.type == "Person" and name.words[0] in MALE_TITLES | FEMALE_TITLES
    return name.words[titled:]


def _is_acronym(name: Name) -> bool:
    """By its first word, so that a legal form may follow."""
    letters = "".join(name.words)
    written = name.text.removeprefix("The ").removeprefix("the ").split()[0]
    return len(name.words) == 1 and 2 <= len(letters) <= 7 and written.isupper()


def _initials(name: Name) -> set[str]:
    """With and without small words and the legal form: POK, FBI, BBC."""
    return {
        "".join(word[0] for word in spelt if word not in skipped)
        for spelt in (name.words, words(fold(name.text)))
        for skipped in (SMALL_WORDS, ("the", "and", "&"))
    }


def _short(full: Name, short: Name, how: str, score: float) -> Likeness:
    reason = f"“{short.text}” {how} “{full.text}”."
    return Likeness(full.spelling, short.spelling, "short", reason, score, partial=True)
