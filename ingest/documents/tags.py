"""Lets a reader say what a piece of text is, while the pieces are still being put together.

The tags are Unicode's noncharacters, which are set aside for a program's own use.
"""

import re

from graph.model.structure import Stretch, Zone

_FIRST = 0xFDD0
CLOSE = "\ufdef"
TAG = "[\ufdd0-\ufdef]"
_MARK = re.compile(r"\[[\w ]{1,10}\]|\(?[\d*†‡]{1,4}(?:[,–-] ?\d{1,4}){0,8}\)?")
_TAG = re.compile(TAG)
# A tag must not keep spaces or a bullet from being tidied.
_VISIBLE = re.compile(r"[^\s\xad\u200b\ufeff\uf000-\uf0ff](?:.*[^\s\xad\u200b\ufeff])?", re.DOTALL)


def is_note_mark(raised: str) -> bool:
    """Unlike the "th" of "4th"."""
    return bool(_MARK.fullmatch(raised.strip()))


def opening(zone: Zone) -> str:
    return chr(_FIRST + zone)


def tagged(text: str, zone: Zone) -> str:
    if zone == Zone.BODY:
        return text
    return _VISIBLE.sub(lambda found: opening(zone) + found[0] + CLOSE, text, count=1)


def untagged(text: str) -> str:
    return _TAG.sub("", text)


def read_tags(text: str, offset: int = 0) -> list[Stretch]:
    """The zones of the untagged text, if it starts at this offset. An inner tag comes first."""
    zones: list[Stretch] = []
    within: list[Zone] = []
    start = offset
    for count, tag in enumerate(_TAG.finditer(text)):
        end = offset + tag.start() - count
        if within and start < end:
            zones.append(Stretch(start, end, within[-1]))
        start = end
        if ord(tag[0]) - _FIRST < len(Zone):
            within.append(Zone(ord(tag[0]) - _FIRST))
        elif within:
            within.pop()
    return zones
