"""Finds a text's zones, sentences, paragraphs and passages.

It needs only what the graph keeps of a document, so a stored one can be divided again.
"""

from dataclasses import replace

from graph.model.documents import Document
from ingest.structure import layout
from ingest.structure.mail import mail_zones
from ingest.structure.passages import cut_passages


def read_layout(document: Document) -> layout.Layout:
    """The text as a recogniser should see it, with its zones and boundaries."""
    zones = mail_zones(document) if document.kind == "mail" else ()
    return layout.read(document.text, zones)


def divide(document: Document, page: layout.Layout) -> Document:
    """The document with its structure. No boundary cuts one of its mentions."""
    divided = replace(
        document,
        zones=page.zones,
        paragraphs=page.paragraphs,
        sentences=layout.outside(page.sentences, document.mentions, page.paragraphs),
    )
    return replace(divided, passages=cut_passages(divided.structure, len(document.text)))
