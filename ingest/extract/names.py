"""Turns a model's guesses into clean names, and adds those that their wording gives away."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator

from graph.model.english.organizations import LEGAL_FORMS
from graph.model.english.people import PROSE_PARTICLES, ROLES, TITLES_AND_POSTS
from graph.model.english.places import PLACE_PREFIXES
from graph.model.english.words import SMALL_WORDS
from graph.model.types.places import STATE_CODES
from ingest.extract import cues
from ingest.extract.cleanup import Cleaner, bare, is_legal_form
from ingest.extract.lexicon import Lexicon
from ingest.extract.spans import LOCATION, ORGANIZATION, OTHER, PERSON, UPPER, Claims, Span

_WORD = (
    rf"(?:(?:[A-Z]\.){{1,4}}|(?:St|Mt|Ft)\.|(?:[ae]l-|d')?[{UPPER}][\w\u0300-\u036f]{{0,40}}+"
    rf"(?:(?:[&-]|'(?![sS]\b))\w{{1,30}}+){{0,3}})"
)
_AND_CO = r"and(?= (?:Co|Company|Sons|Partners|Associates)\b)"
_LINK = rf" {{1,2}}(?:(?:{'|'.join(sorted(PROSE_PARTICLES))}|&|{_AND_CO}) ){{0,2}}"
_RUN = rf"(?<![\w@/\\-])(?:\d{{1,3}}(?:st|nd|rd|th) )?{_WORD}(?:{_LINK}{_WORD}){{0,7}}"
_LEGAL_TAIL = r"(?:,? (?:Inc|INC|Ltd|LTD|LLC|LLP|L\.?P|L\.L\.C|plc|PLC|S\.A|N\.V|B\.V)\b)"
_RUNS = re.compile(rf"{_RUN}{_LEGAL_TAIL}?")
_OF = re.compile(rf" (?:of|for) (?:the )?{_RUN}")
_DEFINITION = re.compile(r" ?[(\[]\"?(?:the )?\"?([A-Z][A-Za-z&]{0,6}[A-Z])\"?[)\]]")
_DATELINE = re.compile(
    r"^ {0,20}([A-Z][A-Za-z]{3,20}), ([A-Z][A-Za-z]{3,20})(?= {0,3}(?:([-–—])|\(|$))", re.MULTILINE
)
_INVERTED = re.compile(
    rf"(?:^ {{0,20}}\t?|; {{1,3}}|[\"'])(?P<last>[{UPPER}][\w'-]{{1,25}}), "
    rf"(?P<given>[{UPPER}][a-z]{{1,20}})"
    r"(?: [A-Z]\b\.?)?(?=[;\"']| {0,3}(?:[<\[(]|$))",
    re.MULTILINE,
)
_GENERATION = re.compile(r",? {1,2}(?:[JS]n?[rR]\b\.?|(?:II|III|IV)\b)")
_AFTER_TOWN = re.compile(r", ([A-Z]{2}\b|[A-Z][a-z]{1,4}(?=\.))")
_NAMED = re.compile(r"\b(?:named|name|alias|aka|by|with) $")
_SPEAKS = re.compile(r",? (?:said|says|told|added|wrote|who)\b")
_PLACE_CUE = re.compile(r"\b(?:(?:city|town|village|island|province|capital) of|in|near) $")


def find(text: str, guesses: list[Span], claims: Claims, lexicon: Lexicon) -> list[Span]:
    """People, organisations, places and the model's own types, in order and not overlapping."""
    cleaner = Cleaner(text, lexicon)
    runs = [Span(*run.span(), "") for run in _RUNS.finditer(text)] if lexicon.is_english else []
    found: list[Span] = []

    def add(span: Span | None) -> None:
        part = span and claims.free_part(span)
        clean = part and cleaner.clean(part)
        if clean and clean.type == PERSON and (tail := _GENERATION.match(text, clean.end)):
            clean = clean._replace(end=tail.end()) if claims.is_free(*tail.span()) else clean
        if clean and claims.take(clean):
            found.append(clean)

    for span, acronym in definitions(text):
        if span.read(text).rpartition(" ")[2].lower() not in ROLES:
            type = cleaner.head_type(span) or ORGANIZATION
            add(span._replace(type=type))
            add(acronym._replace(type=type))
    for run in runs:
        if is_legal_form(run.read(text).rpartition(" ")[2]):
            add(run._replace(type=ORGANIZATION))
    for span in _laid_out(text, lexicon):
        if claims.take(span):
            found.append(span)
    for guess in guesses:
        for part in cleaner.split(guess):
            add(_widen(text, part, runs, cleaner, claims))
    for run in runs:
        rest = claims.free_part(run)
        add(rest and _by_wording(text, rest, cleaner, claims, lexicon))
    found += [state for span in found if (state := _state_after(text, span)) and claims.take(state)]
    found += _repeats(text, found, runs, claims, cleaner)
    return sorted(span for span in found if span.type != OTHER)


def definitions(text: str) -> Iterator[tuple[Span, Span]]:
    """Each name that is followed by its initials in brackets, and those initials."""
    for found in _DEFINITION.finditer(text):
        letters = found[1].lower().replace("&", "")
        window = max(0, found.start() - 120)
        window = max(window, text.rfind("\n", window, found.start()) + 1)
        words = list(re.finditer(r"[^\s-]+", text[window : found.start()]))
        every = capitals = ""
        for word in reversed(words):
            is_small = word[0].lower() in SMALL_WORDS
            if not is_small and not word[0][0].isupper():
                break
            every = word[0][0].lower() + every
            capitals = capitals if is_small else word[0][0].lower() + capitals
            if not is_small and letters in (every, capitals, every.replace("t", "", 1)):
                yield Span(window + word.start(), found.start(), ""), Span(*found.span(1), "")
                break


def _laid_out(text: str, lexicon: Lexicon) -> Iterator[Span]:
    """Names known by their place on a line: datelines, and "Last, First" in recipient lists."""
    for found in _DATELINE.finditer(text):
        kinds = {lexicon.listed_kind(found[1]), lexicon.listed_kind(found[2])}
        if found[3]:  # A dash follows.
            is_place = lexicon.kind(found[2]) != "common" or lexicon.kind(found[1]) == "place"
        else:
            is_place = lexicon.kind(found[1]) in ("place", "unknown")
        if is_place and kinds <= {"place", "unknown"}:
            yield Span(*found.span(1), LOCATION)
            yield Span(*found.span(2), LOCATION)
    for found in _INVERTED.finditer(text):
        is_listed = ";" in text[max(0, found.start() - 2) : found.end() + 1]
        kind = lexicon.kind(found["given"])
        is_given = kind in ("male", "female") or (is_listed and kind in ("surname", "unknown"))
        if is_given and (is_listed or lexicon.kind(found["last"]) != "common"):
            yield Span(found.start("last"), found.end(), PERSON)


def _run_at(runs: list[Span], offset: int) -> Span | None:
    index = bisect_right(runs, offset, key=lambda run: run.start) - 1
    return runs[index] if index >= 0 and offset < runs[index].end else None


def _widen(text: str, span: Span, runs: list[Span], cleaner: Cleaner, claims: Claims) -> Span:
    """The whole of a name that the model caught only a part of."""
    first, last = _run_at(runs, span.start) or span, _run_at(runs, span.end - 1) or span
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
        start = whole.start if all(map(cleaner.may_be_in_person, before)) else span.start
        end = whole.end if all(map(cleaner.may_be_in_person, after)) else span.end
        return Span(start, end, PERSON)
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


def _by_wording(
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


def _state_after(text: str, span: Span) -> Span | None:
    found = _AFTER_TOWN.match(text, span.end) if span.type == LOCATION else None
    return Span(*found.span(1), LOCATION) if found and found[1].lower() in STATE_CODES else None


def _repeats(
    text: str, found: list[Span], runs: list[Span], claims: Claims, cleaner: Cleaner
) -> Iterator[Span]:
    """Places where the model missed a name that it found elsewhere, or a recurring new word."""
    types = {span.read(text): span.type for span in found if span.type != OTHER}
    for span in found:
        if span.type == PERSON:
            types.setdefault(span.read(text).rpartition(" ")[2], PERSON)
    parts = (claims.free_part(run._replace(type=PERSON)) for run in runs)
    left = [clean for part in parts if part and (clean := cleaner.trim(part))]
    counts = Counter(span.read(text) for span in left)
    for span in left:
        name = span.read(text)
        type = types.get(name)
        if not type and counts[name] > 1 and cleaner.is_coined(name):
            type = ORGANIZATION  # The words around it may yet vote for another type.
        if type and len(name) > 2 and cleaner.clean(span._replace(type=type)) and claims.take(span):
            yield span._replace(type=type)
