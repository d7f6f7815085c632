"""Gives a short mention the full name that it stands for in its document."""

import re
from collections import defaultdict
from collections.abc import Iterable

from graph.model.documents import RawMention
from graph.model.english.organizations import GENERIC_BODIES
from graph.model.english.people import (
    FEMALE_TITLES,
    GENERATIONS,
    GIVEN_PARTICLES,
    MALE_TITLES,
    PROSE_PARTICLES,
    TITLES_AND_POSTS,
    WORD_NAMES,
)
from graph.model.types import entity_key, shorter_keys
from graph.model.types.places import STATE_CODES, STATE_NAMES
from ingest.extract import names, type_votes
from ingest.extract.lexicon import Lexicon
from ingest.extract.spans import LOCATION, ORGANIZATION, PERSON, Span

_WORD_BEFORE = re.compile(r"\b([A-Za-z]+)\.? +$")


def resolve(
    text: str, written: str, spans: list[Span], known: Iterable[RawMention], lexicon: Lexicon
) -> list[tuple[Span, str]]:
    """Each span with its name. `text` is `written` in ordinary case.

    A surname that fits two people stays as it is. A given name that fits nobody is dropped,
    because every Jeff of a corpus would become one person.
    """
    spans = type_votes.one_type_each(text, spans, lexicon)
    people = _People(lexicon)
    for mention in known:
        if mention.type == PERSON:
            people.add(mention.name, None)
    for span in spans:
        if span.type == PERSON:
            people.add(span.read(written), _title(text, span))
    acronyms = _acronyms(text, written)
    town_ends = {span.end for span in spans if span.type == LOCATION}
    titled = {span.read(written) for span in spans if _word_before(text, span) in TITLES_AND_POSTS}
    bodies = _by_generic_word(span.read(written) for span in spans if span.type == ORGANIZATION)
    resolved = []
    for span in spans:
        name, title = span.read(written), _title(text, span)
        if name in acronyms:
            name = acronyms[name]
        elif state := _state(text, span, town_ends):
            span, name = span._replace(type=LOCATION), state
        elif span.type in (PERSON, ORGANIZATION, LOCATION) and (full := people.find(name, title)):
            is_place = lexicon.kind(name) == "place" or _word_before(text, span) in ("in", "near")
            if span.type != LOCATION or not is_place:
                span, name = span._replace(type=PERSON), full
        elif span.type == PERSON and " " not in name and title in FEMALE_TITLES:
            name = f"{str(title).title()} {name}"
        elif name.lower() in GENERIC_BODIES:
            if len(bodies[name.lower()]) != 1:
                continue
            span, name = span._replace(type=ORGANIZATION), min(bodies[name.lower()])
        elif span.type == PERSON and " " not in name:
            is_anyone = _is_given_name(name, lexicon) or _is_sign_off(text, span)
            if is_anyone and name not in titled:
                continue
        resolved.append((span, name))
    return resolved


def _is_given_name(name: str, lexicon: Lexicon) -> bool:
    return lexicon.is_given_name(name) or name.lower() in WORD_NAMES


def _is_sign_off(text: str, span: Span) -> bool:
    """Whether the span has a line to itself."""
    before = text[max(0, span.start - 12) : span.start].rstrip(" ")
    return before.endswith("\n") and text[span.end : span.end + 12].lstrip(" ,")[:1] in ("", "\n")


def _word_before(text: str, span: Span) -> str:
    found = _WORD_BEFORE.search(text[max(0, span.start - 20) : span.start])
    return found[1].lower() if found else ""


def _title(text: str, span: Span) -> str | None:
    """The title before the span, if it tells a man from a woman."""
    word = _word_before(text, span)
    return word if word in MALE_TITLES or word in FEMALE_TITLES else None


def _by_generic_word(bodies: Iterable[str]) -> dict[str, set[str]]:
    """The organisations that "the Commission" or "the Bank" may mean."""
    found: dict[str, set[str]] = defaultdict(set)
    for name in bodies:
        if " " in name:
            for word in GENERIC_BODIES.intersection(name.lower().split()):
                found[word].add(name)
    return found


def _acronyms(text: str, written: str) -> dict[str, str]:
    meanings: dict[str, dict[str, str]] = defaultdict(dict)
    for span, acronym in names.definitions(text):
        name = span.read(written)
        meanings[acronym.read(written)].setdefault(entity_key(ORGANIZATION, name), name)
    return {short: next(iter(full.values())) for short, full in meanings.items() if len(full) == 1}


def _state(text: str, span: Span, town_ends: set[int]) -> str | None:
    """Virginia, for the "VA" of "Richmond, VA"."""
    if span.start - 2 not in town_ends or text[span.start - 2] != ",":
        return None
    return STATE_NAMES.get(STATE_CODES.get(span.read(text).lower().replace(".", ""), ""))


class _People:
    """The full names of one document, by the parts that may stand for them."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._names: dict[str, str] = {}
        self._is_female: dict[str, bool] = {}
        self._by_part: dict[str, set[str]] = defaultdict(set)

    def add(self, name: str, title: str | None) -> None:
        key = entity_key(PERSON, name)
        words = [word for word in key.split() if word not in GENERATIONS]
        if len(words) < 2 or len(name.split()) < 2 or words[0] in PROSE_PARTICLES - GIVEN_PARTICLES:
            return
        if words[0] == "al" and len(words) == 2 and not name.startswith("Al "):
            return
        self._names.setdefault(key, name)
        kind = self._lexicon.listed_kind(words[0])
        if title:
            self._is_female[key] = title in FEMALE_TITLES
        elif kind in ("male", "female"):
            self._is_female.setdefault(key, kind == "female")
        for part in [words[0], *(" ".join(words[i:]) for i in range(1, len(words)))]:
            self._by_part[part].add(key)
        if (generation := key.rpartition(" ")[2]) in GENERATIONS:
            self._by_part[f"{words[-1]} {generation}"].add(key)

    def find(self, name: str, title: str | None) -> str | None:
        """The one person whom the name can mean."""
        key = entity_key(PERSON, name)
        keys = self._by_part.get(key, set())
        if len(keys) > 4 or key in self._names:
            return None
        if title:  # Mrs Smith is not John Smith.
            female = title in FEMALE_TITLES
            default = title != "mrs" and female  # A wife may be meant, unless we know better.
            keys = {k for k in keys if self._is_female.get(k, default) == female}
        keys = keys - {short for k in keys for short in shorter_keys(PERSON, k)}
        return self._names[min(keys)] if len(keys) == 1 else None
