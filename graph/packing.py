"""Turns a document into the properties of its node. This needs no database."""

import json
from collections import Counter
from typing import Any, NamedTuple

from graph.model.documents import Document
from graph.model.properties import ATTRIBUTE, storable
from graph.search import searchable

Spelling = tuple[str, str]  # (type, name)

_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class Packed(NamedTuple):
    """A document ready to write. `properties` is None if the graph holds it as it is."""

    id: str
    row: int | None
    parent: str | None = None
    properties: dict[str, Any] | None = None
    mentions: tuple[tuple[Spelling, str | None, int], ...] = ()  # (spelling, role, count)
    size: int = 0  # characters


def pack(document: Document, fingerprint: str) -> Packed:
    """`fingerprint` stands for all that went into the document, so that a load can skip it."""
    text, title = storable(document.text), document.title and storable(document.title)
    raw = storable(_encode(document.mentions))
    properties: dict[str, Any] = {
        "id": document.id,
        "text": text,
        "kind": document.kind,
        "_search": searchable(f"{title}\n{text}" if title else text),
        "_print": fingerprint,
        "_raw": raw,
    }
    if title:
        properties["title"] = title
        properties["_titled"] = True
    if document.date:
        properties["date"], properties["date_precision"] = document.date
        properties["date_source"] = document.date_source and storable(document.date_source)
    if document.weight is not None:
        properties["weight"] = document.weight
    for name, value in document.attributes.items():
        properties[ATTRIBUTE + storable(name).replace("\0", " ")] = storable(value)
    for key, offsets in (
        ("_sentences", document.sentences),
        ("_paragraphs", document.paragraphs),
        ("_pages", document.pages),
    ):
        if offsets:
            properties[key] = list(offsets)
    if document.facts:
        properties["_facts"] = storable(_encode(document.facts))
    if document.cites:
        properties["_cites"] = sorted(set(document.cites))
        properties["_waiting"] = True
    counts = Counter(
        ((storable(m.type), storable(m.name)), m.role and storable(m.role))
        for m in document.mentions
    )
    mentions = tuple((spelling, role, count) for (spelling, role), count in counts.items())
    return Packed(document.id, document.row, document.parent, properties, mentions, len(text))
