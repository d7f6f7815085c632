"""Street addresses, keyed as `street and unit|town|state|postcode`."""

import re
from itertools import product

from graph.model.english.places import ADDRESS_UNITS, DIRECTIONS, STREET_KINDS
from graph.model.types import places
from graph.model.types.folding import fold, join_initials, words

_SPELLINGS = STREET_KINDS | DIRECTIONS | {"saint": "st", "fort": "ft", "mount": "mt"}
_GERMAN_STREET = re.compile(r" ?-?(?:strasse|str)\b")
_POSTCODE = re.compile(r"\b(?:(\d{5})(?: \d{4})?|([a-z]{1,2}\d[a-z\d]?) ?(\d[a-z]{2}))\b")
_COUNTRY = re.compile(r" (?:usa|us|united states(?: of america)?|uk|united kingdom)$")


def key(name: str) -> str:
    """The address with its abbreviations spelt one way and its parts told apart."""
    text = _GERMAN_STREET.sub("str", fold(name)).replace("#", " # ").replace("|", " ")
    parts = join_initials(words(text))
    if not parts:
        return ""
    size = _street_size(parts) or _first_line_size(text)
    street, rest = [_SPELLINGS.get(part, part) for part in parts[:size]], parts[size:]
    while len(rest) > 1 and rest[0] in ADDRESS_UNITS:
        if rest[1] in ADDRESS_UNITS or rest[1] == "no":
            del rest[1]
        else:
            street, rest = [*street, "#", rest[1]], rest[2:]
    return "|".join([" ".join(street), *_locality(rest)]).rstrip("|")


def _street_size(parts: list[str]) -> int:
    """How many words there are up to the end of "12 Mill Lane NW"; 0 if no such street."""
    for index in range(2, len(parts)):
        if parts[index] in STREET_KINDS:
            end = index + 1
            # "Park Lane Road" goes on, but in "Elm Road, St Louis" the town has begun.
            while end < len(parts) and parts[end] in STREET_KINDS:
                if parts[end] == "st" and end + 1 < len(parts) and parts[index] != "court":
                    break
                end += 1
            quadrant = end < len(parts) and parts[end] in ("ne", "nw", "se", "sw")
            return end + quadrant
    return 0


def _first_line_size(text: str) -> int:
    """The words up to the first comma that has both a number and a name before it."""
    parts: list[str] = []
    for line in text.split(","):
        parts += join_initials(words(line))
        if any(part[0].isdigit() for part in parts) and any(map(str.isalpha, parts)):
            break
    return len(parts)


def _locality(parts: list[str]) -> tuple[str, str, str]:
    if len(parts) > 1 and parts[0] in ("in", "the"):
        return _locality(parts[1:])
    text, postcode = _COUNTRY.sub("", " ".join(parts)), ""
    if found := _POSTCODE.search(text):
        postcode = "".join(filter(None, found.groups()))
        text = text[: found.start()] + text[found.end() :]
    parts = text.split()
    if parts[-1:] == ["nyc"]:
        parts[-1:] = ["ny"] if len(parts) > 1 else ["new", "york", "ny"]
    town, state = places.split_state(parts)
    if not town and parts in (["washington"], ["new", "york"]):
        town, state = parts, ""
    return " ".join(_SPELLINGS.get(part, part) for part in town), state, postcode


def shorter(key: str) -> tuple[str, ...]:
    """The address without some of town, state and postcode. A flat is not its building."""
    street, *rest = key.split("|")
    options = [[part, ""] for part in rest]
    if options:  # a region that is no US state stays in the town's part: "Windsor Ontario"
        town = rest[0].split()
        options[0] += [" ".join(town[:size]) for size in range(1, len(town))]
    choices = product(*options)
    keys = {"|".join([street, *choice]).rstrip("|") for choice in choices}
    return tuple(sorted(keys - {key}))


def merit(spelling: str) -> int:
    """Highest for the most complete address."""
    return sum(map(bool, key(spelling).split("|")))
