"""Takes the fingerprint of each sentence of a divided document."""

from bisect import bisect_left, bisect_right
from itertools import pairwise

from graph.model.documents import Document
from graph.model.fingerprints import Kind, fingerprint
from graph.model.structure import COUNTED
from ingest.structure.mail import Part, mail_parts


def take_fingerprints(document: Document) -> bytes:
    """None for a row: two rows with the same words are two events."""
    if document.kind == "row":
        return b""
    text, structure, cuts = document.text, document.structure, document.sentences
    records = []
    for start, end, kind, message in mail_parts(document) or [Part(0, len(text), Kind.OWN, 0)]:
        prose = kind in (Kind.OWN, Kind.QUOTED)
        inner = cuts[bisect_right(cuts, start) : bisect_left(cuts, end)] if prose else ()
        for first, last in pairwise((start, *inner, end)):
            spans = structure.spans_in(COUNTED, first, last) if prose else [(first, last)]
            words = " ".join(text[left:right] for left, right in spans)
            passage = bisect_right(document.passages, first)
            records.append(fingerprint(words, first, last, passage, message, kind))
    return b"".join(records)
