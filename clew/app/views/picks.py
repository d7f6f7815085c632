"""Picks of entities, of the links and paths between them, and of places."""

import re

from clew.app.views.selection import Part, Pick
from clew.core.meetings import Named
from graph.model.documents import make_id

PLACES = "places:"  # and then the ids of places, or of lines' ends as "a>b", with "|" between


def pick_of(*entities: Named) -> Pick:
    """An entity, a link, or a path in which each entity meets the next."""
    if len(entities) == 1:
        return Pick.member(entities[0].type, entities[0].id)
    id = make_id(*sorted(entity.id for entity in entities))
    return Pick(id, tuple(Part(entity.type, (entity.id,)) for entity in entities))


def places_of(pick: Pick) -> tuple[str, ...]:
    """Of a mark on the map. Its members are names, which may mean other places too."""
    own = pick.id.removeprefix(PLACES)
    return tuple(re.split("[|>]", own)) if own != pick.id else ()
