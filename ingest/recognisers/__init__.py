"""Models that find names in text, behind one interface."""

from functools import lru_cache
from pathlib import Path

from ingest.recognisers.catalogue import find_model, is_transformer
from ingest.recognisers.interface import Guess, Recogniser, WordVectors

__all__ = ["Guess", "Recogniser", "WordVectors", "load_recogniser"]


@lru_cache(maxsize=8)
def load_recogniser(model: str) -> Recogniser:
    """`model` is a folder, or the name of a model that is installed or was fetched."""
    found = find_model(model) or model
    if is_transformer(Path(found)):
        from ingest.recognisers.transformer import Transformer

        return Transformer(Path(found))
    from ingest.recognisers.spacy_pipeline import SpacyPipeline

    return SpacyPipeline(found)
