"""Puts dates, counts, quotes and lists of references into words."""

import re
from collections.abc import Iterable
from itertools import groupby

from clew.exports.report.blocks import Line, Span, one_line
from graph.model.findings import Citation, Named

_EXCERPT = 220  # characters
_LEAD_IN = 60


def day(moment: str | None) -> str:
    """An ISO 8601 day, month or year, which reads the same in every country."""
    return (moment or "")[:10]


def paragraphs(text: str) -> list[str]:
    return [part.strip() for part in re.split(r"\n\s*\n", text) if part.strip()]


def joined(*parts: str | None) -> str:
    return " · ".join(one_line(part) for part in parts if part)


def marked(quote: Citation, *, compact: bool = False) -> Line:
    """The whole quote, with its names in bold. `compact` sets a row's cells side by side."""
    if not quote.text:
        return (Span("(The document has no text.)"),)
    spans, at = [], 0
    for start, end in quote.marks:
        spans += [Span(quote.text[at:start]), Span(quote.text[start:end], "strong")]
        at = end
    spans.append(Span(quote.text[at:]))
    between = _between_lines(quote) if compact else "\n"
    return tuple(Span(span.text.replace("\n", between), span.kind) for span in spans if span.text)


def _between_lines(quote: Citation) -> str:
    cells = quote.row and all(": " in line for line in quote.text.split("\n"))
    return " · " if cells else "\n"


def excerpt(quote: Citation) -> str:
    """A line of the quote, around its first name. An ellipsis stands wherever it is cut."""
    text = quote.text
    first = quote.marks[0][0] if quote.marks else 0
    start = max(0, min(first - _LEAD_IN, len(text) - _EXCERPT))
    end = start + _EXCERPT
    if start:
        start = text.find(" ", start, first) + 1 or start
    if end < len(text) and (space := text.rfind(" ", end - _LEAD_IN, end)) > 0:
        end = space
    line = one_line(text[start:end].replace("\n", _between_lines(quote)))
    return "…" * bool(start) + line + "…" * (end < len(text))


def references(numbers: Iterable[int], anchor: str) -> Line:
    """Such as `1, 4–9`, with each number a link."""
    spans: list[Span] = []
    for _, pairs in groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0]):
        run = [Span(str(number), target=f"{anchor}{number}") for _, number in pairs]
        spans += [Span(", "), run[0]]
        if len(run) > 1:
            spans += [Span("–" if len(run) > 2 else ", "), run[-1]]
    return tuple(spans[1:])


def cited(numbers: Iterable[int]) -> Line:
    links = references(numbers, "citation_")
    return (Span("["), *links, Span("]")) if links else ()


def by_type(entities: Iterable[Named]) -> Line:
    """A line for each type. Semicolons part the names, since names hold commas."""
    names: dict[str, list[str]] = {}
    for one in entities:
        names.setdefault(one_line(one.type) or "other", []).append(one_line(one.name))
    spans: list[Span] = []
    for type, own in names.items():
        label = Span(type[0].upper() + type[1:], "strong")
        spans += [Span("\n"), label, Span(": " + "; ".join(own))]
    return tuple(spans[1:])
