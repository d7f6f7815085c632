"""Splits a text where its flow is broken: at pages, and around headings, notes and the like."""

import re
from collections.abc import Iterator, Sequence

from graph.model.structure import Stretch, Zone

_INLINE = {Zone.MARK, Zone.CITATION}
_SPACE = re.compile(r"\s*")
_PADDING = 200  # spaces that may indent a line


def split_parts(text: str, zones: Sequence[Stretch], pages: Sequence[int]) -> list[Stretch]:
    """They add up to the text. A note's own mark is in its part, as is a mark in a sentence."""
    starts = {0: Zone.BODY, **{_after_space(text, page): Zone.BODY for page in pages}}
    for start, end, zone in _set_apart(text, zones):
        starts[start] = zone
        starts[_after_space(text, end)] = Zone.BODY
    offsets = sorted(start for start in starts if start < len(text))
    ends = [*offsets[1:], len(text)]
    return [Stretch(start, end, starts[start]) for start, end in zip(offsets, ends, strict=False)]


def _set_apart(text: str, zones: Sequence[Stretch]) -> Iterator[Stretch]:
    held: Stretch | None = None
    for start, end, zone in zones:
        adjoins = held is not None and _after_space(text, held.end) == start
        opens_line = _opens_line(text, start)
        in_note = adjoins and held is not None and held.zone == Zone.NOTE
        if zone == Zone.MARK and (opens_line or (in_note and text[start - 1].isspace())):
            own = Zone.NOTE
        elif held and adjoins and (zone == Zone.MARK or zone == held.zone != Zone.RUNNING):
            held = held._replace(end=end)
            continue
        elif zone not in _INLINE or (
            zone == Zone.CITATION and opens_line and _ends_line(text, end)
        ):
            own = zone
        else:
            continue
        if held:
            yield held
        held = Stretch(start, end, own)
    if held:
        yield held


def _after_space(text: str, offset: int) -> int:
    found = _SPACE.match(text, offset)
    return found.end() if found else offset


def _opens_line(text: str, offset: int) -> bool:
    return text[max(0, offset - _PADDING) : offset].rstrip(" \t")[-1:] in ("", "\n")


def _ends_line(text: str, offset: int) -> bool:
    return text[offset : offset + _PADDING].lstrip(" \t")[:1] in ("", "\n")
