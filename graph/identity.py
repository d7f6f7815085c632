"""Decides which spellings are one entity. The result depends on no order, and on no database."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from graph.model.documents import Value, make_id
from graph.model.types import display_name, shorter_keys
from graph.packing import Spelling

Key = tuple[str, str]  # (type, entity_key)
Fact = tuple[Key, str, Value]  # (whose, attribute, value)

_MAX_VALUES = 20  # of one attribute of one entity


@dataclass(frozen=True, slots=True)
class Entity:
    id: str
    type: str
    name: str
    spellings: tuple[Spelling, ...]  # sorted
    attributes: Mapping[str, Value | list[str]] = field(default_factory=dict)

    @property
    def aliases(self) -> list[str]:
        return sorted({name for _, name in self.spellings} - {self.name})

    @property
    def fingerprint(self) -> str:
        """Empty in the commonest case, where the name and the spelling say it all."""
        if not self.attributes and self.spellings == ((self.type, self.name),):
            return ""
        return make_id(json.dumps([self.type, self.name, self.spellings, self.attributes]))


def own_id(key: Key) -> str:
    """The id of a key's entity, unless the key is joined to another."""
    return make_id("entity", *key)


def identify(
    spellings: Mapping[Key, Mapping[str, int]], facts: Iterable[Fact] = ()
) -> list[Entity]:
    """Entities, given for each key its spellings and how many documents use each."""
    groups: dict[Key, list[Key]] = defaultdict(list)
    fullest = _join_shorter(spellings)
    for key in spellings:
        groups[fullest.get(key, key)].append(key)

    values: dict[Key, dict[str, set[Value]]] = defaultdict(lambda: defaultdict(set))
    for key, attribute, value in facts:
        values[fullest.get(key, key)][attribute].add(value)

    entities = []
    for head, keys in groups.items():
        counts = {name: count for key in keys for name, count in spellings[key].items()}
        # The id follows the commonest key, so that joining a rare one moves few mentions.
        commonest = min(keys, key=lambda key: (-sum(spellings[key].values()), key))
        entities.append(
            Entity(
                own_id(commonest),
                head[0],
                display_name(head[0], counts),
                tuple(sorted((key[0], name) for key in keys for name in spellings[key])),
                _settle(values[head]) if head in values else {},
            )
        )
    return entities


def _join_shorter(keys: Mapping[Key, object]) -> dict[Key, Key]:
    """For each key that can only be short for one other, that other."""
    longer: dict[Key, set[Key]] = defaultdict(set)
    for key in keys:
        for shorter in shorter_keys(*key):
            if shorter != key[1] and (key[0], shorter) in keys:
                longer[key[0], shorter].add(key)

    def fullest(key: Key, seen: frozenset[Key]) -> set[Key]:
        above = longer.get(key, set()) - seen
        return {top for up in above for top in fullest(up, seen | {key})} or {key}

    candidates = {key: fullest(key, frozenset()) for key in longer}
    return {key: tops.pop() for key, tops in candidates.items() if len(tops) == 1}


def _settle(attributes: Mapping[str, set[Value]]) -> dict[str, Value | list[str]]:
    """Where documents disagree on an attribute, it holds each of their values, as text."""
    return {
        name: next(iter(values)) if len(values) == 1 else sorted(map(str, values))[:_MAX_VALUES]
        for name, values in sorted(attributes.items())
    }
