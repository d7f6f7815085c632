"""The names whose wording suggests the same mistake as one that was just corrected."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from graph.model.english.organizations import LEGAL_FORMS, ORGANIZATION_HEADS
from graph.model.english.people import GENERATIONS, TITLES_AND_POSTS
from graph.model.english.places import LOCATION_HEADS, PLACE_PREFIXES
from graph.model.english.words import SMALL_WORDS
from graph.model.types.folding import fold, words

_HEADS = ORGANIZATION_HEADS | LOCATION_HEADS | LEGAL_FORMS  # a name with one is likely a true one
_SILENT = SMALL_WORDS | PLACE_PREFIXES | LEGAL_FORMS | GENERATIONS | TITLES_AND_POSTS
_TRUE_SHARE = 0.3  # of the names that open with a word: if so many have a head, it tells nothing
_GLUED = re.compile(r"\d+[A-Z][a-z]{2}|\D*[a-z]{3}\.?\d+$")  # as to the number of a note


class Name(NamedTuple):
    row: int  # among the entities
    text: str
    type: str
    words: tuple[str, ...]  # folded
    is_stated: bool = False  # a column or a header gives its type

    @classmethod
    def of(cls, row: int, text: str, type: str, is_stated: bool = False) -> "Name":
        parts = words(re.sub(r"^the |'s?$", "", fold(text)))
        return cls(row, text, type, tuple(parts), is_stated)

    @property
    def has_head(self) -> bool:
        return any(word in _HEADS or word.removesuffix("s") in _HEADS for word in self.words)

    @property
    def main(self) -> int:
        """The index of the word that says what it is: the last, or the one before "of"."""
        return self.words.index("of", 1) - 1 if "of" in self.words[1:] else -1


class Lesson(NamedTuple):
    """A name under the type that it was loaded with, and its new type. None stands for hidden."""

    name: Name
    type: str | None


Offer = tuple[int, str]  # an entity's row, and the reason


def stem(word: str) -> str:
    """What a noun and its plural share."""
    return re.sub(r"(?<=\w{3})(?:ies|y|(?<!s)s)$", "", word)


def same_words(lesson: Lesson, names: Sequence[Name]) -> Iterator[Offer]:
    own = lesson.name
    for one in names:
        if own.words and one.words == own.words:
            yield one.row, f'It has the same words as "{own.text}".'
        elif _is_plural(one, own) and not one.is_stated:
            yield one.row, f'It differs from "{own.text}" only as a plural does.'


def _is_plural(one: Name, other: Name) -> bool:
    """Not of people: Williams is not several of William."""
    alike = [*map(stem, one.words)] == [*map(stem, other.words)]
    return alike and bool(one.words) and "Person" not in (one.type, other.type)


def same_surname(lesson: Lesson, names: Sequence[Name]) -> Iterator[Offer]:
    """Once Manafort is a person, so are Paul Manafort and Mr Manafort, but not Manafort Ltd."""
    surname = _surname(lesson.name)
    if lesson.type != "Person" or not surname or surname in _HEADS:
        return
    for one in names:
        is_plain = len(one.words) <= 4 and SMALL_WORDS.isdisjoint(one.words) and not one.has_head
        is_place = one.type == "Location" and len(one.words) > 1 and lesson.name.type != one.type
        if _surname(one) == surname and is_plain and not is_place:
            yield one.row, f'It has the surname of "{lesson.name.text}".'


def _surname(name: Name) -> str:
    return next((word for word in reversed(name.words) if word not in GENERATIONS), "")


def same_form(lesson: Lesson, names: Sequence[Name]) -> Iterator[Offer]:
    own = lesson.name.text
    if not re.search(r"\d", own):
        return
    for one in names:
        if re.sub(r"\d+", "0", one.text) == re.sub(r"\d+", "0", own):
            yield one.row, f'It differs from "{own}" only in its numbers.'
        elif lesson.type is None and _GLUED.match(own) and _GLUED.match(one.text):
            yield one.row, f'A number is stuck to its word, as in "{own}".'


def same_word(
    lesson: Lesson, names: Sequence[Name], is_ordinary: Callable[[str], bool]
) -> Iterator[Offer]:
    """Names that end or begin as it does, where that word is what makes it wrong.

    `names` has all that share a word with it. A word that is part of a true name tells nothing:
    "Dear Manafort" teaches about "Dear", and "Acme Bank" nothing about other banks.
    """
    own = lesson.name
    if not own.words or lesson.type == "Person":
        return
    whole = (one for one in names if not one.words[1:] and one.type in ("Organization", "Location"))
    people = (one for one in names if one.type == "Person")
    proper = {word for one in (*whole, *people) for word in one.words}

    def tells(word: str) -> bool:
        if word in _SILENT or len(word) < 2 or not word.isalpha():
            return False
        return (own.type != "Person" and word not in proper) or is_ordinary(word)

    def fits(one: Name, word: str) -> bool:
        if lesson.type:  # the same wrong type, or a person who is called after a building
            return one.type == own.type or (one.type == "Person" and word in _HEADS)
        if one.has_head or one.type == "Person":  # "Secured Party", but not "Republican Party"
            return all(map(is_ordinary, (*one.words, *own.words))) and (
                one.type == own.type or not one.has_head
            )
        return True

    first, last = own.words[0], own.words[own.main]
    longer = [one for one in names if len(one.words) > 1 and not one.is_stated]
    if len(own.words) == 1 and (own.has_head or not tells(last)):
        return  # "Party" is hidden for being no party's name
    if (own.type, lesson.type) == ("Location", "Organization") and last not in ORGANIZATION_HEADS:
        return  # that Gold Hill is a firm says nothing of other hills,
    if (own.type, lesson.type) == ("Organization", "Location") and last in ORGANIZATION_HEADS:
        return  # nor the Russian Federation anything of other federations
    ending = [one for one in longer if stem(one.words[one.main]) == stem(last)]
    if ending and tells(last):
        for one in ending:
            if fits(one, last):
                verb = "ends in" if one.main == own.main == -1 else "centres on"
                yield one.row, f'It {verb} "{_written(one, one.main)}", as "{own.text}" does.'
    opening = [one for one in longer if one.words[0] == first]
    true = sum(one.has_head or one.type == "Person" != own.type for one in opening)
    if true < _TRUE_SHARE * len(opening) and not own.has_head and tells(first):
        for one in opening:
            if not one.has_head and fits(one, first):
                yield one.row, f'It begins with "{_written(one, 0)}", as "{own.text}" does.'


def same_kind_of_word(
    lesson: Lesson, names: Sequence[Name], is_term: Callable[[Name], bool]
) -> Iterator[Offer]:
    """A contract's capitals make ordinary words look like names. `names` share its documents."""
    if lesson.type is None and is_term(lesson.name):
        for one in names:
            is_person = one.type == "Person" and len(one.words) > 1
            if not (one.has_head or is_person) and len(one.words) <= 3 and is_term(one):
                yield one.row, f'Like "{lesson.name.text}", it is a defined term or ordinary words.'


def _written(name: Name, index: int) -> str:
    word = name.words[index]
    return next((one for one in re.findall(r"\w+", name.text) if fold(one) == word), word)
