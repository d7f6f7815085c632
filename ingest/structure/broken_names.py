"""Mends a name that the end of a page cuts in two."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import product

from graph.model.documents import Document, RawMention

_WORDS = 4  # on each side
_WORD = re.compile(r"[^\s,;:()\"“”]+")
_ENDING = re.compile(r"(?:['’]s)?\.?$")


def mend_names(document: Document) -> tuple[RawMention, ...]:
    """The halves become one mention, at the first, if the document has the name whole elsewhere."""
    if not document.resumed:
        return document.mentions
    named = {one.name: one for one in document.mentions if one.origin == "model"}
    found = sorted((m.start, m.end or 0) for m in document.mentions if m.start is not None)
    wholes: list[RawMention] = []
    halves: set[tuple[int | None, int | None]] = set()
    for rest, first in document.resumed:
        pieces = document.structure.sentence_pieces(first, len(document.text))
        cut = max(end for start, end in pieces if start < rest)
        for name, start, end, stop in _joined(document.text, cut, rest):
            if name in named:
                wholes.append(named[name]._replace(start=start, end=end))
                for low, high in ((start, end), (rest, stop)):
                    some = found[
                        max(0, bisect_left(found, (low,)) - 1) : bisect_left(found, (high,))
                    ]
                    halves.update(span for span in some if span[1] > low)
                break
    kept = [m for m in document.mentions if m.origin == "given" or (m.start, m.end) not in halves]
    return tuple(sorted([*kept, *wholes], key=lambda mention: mention.start or 0))


def _joined(text: str, cut: int, rest: int) -> Iterator[tuple[str, int, int, int]]:
    """Each phrase across the break, longest first, with its first half's span and its end."""
    before = list(_WORD.finditer(text, max(0, cut - 200), cut))[-_WORDS:]
    after = list(_WORD.finditer(text, rest, rest + 200))[:_WORDS]
    for first, last in product(before, reversed(after)):
        left = " ".join(text[first.start() : before[-1].end()].split())
        right = _ENDING.sub("", " ".join(text[rest : last.end()].split()))
        names = (left[:-1] + right, left + right) if left.endswith("-") else (f"{left} {right}",)
        for name in names:
            yield name, first.start(), before[-1].end(), last.end()
