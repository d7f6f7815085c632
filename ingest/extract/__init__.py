"""Finds the sentences, paragraphs and entity mentions of documents."""

from ingest.extract.extractor import READER_VERSION, Extractor

__all__ = ["READER_VERSION", "Extractor"]
