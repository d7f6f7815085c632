"""Gives a short mention the full name that it stands for in its document."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from graph.model.documents import RawMention
from graph.model.types import entity_key, shorter_keys
from graph.model.types.person import FEMALE_TITLES, GENERATIONS, MALE_TITLES
from graph.model.types.places import STATE_CODES, STATE_NAMES
from ingest.extract import cues, names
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
    spans = _one_type_each(text, spans)
    people = _People(lexicon)
    for mention in known:
        if mention.type == PERSON:
            people.add(mention.name, None)
    for span in spans:
        if span.type == PERSON:
            people.add(span.read(written), _title(text, span))
    acronyms = _acronyms(text, written)
    town_ends = {span.end for span in spans if span.type == LOCATION}
    resolved = []
    for span in spans:
        name, title = span.read(written), _title(text, span)
        if name in acronyms:
            name = acronyms[name]
        elif state := _state(text, span, town_ends):
            span, name = span._replace(type=LOCATION), state
        elif span.type in (PERSON, ORGANIZATION, LOCATION) and (full := people.find(name, title)):
            if span.type != LOCATION or lexicon.kind(name) != "place":
                span, name = span._replace(type=PERSON), full
        elif span.type == PERSON and " " not in name:
            if title:
                name = f"{title.title()} {name}" if title not in MALE_TITLES else name
            elif lexicon.kind(name) in ("male", "female"):
                continue
        resolved.append((span, name))
    return resolved


def _title(text: str, span: Span) -> str | None:
    """The title before the span, if it tells a man from a woman."""
    found = _WORD_BEFORE.search(text[max(0, span.start - 10) : span.start])
    word = found[1].lower() if found and found[1][0].isupper() else None
    return word if word in MALE_TITLES or word in FEMALE_TITLES else None


def _one_type_each(text: str, spans: list[Span]) -> list[Span]:
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for span in spans:
        votes[span.read(text)][span.type] += 1
    return [span._replace(type=votes[span.read(text)].most_common(1)[0][0]) for span in spans]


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
        if len(words) < 2 or len(name.split()) < 2 or words[0] in cues.PARTICLES - {"ben", "abu"}:
            return
        self._names.setdefault(key, name)
        kind = self._lexicon.kind(words[0])
        if title:
            self._is_female[key] = title in FEMALE_TITLES
        elif kind in ("male", "female"):
            self._is_female.setdefault(key, kind == "female")
        for part in [words[0], *(" ".join(words[i:]) for i in range(1, len(words)))]:
            self._by_part[part].add(key)

    def find(self, name: str, title: str | None) -> str | None:
        """The one person whom the name can mean."""
        key = entity_key(PERSON, name)
        keys = self._by_part.get(key, set())
        if len(keys) > 4 or key in self._names:
            return None
        if title:  # Mrs Smith is not John Smith.
            female = title in FEMALE_TITLES
            keys = {k for k in keys if self._is_female.get(k, female) == female}
        keys = keys - {short for k in keys for short in shorter_keys(PERSON, k)}
        return self._names[min(keys)] if len(keys) == 1 else None
