"""Finds where in a text the names stand that its file lists."""

import re
from collections.abc import Iterator

from graph.model.documents import RawMention
from ingest.extract.spans import Claims, Span

_UNSPACED_SCRIPTS = "\u0e00"  # From Thai on, a name may touch the words around it.


def locate(text: str, mentions: tuple[RawMention, ...]) -> tuple[RawMention, ...]:
    """Each mention without offsets, once per occurrence; as it was if there is none.

    An occurrence inside a longer name counts only for a name that occurs nowhere else.
    """
    claims = Claims(len(text))
    for mention in mentions:
        if mention.start is not None and mention.end is not None:
            claims.reserve(mention.start, mention.end)
    lower = text.lower()
    if len(lower) != len(text):
        lower = "".join(char.lower()[0] for char in text)
    places: dict[str, list[Span]] = {}
    for name in sorted({m.name for m in mentions if m.start is None}, key=lambda n: (-len(n), n)):
        found = list(_occurrences(text, lower, name))
        places[name] = [span for span in found if claims.take(span)] or found
    located: list[RawMention] = []
    for mention in dict.fromkeys(mentions):
        spans = places[mention.name] if mention.start is None else []
        located += [mention._replace(start=s.start, end=s.end) for s in spans] or [mention]
    return tuple(located)


def without_leftovers(text: str, spans: list[Span], given: list[tuple[int, int]]) -> list[Span]:
    """Drops what a given mention left of a longer name: "Holdings Ltd" after a given "Acme"."""
    after = {end + 1 for _, end in given if text[end : end + 1] == " "}
    before = {start - 1 for start, _ in given if text[start - 1 : start] == " "}
    return [span for span in spans if span.start not in after and span.end not in before]


def _occurrences(text: str, lower: str, name: str) -> Iterator[Span]:
    words = "".join(char.lower()[0] for char in name).split()
    if not words:
        return
    for found in re.finditer(r"\s+".join(map(re.escape, words)), lower):
        start, end = found.span()
        before, written, after = (
            text[max(start - 1, 0) : start],
            text[start:end],
            text[end : end + 1],
        )
        if _is_one_word(before, written[0]) or _is_one_word(written[-1], after):
            continue
        if len(words) > 1 or not written.islower() or name.islower():  # "US" is not "us".
            yield Span(start, end, "")


def _is_one_word(left: str, right: str) -> bool:
    return left.isalnum() and right.isalnum() and max(left, right) < _UNSPACED_SCRIPTS
