"""A register's "ORLOV, Pavel Ilyich" is everyone else's "Pavel Orlov"."""

from typing import NamedTuple

from graph.model.english.people import GENERATIONS, PARTICLES
from graph.model.types import organization, person
from graph.model.types.folding import fold, words
from graph.names.words import is_patronymic, romanise


class Shortened(NamedTuple):
    given: str
    surname: str
    is_patronymic: bool  # what was left out

    @property
    def key(self) -> str:
        return f"{self.given} {self.surname}"


def without_middle(name: str) -> Shortened | None:
    """The first given name and the surname, if the name has more and shows which they are."""
    if not 2 <= name.count(" ") <= 5 or organization.split(name)[1]:
        return None
    parts = person.key(name).split()
    if len(parts) < 3 or parts[-1] in GENERATIONS or not "".join(parts).isalpha():
        return None
    size = len(words(fold(name.partition(",")[0]))) if name.count(",") == 1 else 1
    if "," not in name and len(parts) == 3 and _is_fathers(parts[2]) and not _is_fathers(parts[1]):
        return Shortened(parts[1], parts[0], True)
    given, middle = parts[0], parts[1:-size]
    if (
        not middle
        or len(given) == 1
        or PARTICLES.intersection(middle)
        or ("-" in name and size == 1 and "," not in name)
    ):
        return None
    return Shortened(given, " ".join(parts[-size:]), len(middle) == 1 and _is_fathers(middle[0]))


def _is_fathers(word: str) -> bool:
    return is_patronymic(romanise(word))
