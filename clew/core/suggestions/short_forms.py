"""Names that may be short for others: acronyms, initials, surnames and first words.

They are too little for the matcher, and are ranked by their rivals and the documents they share.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from clew.core.suggestions.suggestion import Likeness
from clew.core.suggestions.vocabulary import PEOPLE, Name
from graph.model.english.people import FEMALE_TITLES, GENERATIONS, MALE_TITLES, PARTICLES
from graph.model.english.words import SMALL_WORDS
from graph.model.types.folding import fold, words
from graph.model.types.legal_forms import forms_agree, split_form
from graph.model.types.places import STATE_CODES, STATE_NAMES
from graph.model.wordlists import word_set
from mining.blocking import group

_NAMED = word_set("Person Organization Location Party")
_TITLES = MALE_TITLES | FEMALE_TITLES

_Words = tuple[str, ...]
_Known = dict[_Words, list[Name]]


def short_forms(names: Sequence[Name]) -> Iterator[Likeness]:
    known = group(
        (n.words[1:] if n.words[0] in _TITLES and n.type == "Person" else n.words, n) for n in names
    )
    acronyms = group((n.words[0], n) for n in names if len(n.words) == 1 and _is_acronym(n))
    openers = {letters[0] for letters in acronyms}
    for name in names:
        if len(name.words) > 1:
            if name.type in PEOPLE and name.words[0] not in _TITLES:
                yield from _surnames(name, known)
            if name.type != "Person":
                yield from _beginnings(name, known)
                if name.words[0][0] in openers:
                    yield from _acronyms(name, acronyms)
            if len(name.words) > 2 and name.type in _NAMED:
                yield from _people_within(name, known)
        if name.type == "Location" and (code := STATE_CODES.get(name.key)):
            for state in known.get(tuple(STATE_NAMES[code].lower().split()), ()):
                if state.type == "Location" and state != name:
                    yield _short(state, name, "is the usual abbreviation of the state of", 0.7)


def _surnames(name: Name, known: _Known) -> list[Likeness]:
    """A junior goes by "Jr." too, and only by that if the case knows his father."""
    whole = name.words
    endings: list[_Words] = [()]
    if whole[-1] in GENERATIONS:
        whole, generation = whole[:-1], whole[-1:]
        has_father = len(whole) < 2 or whole in known or (whole[0], whole[-1]) in known
        endings = [generation] if has_father else [generation, ()]
    found = []
    for ending in endings:
        for at in range(1, len(whole)) if len(whole[-1]) > 2 else ():
            if shorts := known.get(whole[at:] + ending):
                score = 0.55 + 0.1 * (whole[at] in PARTICLES)
                found += _fitting(name, shorts, "is the last part of", score)
        if len(whole) > 1 and (shorts := known.get((whole[0][0], whole[-1], *ending))):
            found += _fitting(name, shorts, "fits the initial and surname of", 0.62)
    return found


def _beginnings(name: Name, known: _Known) -> list[Likeness]:
    """Fund is not short for Fund II, nor Acme Ltd for Acme Trading GmbH."""
    whole, found = name.words, []
    for at in range(1, len(whole)):
        if not (shorts := known.get(whole[:at])):
            continue
        if whole[at - 1] in SMALL_WORDS or whole[at] == "of" or len("".join(whole[:at])) < 3:
            continue
        if not any(word in GENERATIONS or word.isdigit() for word in whole[at:]):
            shorts = [short for short in shorts if forms_agree(_form(short), _form(name))]
            found += _fitting(name, shorts, "is the beginning of", 0.45 + 0.05 * (at > 1))
    return found


def _people_within(name: Name, known: _Known) -> list[Likeness]:
    """A model may run a person's name together with the words around it."""
    whole, found = name.words, []
    for size in range(2, min(4, len(whole))):
        opening = whole[:size] if GENERATIONS.isdisjoint(whole[size:]) else ()
        for part in (opening, whole[-size:]):
            for short in known.get(part, ()):
                if short.type == "Person" and short.words == part and len(part[-1]) > 1:
                    one = _short(name, short, "is part of", 0.5)
                    if name.type != "Person":  # "Ann Lee of Leeds": the person's name is kept
                        one = Likeness(one.right, one.left, "short", one.reason, 0.45)
                    found.append(one)
    return found


def _acronyms(name: Name, acronyms: dict[str, list[Name]]) -> Iterator[Likeness]:
    """With and without small words and the legal form: POK, FBI, BBC."""
    for letters in {
        "".join([word[0] for word in spelt if word not in skipped])
        for spelt in {name.words, tuple(words(fold(name.text)))}
        for skipped in (SMALL_WORDS, ("the", "and", "&"))
    }:
        for short in acronyms.get(letters, ()):
            if len(letters) > 2 or name.type == short.type == "Location":
                yield _short(name, short, "has the initials of", 0.45 + 0.07 * min(len(letters), 5))


def _is_acronym(name: Name) -> bool:
    """By its first word, so that a legal form may follow."""
    written = name.text.removeprefix("The ").removeprefix("the ").split()[0]
    return 2 <= len(name.words[0]) <= 7 and written.isupper()


@lru_cache(maxsize=10_000)
def _form(name: Name) -> str:
    return split_form(words(fold(name.text)))[1]


def _fitting(name: Name, shorts: list[Name], how: str, score: float) -> list[Likeness]:
    return [
        _short(name, short, how, score)
        for short in shorts
        if short is not name
        and (short.type == name.type or (short.type in _NAMED and name.type in _NAMED))
    ]


def _short(full: Name, short: Name, how: str, score: float) -> Likeness:
    reason = f"“{short.text}” {how} “{full.text}”."
    return Likeness(full.spelling, short.spelling, "short", reason, score, partial=True)
