"""Places the entities that a file lists for a text in that text."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

from graph.model.documents import RawMention
from ingest.decoding import clean_text
from ingest.mapping import entity_type
from ingest.tables.table import cell_text

Record = dict[str, Any]
_SYNONYMS = {"fac": "Location", "place": "Location", "time": "Date", "temporal": "Date"}


def given_type(label: str) -> str:
    """Clew's type for another tool's label, such as `ORG` or `organisation`."""
    label = unicodedata.normalize("NFKC", label).strip(" .")
    label = label.capitalize() if label.isupper() else label
    return _SYNONYMS.get(label.casefold()) or entity_type(label) or "Misc"


def locate(text: str, names: Iterable[RawMention]) -> list[RawMention]:
    """A mention wherever a name stands in the text, or one with no offsets if it never does.

    Longer names go first, so `York` is not also found inside `New York`.
    """
    taken = bytearray(len(text))
    mentions = []
    for mention in sorted(dict.fromkeys(names), key=lambda one: -len(one.name)):
        spans = [span for span in _spans(text, mention.name) if 1 not in taken[slice(*span)]]
        for start, end in spans:
            taken[start:end] = b"\x01" * (end - start)
            mentions.append(mention._replace(start=start, end=end))
        if not spans:
            mentions.append(mention)
    return _in_order(mentions)


def _in_order(mentions: Iterable[RawMention]) -> list[RawMention]:
    return sorted(mentions, key=lambda one: (one.start is None, one.start or 0, one.name))


def _moved_span(raw: str, text: str, start: int, end: int) -> tuple[int, int] | None:
    """Where `raw[start:end]` stands in `text`, which is `raw` after cleaning."""
    if not 0 <= start < end <= len(raw) or not (piece := clean_text(raw[start:end])):
        return None
    end = len(clean_text(raw[:end])) if raw != text else start + len(raw[start:end].rstrip())
    return (end - len(piece), end) if text[end - len(piece) : end] == piece else None


def _spans(text: str, name: str) -> list[tuple[int, int]]:
    words = r"\s+".join(map(re.escape, name.split()))
    # Scripts written without spaces have no word boundaries to respect.
    pattern = words if max(name) >= "\u2e80" else rf"(?<!\w){words}(?!\w)"
    found = [match.span() for match in re.finditer(pattern, text)]
    if not found and len(name) > 3:  # but "US" is not "us"
        found = [match.span() for match in re.finditer(pattern, text, re.IGNORECASE)]
    return found


def listed_entities(value: Any) -> list[Record] | None:
    """Given entities, each as an object; None if the value is something else."""
    if isinstance(value, dict):  # {"Person": ["Ann Lee"]}
        groups = value.items()
        if not all(isinstance(v, list) and all(isinstance(n, str) for n in v) for _, v in groups):
            return None
        return [{"type": type_, "name": name} for type_, names in groups for name in names]
    if not isinstance(value, list):
        return None
    entities = [
        dict(zip(("start", "end", "type"), item, strict=True))
        if isinstance(item, list) and len(item) == 3
        else item
        for item in value
    ]
    typed = all(isinstance(one, dict) and _first(one, "type", "label") for one in entities)
    return entities if typed else None


def _first(entity: Record, *keys: str) -> Any:
    return next((entity[key] for key in keys if entity.get(key) is not None), None)


def given_mentions(
    entities: list[Record], raw: str, text: str, *, warn: Callable[[str], None]
) -> list[RawMention]:
    """Mentions in `text` for entities whose offsets, if they have any, count in `raw`."""
    placed, unplaced = [], []
    for entity in entities:
        name = " ".join(cell_text(_first(entity, "name", "text", "value")).split())
        type_ = given_type(str(_first(entity, "type", "label")))
        start = cell_text(_first(entity, "start", "begin", "start_char"))
        end = cell_text(_first(entity, "end", "end_char"))
        span = None
        if start.isdecimal() and end.isdecimal():
            span = _moved_span(raw, text, int(start), int(end))
        shown = " ".join(text[slice(*span)].split()) if span else ""
        mention = RawMention(type_, name or shown, role=cell_text(entity.get("role")) or None)
        # Offsets that cut a word were counted in bytes or UTF-16 units: go by the name.
        if span and (shown == mention.name or _is_whole_words(text, *span)):
            placed.append(mention._replace(start=span[0], end=span[1]))
        elif name:
            unplaced.append(mention)
        else:
            warn(f"a {type_} with no name, and no offsets that fit the text, was left out")
    return _in_order(dict.fromkeys([*placed, *locate(text, unplaced)]))


def _is_whole_words(text: str, start: int, end: int) -> bool:
    edges = text[start - 1 : start] + text[end : end + 1]
    return not any(map(str.isalnum, edges))
