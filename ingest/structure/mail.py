"""The zones of a mail."""

from graph.model.documents import Document
from graph.model.structure import Stretch, Zone


def mail_zones(document: Document) -> tuple[Stretch, ...]:
    return tuple(
        Stretch(start, end, Zone.QUOTED if start else Zone.HEADER) for start, end in document.quoted
    )
