"""Decides which spellings are one entity. The result depends on no order, and on no database."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from graph.matching import PARTY
from graph.model.documents import Value, make_id
from graph.model.types import display_name, entity_key, shorter_keys
from graph.packing import Spelling

Key = tuple[str, str]  # (type, entity_key)

_MAX_VALUES = 20  # of one attribute of one entity
_CONTACTS = ("Email", "Phone", "Account")


class Fact(NamedTuple):
    key: Key
    attribute: str
    value: Value
    identifies: bool = False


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
    spellings: Mapping[Key, Mapping[str, int]], facts: Collection[Fact] = ()
) -> list[Entity]:
    """Entities, given for each key its spellings and how many documents use each."""
    groups: dict[Key, list[Key]] = defaultdict(list)
    fullest = _join_shorter(spellings)
    fullest |= _join_parties(spellings, fullest)
    fullest |= _join_contacts(spellings, facts, fullest)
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


def _join_parties(
    spellings: Mapping[Key, Mapping[str, int]], fullest: Mapping[Key, Key]
) -> dict[Key, Key]:
    """A table's "Party" is the person or the organisation of that name, if there is just one."""
    joined = {}
    for key in (key for key in spellings if key[0] == PARTY):
        namesakes = {
            (t, entity_key(t, n)) for t in ("Person", "Organization") for n in spellings[key]
        }
        heads = {fullest.get(namesake, namesake) for namesake in namesakes if namesake in spellings}
        if len(heads) == 1:
            joined[key] = heads.pop()
    return joined


def _join_contacts(
    keys: Mapping[Key, object], facts: Collection[Fact], fullest: Mapping[Key, Key]
) -> dict[Key, Key]:
    """An address, phone or account that a table gives as one entity's identifier is that entity."""
    owners: dict[Key, set[Key]] = defaultdict(set)
    for key, _, value, identifies in facts:
        if identifies and key in keys and key[0] not in _CONTACTS:
            for contact in ((type, entity_key(type, str(value))) for type in _CONTACTS):
                if contact in keys:
                    owners[fullest.get(contact, contact)].add(fullest.get(key, key))
    owned = {contact: heads.pop() for contact, heads in owners.items() if len(heads) == 1}
    return owned | {key: owned[head] for key, head in fullest.items() if head in owned}


def find_namesakes(
    spellings: Mapping[Key, Mapping[str, int]], facts: Collection[Fact]
) -> list[str]:
    """Warnings of names that have two values of an identifier, and so may be two people."""
    values: dict[tuple[str, Key], set[str]] = defaultdict(set)
    for key, attribute, value, identifies in facts:
        if identifies and key in spellings:
            values[attribute, key].add(str(value).casefold())
    names: dict[str, list[str]] = defaultdict(list)
    for (attribute, key), found in sorted(values.items()):
        if len(found) > 1:
            names[attribute].append(display_name(key[0], spellings[key]))
    return [
        f'Each of these names has more than one "{attribute}", so may be more than one person or '
        f"body, yet is one entity: {'; '.join(listed[:10])}"
        + (f" and {len(listed) - 10:,} more." if len(listed) > 10 else ".")
        for attribute, listed in names.items()
    ]


def _settle(attributes: Mapping[str, set[Value]]) -> dict[str, Value | list[str]]:
    """Where documents disagree on an attribute, it holds each of their values, as text."""
    return {
        name: next(iter(values)) if len(values) == 1 else sorted(map(str, values))[:_MAX_VALUES]
        for name, values in sorted(attributes.items())
    }
