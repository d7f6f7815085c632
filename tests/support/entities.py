"""Finds an entity as the commands do, by its name."""

from clew.core.entity_lookup import resolve_entity
from clew.core.meetings import describe


def id_of(corpus, name):
    return describe(corpus, [resolve_entity(corpus, name)])[0].id
