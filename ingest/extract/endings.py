"""Takes off a name what the grammar of a language other than English has put on it."""

import re

from ingest.extract.spans import NAMES, PERSON, Span

_ELISION = re.compile(r"(?:[dl]|qu|(?:da|de|ne|su|a)ll)'(?=\w)")  # not "D'Alema", with a capital
_TITLE = re.compile(r"(?:MM?\.|Mmes?|Mlle|Me|Monsieur|Madame) +(?=\w)")
_ELIDING = ("fr", "it", "ca")
_WITH_GENITIVE = ("de", "nl", "da", "nb", "sv")


def without_affixes(text: str, spans: list[Span], language: str) -> list[Span]:
    """An "s" goes only where the document has the word without it too: "Obamas", not "Thomas"."""
    if language in _ELIDING:
        return [_without_opening(text, span, language) for span in spans]
    if language not in _WITH_GENITIVE:
        return spans
    last = [span.read(text).rpartition(" ")[2] for span in spans]
    known = set(last)
    return [
        span._replace(end=span.end - 1)
        if span.type in NAMES and len(word) > 3 and word.endswith("s") and word[:-1] in known
        else span
        for span, word in zip(spans, last, strict=True)
    ]


def _without_opening(text: str, span: Span, language: str) -> Span:
    found = _ELISION.match(text, span.start, span.end)
    if not found and language == "fr" and span.type == PERSON:
        found = _TITLE.match(text, span.start, span.end)
    return span._replace(start=found.end()) if found else span
