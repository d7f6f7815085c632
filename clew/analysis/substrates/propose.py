"""Proposes a substrate for any workspace."""

from clew.analysis.corpus import Corpus
from clew.analysis.substrates.substrate import Axis, Region, Substrate


def propose(corpus: Corpus) -> Substrate:
    documents = Region("Documents", (("type", ("Document",)),), Axis("date"), Axis("out:mentions"))
    entities = Region("Entities", (), Axis("first date"), Axis("type"))
    return Substrate("Proposed", ("documents", "entities"), ("mentions",), (documents, entities))
