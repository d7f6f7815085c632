"""Turns a model's guesses into clean names, and adds those that their wording gives away."""

import re
from collections.abc import Iterator

from graph.model.types.organization import LEGAL_FORMS
from graph.model.types.places import STATE_CODES
from ingest.extract import cues
from ingest.extract.cleaning import Cleaner, bare
from ingest.extract.lexicon import Lexicon
from ingest.extract.spans import LOCATION, ORGANIZATION, OTHER, PERSON, UPPER, Claims, Span

_WORD = (
    rf"(?:(?:[A-Z]\.){{1,4}}|(?:St|Mt|Ft)\.|(?:[ae]l-|d')?[{UPPER}][\w\u0300-\u036f]{{0,40}}+"
    rf"(?:(?:[&-]|'(?![sS]\b))\w{{1,30}}+){{0,3}})"
)
_LINK = rf" {{1,2}}(?:(?:{'|'.join(sorted(cues.PARTICLES))}|&) ){{0,2}}"
_RUN = rf"(?<![\w@/\\-])(?:\d{{1,3}}(?:st|nd|rd|th) )?{_WORD}(?:{_LINK}{_WORD}){{0,7}}"
_LEGAL_TAIL = r"(?:,? (?:Inc|INC|Ltd|LTD|LLC|LLP|L\.?P|L\.L\.C|plc|PLC|S\.A|N\.V|B\.V)\b)"
_RUNS = re.compile(rf"{_RUN}{_LEGAL_TAIL}?")
_OF = re.compile(rf" (?:of|for) (?:the )?{_RUN}")
_DEFINITION = re.compile(r" ?[(\[]\"?(?:the )?\"?([A-Z][A-Za-z&]{0,6}[A-Z])\"?[)\]]")
_SMALL_WORDS = {"of", "for", "the", "and", "&", "on", "in", "to", "de"}
_AFTER_TOWN = re.compile(r", ([A-Z]{2}\b|[A-Z][a-z]{1,4}(?=\.))")
_NAMED = re.compile(r"\b(?:named|name|alias|aka|by|with) $")
_SPEAKS = re.compile(r",? (?:said|says|told|added|wrote|who)\b")
_PLACE_CUE = re.compile(r"\b(?:(?:city|town|village|island|province|capital) of|in|near) $")


def find(text: str, guesses: list[Span], claims: Claims, lexicon: Lexicon) -> list[Span]:
    """People, organisations, places and the model's own types, in order and not overlapping."""
    cleaner = Cleaner(text, lexicon)
    runs = [Span(*run.span(), "") for run in _RUNS.finditer(text)] if lexicon.is_english else []
    run_at = {edge: run for run in runs for edge in range(run.start, run.end)} if runs else {}
    found: list[Span] = []

    def add(span: Span | None) -> None:
        part = span and claims.free_part(span)
        clean = part and cleaner.clean(part)
        if clean and claims.take(clean):
            found.append(clean)

    for span, acronym in definitions(text):
        if span.read(text).rpartition(" ")[2].lower() not in cues.ROLES:
            type = cleaner.head_type(span) or ORGANIZATION
            add(span._replace(type=type))
            add(acronym._replace(type=type))
    for run in runs:
        if bare(run.read(text).rpartition(" ")[2]) in cues.SURE_LEGAL_FORMS:
            add(run._replace(type=ORGANIZATION))
    for guess in guesses:
        for part in cleaner.split(guess):
            add(_widen(text, part, run_at, cleaner, claims))
    for run in runs:
        part = claims.free_part(run)
        add(part and _by_wording(text, part, cleaner, claims, lexicon))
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
            is_small = word[0].lower() in _SMALL_WORDS
            if not is_small and not word[0][0].isupper():
                break
            every = word[0][0].lower() + every
            capitals = capitals if is_small else word[0][0].lower() + capitals
            if not is_small and letters in (every, capitals, every.replace("t", "", 1)):
                yield Span(window + word.start(), found.start(), ""), Span(*found.span(1), "")
                break


def _widen(
    text: str, span: Span, run_at: dict[int, Span], cleaner: Cleaner, claims: Claims
) -> Span:
    """The whole of a name that the model caught only a part of."""
    first, last = run_at.get(span.start, span), run_at.get(span.end - 1, span)
    whole = span._replace(start=min(first.start, span.start), end=max(last.end, span.end))
    if not claims.is_free(whole.start, span.start):
        whole = whole._replace(start=span.start)
    if not claims.is_free(span.end, whole.end):
        whole = whole._replace(end=span.end)
    before, after = text[whole.start : span.start].split(), text[span.end : whole.end].split()
    if any(bare(word) in cues.ROLES for word in after):
        return span
    if after and cleaner.head_type(whole) in (ORGANIZATION, LOCATION):
        return _with_complement(text, whole._replace(start=span.start), claims)
    if span.type == PERSON:
        start = whole.start if all(map(cleaner.may_be_in_person, before)) else span.start
        end = whole.end if all(map(cleaner.may_be_in_person, after)) else span.end
        return Span(start, end, PERSON)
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
    if cleaner.has_title(run) or (len(words) > 1 and bare(words[-2]) in cues.TITLES):
        return run._replace(type=PERSON) if kinds[-1] != "common" else None
    if not lexicon.has_vectors or "common" in kinds or "people" in kinds:
        return None
    if all(kind == "place" for kind in kinds) or (
        kinds == ["unknown"] and _PLACE_CUE.search(before)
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
    """Places where the model missed a name that it found elsewhere in the text."""
    types = {span.read(text): span.type for span in found if span.type != OTHER}
    for span in found:
        if span.type == PERSON:
            types.setdefault(span.read(text).rpartition(" ")[2], PERSON)
    for run in runs:
        part = claims.free_part(run)
        clean = part and cleaner.trim(part._replace(type=PERSON))
        if clean and (type := types.get(clean.read(text))) and claims.take(clean):
            yield clean._replace(type=type)
