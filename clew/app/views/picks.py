"""Picks of entities, and of the links and paths between them."""

from clew.app.views.selection import Part, Pick
from clew.core.meetings import Named
from graph.model.documents import make_id


def pick_of(*entities: Named) -> Pick:
    """An entity, a link, or a path in which each entity meets the next."""
    if len(entities) == 1:
        return Pick.member(entities[0].type, entities[0].id)
    id = make_id(*sorted(entity.id for entity in entities))
    return Pick(id, tuple(Part(entity.type, (entity.id,)) for entity in entities))
