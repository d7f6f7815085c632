"""Completes and retypes the guesses of a small model such as spaCy's. A transformer needs none."""

import re

from graph.model.english.calendar import CALENDAR
from graph.model.english.organizations import LEGAL_FORMS
from graph.model.english.people import PROSE_PARTICLES, ROLES, TITLES_AND_POSTS
from graph.model.english.places import PLACE_PREFIXES
from ingest.extract import cues
from ingest.extract.cleanup import Cleaner, bare
from ingest.extract.lexicon import Lexicon
from ingest.extract.runs import RUN, span_at
from ingest.extract.spans import LOCATION, ORGANIZATION, OTHER, PERSON, Claims, Span

_OF = re.compile(rf" (?:of|for) (?:the )?{RUN}")
_NAMED = re.compile(r"\b(?:named|name|alias|aka|by|with) $")
_SPEAKS = re.compile(r",? (?:said|says|told|added|wrote|who)\b")
_PLACE_CUE = re.compile(r"\b(?:(?:city|town|village|island|province|capital) of|in|near) $")
_PERSONAL = ("male", "female", "surname")
_NOT_PERSONAL = ROLES | CALENDAR


def widen(
    text: str, span: Span, runs: list[Span], cleaner: Cleaner, claims: Claims, lexicon: Lexicon
) -> Span:
    """The whole of a name that the model caught only a part of."""
    first, last = span_at(runs, span.start) or span, span_at(runs, span.end - 1) or span
    whole = span._replace(start=min(first.start, span.start), end=max(last.end, span.end))
    if not claims.is_free(whole.start, span.start):
        whole = whole._replace(start=span.start)
    if not claims.is_free(span.end, whole.end):
        whole = whole._replace(end=span.end)
    before, after = text[whole.start : span.start].split(), text[span.end : whole.end].split()
    if any(bare(word) in ROLES for word in after):
        return span
    if after and cleaner.head_type(whole) in (ORGANIZATION, LOCATION):
        return _with_complement(text, whole._replace(start=span.start), claims)
    if span.type == PERSON:
        start = whole.start if _may_be_in_person(before, lexicon) else span.start
        end = whole.end if _may_be_in_person(after, lexicon) else span.end
        return span._replace(start=start, end=end)
    if span.type == LOCATION and before and bare(before[-1]) in PLACE_PREFIXES:
        return span._replace(start=text.rindex(before[-1], whole.start, span.start))
    return _with_complement(text, span, claims)


def _with_complement(text: str, span: Span, claims: Claims) -> Span:
    """The whole of "Bank of Cairo", given "Bank"."""
    last = bare(span.read(text).rpartition(" ")[2])
    if cues.HEADS.get(last) == ORGANIZATION and last not in LEGAL_FORMS:
        tail = _OF.match(text, span.end)
        if tail and claims.is_free(*tail.span()):
            return span._replace(end=tail.end())
    return span


def by_wording(
    text: str, run: Span, cleaner: Cleaner, claims: Claims, lexicon: Lexicon
) -> Span | None:
    """Types a run of capitalised words that the model passed over."""
    words = run.read(text).split()
    while words and words[0].lower() in lexicon.stop_words:
        run = run._replace(start=text.index(words[0], run.start) + len(words.pop(0)) + 1)
    if not words:
        return None
    before = text[max(0, run.start - 20) : run.start]
    kinds = [lexicon.kind(word) for word in words]
    whole = _with_complement(text, run, claims)
    if (len(words) > 1 or whole != run) and (type := cleaner.head_type(whole)):
        return whole._replace(type=type)
    if cleaner.has_title(run) or (len(words) > 1 and bare(words[-2]) in TITLES_AND_POSTS):
        return run._replace(type=PERSON) if kinds[-1] != "common" else None
    if not lexicon.has_vectors or "common" in kinds or "people" in kinds:
        return None
    if lexicon.listed_kind(run.read(text)) == "place" or (
        {*kinds} <= {"unknown", "place"} and _PLACE_CUE.search(before)
    ):
        return run._replace(type=LOCATION)
    if len(words) > 1 and "acronym" not in kinds:
        is_cued = _NAMED.search(before) or _SPEAKS.match(text, run.end)
        if is_cued or kinds[0] in ("male", "female") or kinds[-1] == "surname":
            return run._replace(type=PERSON)
    return None


def correct_type(text: str, span: Span, cleaner: Cleaner, lexicon: Lexicon) -> str:
    if type := cleaner.head_type(span):
        return type
    if cleaner.has_title(span):
        return PERSON
    words = span.read(text).split()
    kinds = [lexicon.kind(word) for word in words]
    if kinds == ["people"] and span.type != LOCATION:
        return OTHER
    is_personal = kinds[0] in ("male", "female") or kinds[-1] == "surname"
    if is_personal and 2 <= len(words) <= 3 and _may_be_in_person(words, lexicon):
        return PERSON
    if lexicon.is_given_name(words[0]) and len(words) == 1 and words[0].istitle():
        return PERSON
    if len(words) == 1 and lexicon.listed_kind(words[0]) == "place":
        return LOCATION
    if span.type == PERSON and len(words) == 1 and words[0][:2].isupper():
        return PERSON if kinds[0] in _PERSONAL and len(words[0]) > 3 else ORGANIZATION
    return span.type


def _may_be_in_person(words: list[str], lexicon: Lexicon) -> bool:
    def may_be(word: str) -> bool:
        if word in PROSE_PARTICLES or re.fullmatch(r"(?:[A-Z]\.)+", word):
            return word != "U.S."
        is_name = lexicon.kind(word) in (*_PERSONAL, "unknown")
        return is_name and word[-1].islower() and bare(word) not in _NOT_PERSONAL

    return all(map(may_be, words))
