"""People who share a rare surname, and so may be related."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from clew.core.corpus import Corpus
from clew.core.suggestions.directory import Directory, make_directory
from clew.core.suggestions.suggestion import Candidate
from clew.core.suggestions.vocabulary import Name, Vocabulary, read_vocabulary
from graph.model.english.people import COMMON_SURNAMES, GENERATIONS, TITLES, nicknames
from mining.blocking import group

_MAX_BEARERS = 8
_MAX_PAIRED = 4


class Family(NamedTuple):
    """People who have one rare surname, and different given names."""

    rows: tuple[int, ...]  # of the entities, those in the most documents first
    reason: str


def find_families(corpus: Corpus) -> list[Family]:
    return corpus.remember(
        "families", lambda: list(_families(read_vocabulary(corpus.store), make_directory(corpus)))
    )


def shared_surnames(vocabulary: Vocabulary, directory: Directory) -> Iterator[Candidate]:
    """Each pair of a small family. In a larger one, each member with the best known."""
    for rows, reason in _families(vocabulary, directory):
        for left, right in combinations(rows, 2):
            if len(rows) <= _MAX_PAIRED or left == rows[0]:
                yield Candidate(left, right, "surname", reason, 0.3 - 0.03 * len(rows))


def _families(vocabulary: Vocabulary, directory: Directory) -> Iterator[Family]:
    bearers: dict[str, list[Name]] = defaultdict(list)
    places: dict[str, int] = {}  # the documents of each place whose name is one word
    for name in vocabulary.names:
        if len(words := name.words) == 1:
            row = directory.rows.get(name.spelling)
            if row is not None and directory.types[row] == "Location":
                places[words[0]] = directory.counts[row]
        elif name.type == "Person":
            words = words[:-1] if words[-1] in GENERATIONS else words
            if len(words) > 1 and len(words[0]) > 1 and words[0] not in TITLES:
                bearers[words[-1]].append(name)
    for surname, names in bearers.items():
        if len(names) < 2 or len(surname) < 4:
            continue
        if surname in COMMON_SURNAMES or surname in nicknames():
            continue
        if len(people := _given_names(names, directory)) < 2:
            continue
        if places.get(surname, 0) > sum(directory.counts[row] for row in people):
            continue  # "Ann Lee of Leeds"
        by_given_name = group((given, row) for row, given in people.items())
        chosen = [max(rows, key=directory.counts.__getitem__) for rows in by_given_name.values()]
        if len(chosen) > 1:
            reason = (
                f"Only {len(chosen)} people here have the surname {surname.title()}. "
                "They may be related, but nothing proves it."
            )
            yield Family(tuple(sorted(chosen, key=lambda row: -directory.counts[row])), reason)


def _given_names(names: list[Name], directory: Directory) -> dict[int, str]:
    """By the row of each person, or none if they are too many for a family."""
    people = {}
    for name in names:
        row = directory.rows.get(name.spelling)
        if row is not None and directory.types[row] == "Person":
            people[row] = name.words[0]
            if len(people) > _MAX_BEARERS:
                return {}
    return people
