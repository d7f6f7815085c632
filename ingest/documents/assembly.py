"""Makes a document of the pages and metadata that a reader has found."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from io import BufferedReader
from typing import cast

from graph.model.documents import Document, When, make_id
from graph.model.structure import Stretch
from graph.model.types.dates import parse_date
from ingest.decoding import clean_text
from ingest.documents.metadata import Metadata
from ingest.documents.tags import read_tags, untagged
from ingest.headers import read_heading
from ingest.prose import prose_documents
from ingest.source import Source

_LIGATURES = str.maketrans(
    dict(zip("ﬀﬁﬂﬃﬄﬅﬆ\u2011", ("ff", "fi", "fl", "ffi", "ffl", "st", "st", "-"), strict=True))
)
_SYMBOL_BULLET = re.compile(r"^[ \t]*[\uf000-\uf0ff]\s", re.MULTILINE)
_DIGITS = re.compile(r"\d[-/]\s?\d")
_COVER_LINES = 8
_TELLING_CHARACTERS = 200  # two pictures with less text than this may share it by chance


def assemble(
    pages: Sequence[str],
    source: Source,
    metadata: Metadata,
    *,
    kind: str,
    letterhead: str = "",
    pictured: bool = False,
) -> Iterator[Document]:
    """The document, or its records. What its text says comes before its metadata.

    `letterhead` is the text of the page header, which may hold the date. A `pictured` file is
    more than its text, and is a document even with none.
    """
    text, starts, zones = _joined(pages)
    if pictured and not text:
        source.warn("no text was found in it, so it went in with its name alone")
        documents: Iterator[Document] = iter([Document(id="", text="", kind=kind)])
    else:
        documents = prose_documents(text, source, kind=kind)
    for document in documents:
        if document.kind != kind or document.text != text:  # a record, or what precedes them
            yield document
            continue
        if pictured and len(text) < _TELLING_CHARACTERS:
            digest = hashlib.file_digest(cast(BufferedReader, source.rewound()), "sha256")
            document = replace(document, id=make_id(digest.hexdigest()))
        yield _described(replace(document, pages=starts, zones=zones), source, metadata, letterhead)


def _joined(pages: Sequence[str]) -> tuple[str, tuple[int, ...], tuple[Stretch, ...]]:
    """The text, where later pages start, and the tagged zones. Empty pages keep their number."""
    kept: list[str] = []
    starts: list[int] = []
    zones: list[Stretch] = []
    length = 0
    for page in pages:
        starts.append(length)
        page = clean_text(page)
        if not page.isascii():
            page = clean_text(_SYMBOL_BULLET.sub("• ", page.translate(_LIGATURES)))
        page = re.sub(r"\n{3,}", "\n\n", page)
        if plain := untagged(page):
            zones += read_tags(page, length)
            kept.append(plain)
            length += len(kept[-1]) + 2
    text = "\n\n".join(kept)
    return text, tuple(min(start, len(text)) for start in starts[1:]), tuple(zones)


def _described(document: Document, source: Source, metadata: Metadata, letterhead: str) -> Document:
    date, date_source = document.date, document.date_source
    if not date:
        heading = read_heading(
            clean_text(untagged(letterhead)), date_format=source.mapping.date_format
        )
        date, date_source = heading.date, heading.date_source
    if not date and (date := _cover_date(document.text)):
        date_source = "dateline"
    if not date:
        date, date_source = metadata.best_date()
    author = metadata.real_author()
    return replace(
        document,
        title=document.title or metadata.real_title(source.name),
        date=date,
        date_source=date_source,
        attributes={**document.attributes, **({"metadata author": author} if author else {})},
    )


def _cover_date(text: str) -> When | None:
    """A day or a month alone on its line, under a report's title or a letter's addresses."""
    lines = [line.strip() for line in text[:2000].split("\n") if line.strip()]
    for line in lines[:_COVER_LINES]:
        if line.endswith(":") or (line.endswith(".") and len(line) > 40) or len(line) > 200:
            break  # running text has begun, or the next line is the value of some label
        if _is_date(line):
            # More of them make it an entry in a diary or a career.
            return parse_date(line) if sum(map(_is_date, lines)) == 1 else None
    return None


def _is_date(line: str) -> bool:
    """Only with the month in words, which leaves no doubt that it is one."""
    return bool(
        re.match(r".{0,12}[^\W\d]{3}", line) and not _DIGITS.search(line) and parse_date(line)
    )
