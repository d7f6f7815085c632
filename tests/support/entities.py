"""Finds an entity as the commands do, by its name."""

from clew.analysis.network.meetings import describe
from clew.analysis.network.names import resolve_entity


def id_of(corpus, name):
    return describe(corpus, [resolve_entity(corpus, name)])[0].id
