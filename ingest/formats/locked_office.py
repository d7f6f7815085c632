"""Unlocks a DOCX, PPTX or XLSX file with the password, and has what is inside read."""

from collections.abc import Iterator

from graph.model.documents import Document
from graph.model.errors import UnreadableError
from ingest.documents.containers import ZIP, ole_names
from ingest.documents.locks import unlocked
from ingest.source import Source

SUFFIXES = ()


def recognises(source: Source) -> bool:
    return "EncryptedPackage" in ole_names(source)


def read(source: Source) -> Iterator[Document]:
    from ingest.read import read_source

    if "EncryptionInfo" not in ole_names(source):
        raise UnreadableError("it is locked by rights management, not a password. Get an open copy")
    plain = unlocked(source)
    if not plain.head.startswith(ZIP):
        raise UnreadableError("it is damaged under its password. Get another copy")
    return read_source(plain)
