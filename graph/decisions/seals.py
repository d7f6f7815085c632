"""A decision does not keep a name that was removed, yet applies again when the name is back."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from graph.decisions.record import Decision
from graph.identity.joins import Key
from graph.identity.resolution import own_id
from graph.model.documents import make_id
from graph.model.redaction import read_seal, seal
from graph.model.types import entity_key
from graph.write.properties import Spelling


def sealed(spelling: Spelling) -> Spelling:
    return spelling[0], seal(own_id((spelling[0], entity_key(*spelling))), make_id(*spelling))


def unseal(decisions: Sequence[Decision], names: Mapping[Key, Collection[str]]) -> list[Decision]:
    """Those with a sealed name whose key is in use: with that name, or another of its key."""
    waiting = [d for d in decisions if any(read_seal(s[1]) for s in (*d.spellings, *d.others))]
    keys = {own_id(key): key for key in names} if waiting else {}

    def opened(spelling: Spelling) -> Spelling:
        if not (ids := read_seal(spelling[1])) or ids[0] not in keys:
            return spelling
        alike = sorted((spelling[0], name) for name in names[keys[ids[0]]])
        return next((one for one in alike if make_id(*one) == ids[1]), alike[0])

    changed = []
    for one in waiting:
        spellings, others = tuple(map(opened, one.spellings)), tuple(map(opened, one.others))
        if (spellings, others) != (one.spellings, one.others):
            changed.append(replace(one, spellings=spellings, others=others))
    return changed
