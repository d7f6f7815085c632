"""Gives a name one type in its document, from the model's guesses and the words around it."""

import re
from collections import defaultdict

from graph.model.english.people import TITLES_AND_POSTS
from ingest.extract import cues
from ingest.extract.lexicon import Lexicon
from ingest.extract.spans import LOCATION, ORGANIZATION, PERSON, Span

_PLACES = "city|town|village|hamlet|island|province|district|region|capital|country|municipality"
_BODIES = "company|firm|group|band|club|team|manufacturer|organi[sz]ation|party|agency|charity"
_IS_A = r" ?(?:\([^()]{0,80}\) ?)?(?:is|was|,) (?:an?|the) (?:(?!of |in )[\w-]+ ){0,3}"
_SPEECH = "said|says|told|added|wrote|explained"
# The type that a wording speaks for, and its weight against one guess of the model.
_BEFORE = [
    (re.compile(rf"\b(?i:{_PLACES}|north|south|east|west|outskirts) of $"), LOCATION, 3.0),
    (re.compile(r"\b(?:[Ii]n|[Nn]ear|northern|southern|eastern|western) $"), LOCATION, 1.5),
    (re.compile(rf"\b(?:{_BODIES}) $"), ORGANIZATION, 1.5),
    (
        re.compile(r"\b(?:CEO|employees?|members?|founder|subsidiary) (?:of|at) $"),
        ORGANIZATION,
        1.5,
    ),
    (re.compile(rf"\b(?:{'|'.join(map(str.title, sorted(TITLES_AND_POSTS)))})\.? $"), PERSON, 1.5),
]
_AFTER = [
    (re.compile(rf"{_IS_A}(?:{_PLACES}|parish|suburb|commune|settlement)\b"), LOCATION, 3.0),
    (re.compile(rf"{_IS_A}(?:{_BODIES})\b"), ORGANIZATION, 3.0),
    (re.compile(r" (?:employees?|executives?|CEO|headquarters|shares|staff)\b"), ORGANIZATION, 1.5),
    (
        re.compile(rf" ?, (?:who|aged? \d+|\d\d ?,)| \(? ?born\b| (?:{_SPEECH}) (?:he|she)\b"),
        PERSON,
        1.5,
    ),
]
_LIST_LINK = re.compile(r" ?, | ?,? (?:and|or) ")
_BRAND = re.compile(r"[A-Z]{3,}[a-z]{2,}\b")  # "JPMorgan" begins no person's name
_NAMES = (PERSON, ORGANIZATION, LOCATION)


def one_type_each(text: str, spans: list[Span], lexicon: Lexicon) -> list[Span]:
    """The spans, retyped. Of tied types the first mention's wins."""
    votes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for index, span in enumerate(spans):
        name = span.read(text)
        tally = votes[name.lower()]
        tally[span.type] += 1
        if lexicon.is_english and span.type in _NAMES and _is_open(name, lexicon):
            for type, weight in _hints(text, span):
                tally[type] += weight
            if _is_listed_with_places(text, spans, index):
                tally[LOCATION] += 1.5
    for name, tally in votes.items():
        first, _, last = name.partition(" ")
        # People are called by their last name for short, and companies by their first.
        if last in votes and first not in votes and _may_be_person(first, last, lexicon):
            tally[PERSON] += sum(tally.values())
    winners = {name: max(tally, key=tally.__getitem__) for name, tally in votes.items()}
    for name in (span.read(text) for span in spans):
        if winners[name.lower()] == PERSON and _BRAND.match(name):
            winners[name.lower()] = ORGANIZATION
    return [span._replace(type=winners[span.read(text).lower()]) for span in spans]


def _may_be_person(first: str, last: str, lexicon: Lexicon) -> bool:
    return lexicon.has_vectors and all(
        word.isalpha()
        and word not in cues.HEADS
        and word not in cues.OPENERS
        and lexicon.kind(word) not in ("common", "people", "acronym", "place")
        for word in (first, last)
    )


def _is_open(name: str, lexicon: Lexicon) -> bool:
    """Whether the name itself leaves its type in doubt."""
    words = name.split()
    if len(words) > 3 or (name.isupper() and len(name) <= 4):
        return False
    return not any(
        word.lower().strip(".") in cues.HEADS or word.lower() in lexicon.stop_words
        for word in words
    ) and not (len(words) > 1 and lexicon.kind(words[-1]) == "common")


def _hints(text: str, span: Span) -> list[tuple[str, float]]:
    before, after = text[max(0, span.start - 24) : span.start], text[span.end : span.end + 160]
    hints = [(type, weight) for cue, type, weight in _AFTER if cue.match(after)]
    if not re.match(r" ?'s\b| [A-Z]", after):  # In "in Smith's car", the car is the place.
        hints += [(type, weight) for cue, type, weight in _BEFORE if cue.search(before)]
    return hints


def _is_listed_with_places(text: str, spans: list[Span], index: int) -> bool:
    """Whether the name is in a list, such as "in Rome, Abila and Oslo", right after a place."""
    if not index or spans[index - 1].type != LOCATION:
        return False
    span = spans[index]
    is_linked = _LIST_LINK.fullmatch(text, spans[index - 1].end, span.start)
    return bool(is_linked and re.match(r" ?[.,;)]| and ", text[span.end : span.end + 5]))
