"""Decides which spellings are one entity. The result depends on no order, and on no database."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from graph.identity.joins import Fact, Key
from graph.model.documents import Value, make_id
from graph.model.properties import OWN_ADDRESS
from graph.model.types import display_name
from graph.write.properties import Spelling

_MAX_VALUES = 20  # of one attribute of one entity


@dataclass(frozen=True, slots=True)
class Entity:
    id: str
    type: str
    name: str
    spellings: tuple[Spelling, ...]  # sorted
    attributes: Mapping[str, Value | list[str]] = field(default_factory=dict)
    # (type, name, document), sorted: spellings that are this entity's in those documents only
    within: tuple[tuple[str, str, str], ...] = ()
    # Where a name has several bearers: the id that they would share, a document that shows which
    # of them this is, and the words that tell it from the others.
    family: str = ""
    anchor: str = ""
    detail: str = ""

    @property
    def aliases(self) -> list[str]:
        return sorted({name.rstrip() for _, name in self.spellings} - {self.name})

    @property
    def fingerprint(self) -> str:
        """Empty in the commonest case, where the name and the spelling say it all."""
        if self.within or self.family:
            return make_id(repr(self))
        if not self.attributes and self.spellings == ((self.type, self.name),):
            return ""
        return make_id(json.dumps([self.type, self.name, self.spellings, self.attributes]))


def own_id(key: Key) -> str:
    """The id of a key's entity, unless the key is joined to another."""
    return make_id("entity", *key)


def build_entities(
    spellings: Mapping[Key, Mapping[str, int]], facts: Collection[Fact], fullest: Mapping[Key, Key]
) -> list[Entity]:
    """An entity for each head in `fullest`, and for each key that is joined to none."""
    groups: dict[Key, list[Key]] = defaultdict(list)
    for key in spellings:
        groups[fullest.get(key, key)].append(key)

    values: dict[Key, dict[str, set[Value]]] = defaultdict(lambda: defaultdict(set))
    for key, attribute, value, _ in facts:
        values[fullest.get(key, key)][attribute].add(value)

    entities = []
    for head, keys in groups.items():
        named = [key for key in keys if key[0] == head[0]]
        counts = {name: count for key in named for name, count in spellings[key].items()}
        # The id follows the commonest key, so that joining a rare one moves few mentions.
        commonest = min(named, key=lambda key: (-sum(spellings[key].values()), key))
        entities.append(
            Entity(
                own_id(commonest),
                head[0],
                display_name(head[0], counts),
                tuple(sorted((key[0], name) for key in keys for name in spellings[key])),
                settle(values[head]) if head in values else {},
            )
        )
    return entities


def settle(attributes: Mapping[str, set[Value]]) -> dict[str, Value | list[str]]:
    """Where documents disagree on an attribute, it holds each of their values, as text."""
    return {
        name: next(iter(values)) if len(values) == 1 else sorted(map(str, values))[:_MAX_VALUES]
        for name, values in sorted(attributes.items())
        if name != OWN_ADDRESS
    }
