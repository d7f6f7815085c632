"""Finds whom a title means where it stands without a name, as in "the Ambassador"."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from graph.model.english.people import TITLES_AND_POSTS
from ingest.extract.spans import PERSON, SECTION, Claims, Span, in_one_sentence

_POST = r"(?:[A-Z][a-z]{2,15}[ -]){0,2}[A-Z][a-z]{2,15}(?:-elect)?"
_BEFORE_NAME = re.compile(rf"(?:\b(?P<past>[Ff]ormer|[Ll]ate|ex|then)[ -].{{0,20}}?)?({_POST}) $")
_ALONE = re.compile(rf"\b[Tt]he ((?>{_POST}))(?![\w-]| (?:of|for) | (?:on )?[A-Z])")
_RANKS = ("Vice", "Deputy", "Assistant", "Under", "Shadow")


def find_titles(
    text: str, named: Sequence[tuple[Span, str]], claims: Claims
) -> Iterator[tuple[Span, str]]:
    """`named` is in order. Of several who bear a title, only the one named most can take it."""
    uses: dict[str, list[Span]] = defaultdict(list)
    bearers: dict[str, Counter[str]] = defaultdict(Counter)
    for span, name in named:
        if span.type == PERSON:
            uses[name].append(span)
            for title in _titles_before(text, span):
                bearers[title][name] += 1
    for found in _ALONE.finditer(text) if bearers else ():
        span, title = Span(*found.span(1), PERSON), found[1].lower()
        if title not in bearers or not claims.is_free(span.start, span.end):
            continue
        main = max(bearers[title], key=lambda name: len(uses[name]))
        last = {name: _around(uses[name], span)[0] for name in bearers[title]}
        before, after = _around(uses[main], span)
        if not before or span.start - before.end > SECTION:
            continue
        if any(other and other > before for other in last.values()):
            continue
        # In "Lee met the President" it is another, even if Lee is a president too.
        beside = (before, span), (span, after)
        if not any(a and b and in_one_sentence(text, a.end, b.start) for a, b in beside):
            yield span._replace(confidence=before.confidence), main


def _titles_before(text: str, span: Span) -> Iterator[str]:
    """ "Prime Minister" and "Minister", but a vice president is no president."""
    found = _BEFORE_NAME.search(text[max(0, span.start - 70) : span.start])
    if not found or found["past"]:
        return
    words = re.split(r" |-(?![Ee]lect)", found[2])
    if words[-1].lower().removesuffix("-elect") in TITLES_AND_POSTS:
        for first in range(len(words)):
            if not any(word in _RANKS for word in words[:first]):
                yield " ".join(words[first:]).lower()


def _around(spans: Sequence[Span], span: Span) -> tuple[Span | None, Span | None]:
    index = bisect_left(spans, span)
    return spans[index - 1] if index else None, spans[index] if index < len(spans) else None
