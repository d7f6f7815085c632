"""Takes off a name what the grammar of a language other than English has put on it."""

import re

from ingest.extract.spans import NAMES, PERSON, Span

_ELISION = re.compile(r"(?:[dl]|qu|(?:da|de|ne|su|a)ll)'(?=\w)")  # not "D'Alema", with a capital
_TITLE = re.compile(r"(?:MM?\.|Mmes?|Mlle|Me|Monsieur|Madame) +(?=\w)")
_ELIDING = ("fr", "it", "ca")
_WITH_GENITIVE = ("de", "nl", "da", "nb", "sv")


def without_affixes(text: str, spans: list[Span], language: str) -> list[Span]:
    """An "s" goes only where the document has the name without it too: "Obamas", not "Thomas"."""
    if language in _ELIDING:
        return [_without_opening(text, span, language) for span in spans]
    if language not in _WITH_GENITIVE:
        return spans
    names = [span.read(text) for span in spans]
    full = {name for span, name in zip(spans, names, strict=True) if span.type == PERSON}
    plain = {name for name in full if " " in name and name[:-1] not in full}
    surnames = {name.rpartition(" ")[2] for name in plain}
    # A person's one word may be a given name, and Andreas is not Andrea.
    stems = {name for name in names if " " in name or name not in full} | surnames
    return [
        span._replace(end=span.end - 1)
        if span.type in NAMES and name.endswith("s") and name[:-1] in stems and name not in surnames
        else span
        for span, name in zip(spans, names, strict=True)
    ]


def _without_opening(text: str, span: Span, language: str) -> Span:
    found = _ELISION.match(text, span.start, span.end)
    if not found and language == "fr" and span.type == PERSON:
        found = _TITLE.match(text, span.start, span.end)
    return span._replace(start=found.end()) if found else span
