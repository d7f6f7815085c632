"""Whom a bare surname or an acronym means, where only other documents give the full name.

The result depends on no order. Whatever is not made plain stays as it is, and is suggested.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from graph.model.english.people import COMMON_SURNAMES
from graph.model.types import entity_key, person
from graph.write.properties import Spelling

_CROWD = 40  # names in one passage, beyond which they are a list and no company
_LEAD = 3  # how many times the support of the next bearer one needs
_MIN_AGREEING = 3  # documents


class Named(NamedTuple):
    """A name in a passage. It is `open` to another reading if only a model found it."""

    passage: int
    type: str
    name: str
    key: str
    open: bool


class Text(NamedTuple):
    id: str
    names: Sequence[Named]
    # Ids that it shares with related documents, the closest first: its mail's, then its thread's.
    circles: Sequence[str] = ()
    collections: Collection[str] = ()
    acronyms: Collection[tuple[str, Spelling]] = ()  # that it defines


Meanings = dict[str, dict[Spelling, Spelling]]  # by document


def may_be_short(spelling: Spelling) -> bool:
    type, name = spelling
    if type == "Person":
        return person.parse(entity_key(type, name)).is_short
    return type in ("Organization", "Location") and " " not in name


def find_meanings(texts: Sequence[Text]) -> Meanings:
    meanings: Meanings = defaultdict(dict)
    for id, short, full in (*_Surnames(texts).settle(), *_acronyms(texts)):
        meanings[id][short] = full
    return dict(meanings)


def _acronyms(texts: Sequence[Text]) -> Iterator[tuple[str, Spelling, Spelling]]:
    defined: dict[tuple[str, str], dict[str, Spelling]] = defaultdict(dict)
    for text in texts:
        for letters, full in text.acronyms:
            for collection in text.collections:
                known, key = defined[collection, letters], entity_key("Organization", full[1])
                known[key] = min(known.get(key, full), full)
    for text in texts if defined else ():
        own = {letters for letters, _ in text.acronyms}
        for type, name in {(one.type, one.name) for one in text.names if one.open}:
            letters = name.replace(".", "")
            found: dict[str, Spelling] = {}
            for collection in sorted(text.collections):
                found |= defined.get((collection, letters), {})
            if len(found) == 1 and letters not in own:
                yield text.id, (type, name), min(found.values())


class _Use(NamedTuple):
    """A short name in one document."""

    text: Text
    spelling: Spelling
    name: person.Name
    company: set[str]


class _Surnames:
    """A bearer is the fullest of the names that fit each other: one person, however written."""

    def __init__(self, texts: Sequence[Text]) -> None:
        self._total = len(texts)
        self._seen: Counter[str] = Counter()  # documents, for each companion
        self._spellings: dict[person.Name, Counter[str]] = defaultdict(Counter)
        self._bearer: dict[person.Name, person.Name] = {}
        self._vague: set[person.Name] = set()  # "Ann Lee", beside an Ann B. and an Ann C. Lee
        self._near: dict[tuple[str, str], set[person.Name]] = defaultdict(set)
        self._beside: dict[tuple[str, str], Counter[person.Name]] = defaultdict(Counter)
        self._uses: list[_Use] = []
        surnames = self._count(texts)
        for text in texts if surnames else ():
            self._read(text, surnames)

    def _count(self, texts: Sequence[Text]) -> dict[str, set[str]]:
        """The surnames that have a bearer and stand alone too, with the types that may be wrong."""
        alone: dict[str, Counter[str]] = defaultdict(Counter)
        bearers: dict[str, Counter[person.Name]] = defaultdict(Counter)
        written: dict[person.Name, Counter[str]] = defaultdict(Counter)
        for text in texts:
            for _, type, spelt, key, open in text.names:
                if type != "Person" and " " in key:
                    continue
                parsed = person.parse(key)
                if type == "Person" and parsed.is_full:
                    bearers[parsed.surname][parsed] += 1
                    written[parsed][spelt] += 1
                if open and (parsed.is_short or type == "Person"):
                    alone[parsed.surname][type] += parsed.is_short
        surnames = {}
        for surname in alone.keys() & bearers.keys():
            for name, fullest in person.find_fullest(bearers[surname]).items():
                self._bearer[name] = fullest
            self._vague.update(self._find_vague(bearers[surname]))
            for name in bearers[surname].keys() - self._vague:
                self._spellings[self._bearer[name]] += written[name]
            # The model takes a surname for a firm or a town now and then, but not mostly.
            people = alone[surname]["Person"] + bearers[surname].total()
            mistaken = {type for type, count in alone[surname].items() if 2 * count <= people}
            surnames[surname] = {"Person", *(mistaken if alone[surname]["Person"] else ())}
        return surnames

    def _find_vague(self, passages: Counter[person.Name]) -> Iterator[person.Name]:
        """Gives a name that fits several to the one who is named far more than all the others."""
        by_given = defaultdict(list)
        for name in passages:
            by_given[name.given[0], name.generation].append(name)
        for alike in by_given.values():
            for name in sorted(alike, key=lambda one: -len(one.given)):
                fuller = {one: passages[one] for one in alike if one != name and name.fits(one)}
                if self._bearer[name] == name and (leader := _leader(fuller)):
                    self._bearer[name] = self._bearer[leader]
                    yield name

    def _read(self, text: Text, surnames: Mapping[str, set[str]]) -> None:
        company: dict[int, set[str]] = defaultdict(set)
        for one in text.names:
            if one.type != "Location":  # A person counts by surname, as either side may be short.
                is_person = one.type == "Person"
                company[one.passage].add(person.parse(one.key).surname if is_person else one.key)
        self._seen.update(set().union(*company.values()))
        uses: dict[Spelling, _Use] = {}
        for one in text.names:
            name = person.parse(one.key)
            if one.type not in surnames.get(name.surname, ()):
                continue
            others = company[one.passage] - {name.surname}
            others = others if len(others) < _CROWD else set()
            bearer = self._bearer.get(name)
            if (name.is_short or name in self._vague) and bearer != name:
                if one.open:
                    use = _Use(text, (one.type, one.name), name, set())
                    uses.setdefault(use.spelling, use).company.update(others)
            elif bearer and one.type == "Person":
                for circle in (text.id, *text.circles):
                    self._near[name.surname, circle].add(bearer)
                for other in others:
                    self._beside[name.surname, other][bearer] += 1
        self._uses += uses.values()

    def settle(self) -> Iterator[tuple[str, Spelling, Spelling]]:
        by_name: dict[person.Name, list[_Use]] = defaultdict(list)
        for use in self._uses:
            by_name[use.name].append(use)
        for uses in by_name.values():
            found = [self._among_relatives(use) for use in uses]
            plain = [
                _only(near) if near else self._by_company(use, needed=_needed(use.name))
                for use, near in zip(uses, found, strict=True)
            ]
            # Where a name has proved to be one person's in most documents, less proof will do.
            votes = Counter(filter(None, plain))
            usual = _leader(votes)
            is_usual = usual and votes[usual] >= max(_MIN_AGREEING, len(uses) / 2)
            for use, near, bearer in zip(uses, found, plain, strict=True):
                if not bearer and not near and is_usual and self._by_company(use, 0) == usual:
                    bearer = usual
                if bearer:
                    written = self._spellings[bearer]
                    full = max(written, key=lambda name: (written[name], name))
                    yield use.text.id, use.spelling, ("Person", full)

    def _among_relatives(self, use: _Use) -> list[person.Name]:
        """Those who fit in the closest circle that has any. Its own document chose none of its."""
        own = self._near.get((use.name.surname, use.text.id), set())
        for circle in use.text.circles:
            near = self._near.get((use.name.surname, circle), set())
            if fitting := person.meant_by(use.name, near - own):
                return [*fitting, *person.meant_by(use.name, own)]
        return []

    def _by_company(self, use: _Use, needed: float) -> person.Name | None:
        """The bearer who is named beside the same people and bodies. Rare ones weigh most."""
        proof: dict[person.Name, float] = defaultdict(float)
        support: dict[person.Name, float] = defaultdict(float)
        for other in sorted(use.company):
            rarity = 1 - math.log(max(self._seen[other] - 1, 1)) / math.log(max(self._total, 2))
            for bearer, passages in self._beside.get((use.name.surname, other), {}).items():
                proof[bearer] += rarity
                support[bearer] += rarity * passages
        best = _leader({one: support[one] for one in person.meant_by(use.name, support)})
        return best if best and proof[best] >= needed else None


def _needed(name: person.Name) -> float:
    """One companion who is named nowhere else gives a proof of 1."""
    return 1.25 if name.surname in COMMON_SURNAMES else 0.8


def _only(bearers: Sequence[person.Name]) -> person.Name | None:
    return bearers[0] if len(bearers) == 1 else None


def _leader(support: Mapping[person.Name, float]) -> person.Name | None:
    ranked = sorted(support, key=support.__getitem__, reverse=True)
    is_close = len(ranked) > 1 and support[ranked[0]] < _LEAD * support[ranked[1]]
    return None if is_close or not ranked else ranked[0]
