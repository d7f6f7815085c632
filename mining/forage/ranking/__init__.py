"""Scores documents and terms by what a reader has asked for and marked.

collection = Collection(counts, entities=is_entity)
evidence = Evidence(query={17: 1}, marks={4: 1, 9: -1})
ranking = rank(collection, evidence)  # .documents, .terms, .because(document)
linked = links(collection, evidence)  # candidates through the graph, with reasons
"""

from mining.forage.ranking.collection import Collection, Evidence
from mining.forage.ranking.links import Link, links
from mining.forage.ranking.rankers import DEFAULT_RANKER, RANKERS, Ranking, rank

__all__ = [
    "DEFAULT_RANKER",
    "RANKERS",
    "Collection",
    "Evidence",
    "Link",
    "Ranking",
    "links",
    "rank",
]
