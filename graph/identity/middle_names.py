"""A register's "TARVIK, Pavel Ilyich" is everyone else's "Pavel Tarvik"."""

import re
from functools import cache
from typing import NamedTuple

from graph.model.english.people import GENERATIONS, PARTICLES
from graph.model.types import organization, person
from graph.model.types.folding import fold, words
from graph.names.rarity import Rarity
from graph.names.words import is_patronymic, romanise, rough_sounds, sound

# The commonest where registers give a patronymic and everyone else leaves it out.
_WIDESPREAD = """ivanov smirnov kuznetsov popov vasiliev petrov sokolov mikhailov novikov fedorov
morozov volkov alekseev lebedev semenov egorov pavlov kozlov stepanov nikolaev orlov andreev makarov
nikitin zakharov zaitsev soloviev borisov yakovlev grigoriev romanov vorobiev sergeev kuzmin frolov
aleksandrov dmitriev korolev gusev kiselev ilyin maksimov polyakov sorokin vinogradov kovalev belov
medvedev antonov tarasov zhukov baranov filippov komarov davydov belyaev gerasimov bogdanov osipov
sidorov melnyk shevchenko kovalenko bondarenko boyko tkachenko kravchenko kovalchuk koval oliynyk
shevchuk polishchuk georgiev dimitrov aliyev mamedov guseinov huseynov gasanov hasanov akhmetov
akhmedov omarov ospanov karimov rakhimov yusupov abdullaev magomedov ibragimov ismailov grigoryan
harutyunyan sargsyan petrosyan"""
_FEMININE = re.compile(r"(?:(?<=[oe]v)|(?<=in))a$")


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


def is_common(surname: str) -> bool:
    """Whether each of its words is, in any script or transliteration, and in a woman's form too."""
    parts, rarity = romanise(surname).split(), Rarity()
    return all(rarity.weigh(word) < 1 or _stem(word) in _widespread() for word in parts)


@cache
def _widespread() -> frozenset[str]:
    return frozenset(map(_stem, _WIDESPREAD.split()))


def _stem(word: str) -> str:
    return rough_sounds(_FEMININE.sub("", sound(word)))[0]


def _is_fathers(word: str) -> bool:
    return is_patronymic(romanise(word))
