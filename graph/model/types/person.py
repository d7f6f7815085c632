"""Names of people: word order, titles and initials."""

import re

from graph.model.english.people import (
    GENERATION_SPELLINGS,
    GENERATIONS,
    OFFICES,
    PLAIN_TITLES,
    TITLES,
)
from graph.model.types.folding import fold, words

_DEGREES = re.compile(r"(?:,? (?:ph\.? ?d|esq|cpa|mba|obe|mbe|cbe)\.?)+$")
# Only after a full name and a comma: in "Smith, M.D." they are initials.
_INITIAL_LIKE_DEGREES = re.compile(r"^([^,]+ [^,]+), (?:m\.?d|qc|kc|mp)\.?$")


def key(name: str) -> str:
    """Given names, surname and generation, in that order."""
    text = fold(name)
    if not text.replace(" ", "").isalpha() or text.endswith(("phd", "esq")):
        parts = _in_spoken_order(_INITIAL_LIKE_DEGREES.sub(r"\1", _DEGREES.sub("", text)))
    else:
        parts = text.split()
    if len(parts) > 2:
        parts[-1] = GENERATION_SPELLINGS.get(parts[-1], parts[-1])
    while len(parts) > 1 and parts[0] in TITLES:
        # Mr Smith and Mrs Smith have nothing else to tell them apart.
        if len(parts) == 2 and parts[0] not in PLAIN_TITLES:
            break
        del parts[0]
    return " ".join(parts)


def _in_spoken_order(text: str) -> list[str]:
    if "," not in text:
        return words(text)
    groups = [group for part in text.split(",") if (group := words(part))]
    generation = []
    for group in groups:
        last = GENERATION_SPELLINGS.get(group[-1], group[-1])
        if last in GENERATIONS and (len(group) > 1 or group is not groups[0]):
            generation.append(last)
            group.pop()
    groups = [group for group in groups if group]
    if len(groups) == 2:
        groups.reverse()
    return [word for group in groups for word in group] + generation


def shorter(key: str) -> tuple[str, ...]:
    """The name without its middle initials. A generation stays: father and son are two."""
    parts = key.split()
    surname = len(parts) - (2 if parts and parts[-1] in GENERATIONS else 1)
    if surname < 2 or len(parts[0]) == 1:
        return ()
    middle = [part for part in parts[1:surname] if not (len(part) == 1 and "a" <= part <= "z")]
    short = " ".join([parts[0], *middle, *parts[surname:]])
    return () if short == key else (short,)


def familiar(key: str) -> tuple[str, ...]:
    """What those who know a person may write: initial and surname, or surname and generation."""
    parts = key.split()
    surname = parts[-2:] if parts and parts[-1] in GENERATIONS else parts[-1:]
    if len(parts) <= len(surname) or len(parts[0]) == 1 or parts[0] in TITLES:
        return ()
    tail = " ".join(surname)
    return (f"{parts[0][0]} {tail}", *([tail] if len(surname) > 1 else ()))


def without_office(key: str) -> str:
    """The full name that follows an office such as "CEO", or "" if the key has no such form."""
    office, _, name = key.partition(" ")
    return name if office in OFFICES and " " in name else ""


def merit(spelling: str) -> int:
    """Highest for a name in mixed case and spoken order, with no title."""
    written, spoken = words(fold(spelling))[:1], key(spelling).split()[:1]
    return 2 * (not spelling.isupper() and not spelling.islower()) + (written == spoken)
