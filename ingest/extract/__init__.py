"""Finds the sentences, paragraphs and entity mentions of documents."""

from ingest.extract.extractor import RECIPE, Extractor

__all__ = ["RECIPE", "Extractor"]
