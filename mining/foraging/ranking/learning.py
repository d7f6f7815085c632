"""The default ranker."""

from mining.foraging.ranking.collection import Collection, Evidence, Floats
from mining.foraging.ranking.peers import rocchio


def learning(collection: Collection, evidence: Evidence) -> tuple[Floats, Floats]:
    return rocchio(collection, evidence)
