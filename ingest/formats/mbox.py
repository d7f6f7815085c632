"""Reads a mailbox one mail at a time. Its third mail is the member `3.eml`."""

import codecs
import re
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise

from graph.model.documents import Document
from ingest.formats.eml import header_fields, is_wide
from ingest.members import BLOCK_BYTES, Member, member_documents, scratch
from ingest.source import Source

SUFFIXES: tuple[str, ...] = ()
_ENVELOPE = re.compile(
    rb"From (?:.{0,300}(?:\b(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? |\d{4}-).{0,20}\d:\d\d.*|\S*)\s*$"
)
_HEADER = re.compile(rb"[A-Za-z][!-9;-~]*:")
_ESCAPED = re.compile(rb">+From ")


def recognises(source: Source) -> bool:
    first, _, rest = source.head_text.lstrip().partition("\n")
    if not _ENVELOPE.match(first.encode("utf-8", "replace")):
        return False
    fields = header_fields(rest)
    return len(fields) > 1 and not fields.keys().isdisjoint(("from", "received", "message-id"))


def read(source: Source) -> Iterator[Document]:
    before = 0.0
    for number, member in enumerate(members(source), 1):
        done = (before, min(source.stream.tell() / source.size, 1))
        before = done[1]
        for document in member_documents(source, member, parent=None, namesake="", done=done):
            yield document if document.parent else replace(document, row=number)


def members(source: Source) -> Iterator[Member]:
    """Each is gone when the next is asked for."""
    number = 0
    with scratch() as mail:
        for line, following in pairwise(chain(_lines(source), [b"From ", b"End:"])):
            # Some programs leave a "From " in a body as it is, so a header must follow.
            if not (
                line.startswith(b"From ") and _ENVELOPE.match(line) and _HEADER.match(following)
            ):
                mail.write(line[1:] if _ESCAPED.match(line) else line)
                continue
            if number:
                yield Member(f"{number}.eml", mail.tell(), lambda: nullcontext(mail))
            number += 1
            mail.truncate(mail.seek(0))


def _lines(source: Source) -> Iterator[bytes]:
    if is_wide(source) or b"\n" not in source.head:
        return (line.encode() for line in source.lines())
    source.stream.seek(len(codecs.BOM_UTF8) if source.head.startswith(codecs.BOM_UTF8) else 0)
    return iter(partial(source.stream.readline, BLOCK_BYTES), b"")
