"""The names and identifiers that documents hold, apart from how they are joined into entities."""

import json
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
from anyascii import anyascii

from clew.core.cache import remember
from graph.cache.digests import count_spellings, read_facts
from graph.cache.groups import rows
from graph.cache.parts import Part, list_parts
from graph.db.store import Store
from graph.model.types.folding import words
from graph.model.wordlists import word_set

VALUES = word_set("Date Money Phone Email Account URL Address")
PEOPLE = word_set("Person Party")
_MAX_WORDS = 12


class Name(NamedTuple):
    """One key of one type."""

    type: str
    key: str
    text: str  # a spelling of it
    words: tuple[str, ...]  # of the key, in lower-case ASCII

    @property
    def spelling(self) -> str:
        """As `graph.cache.snapshot.read_spellings` writes it."""
        return f"{self.type}\x1f{self.text}"


class Claim(NamedTuple):
    """A table's identifier for a name, or the address that a mail header gives with it."""

    name: Name
    attribute: str
    value: str


@dataclass(frozen=True)
class Vocabulary:
    parts: tuple[Part, ...]
    digest: int  # of the names and addresses
    names: list[Name]
    addresses: list[Name]
    claims: list[Claim]


def make_name(type: str, key: str, text: str) -> Name:
    if key.isascii() and key.replace(" ", "").isalnum():  # the same, several times as fast
        return Name(type, key, text, tuple(key.split()))
    return Name(type, key, text, tuple(words(anyascii(key).lower().replace("`", ""))))


def read_vocabulary(store: Store) -> Vocabulary:
    parts = tuple(list_parts(store))
    return remember(("vocabulary", parts), lambda: _gather(store, parts))


def _gather(store: Store, parts: tuple[Part, ...]) -> Vocabulary:
    counted = count_spellings(store, parts)
    counted = counted.filter(pc.invert(pc.is_in(counted["type"], pa.array(VALUES - {"Email"}))))
    # Of a key's spellings the last is kept, which is in mixed case if any is. A single word takes
    # its commonest, so that one stray "Pok" does not hide that POK is an acronym.
    rank = pc.if_else(pc.match_substring(counted["key"], " "), 0, counted["documents"])
    order = [(column, "ascending") for column in ("type", "key", "rank", "name")]
    spelt = rows(counted.append_column("rank", rank).sort_by(order), "type", "key", "name")
    keyed = {(type, key): make_name(type, key, text) for type, key, text in spelt}
    facts = read_facts(store, parts)
    facts = facts.filter(pc.or_(facts["identifies"], pc.equal(facts["attribute"], "email")))
    stated = {
        (type, key, attribute, str(json.loads(value)))
        for type, key, attribute, value in rows(facts, "type", "key", "attribute", "value")
    }
    claims = [
        Claim(keyed[type, key], attribute, value)
        for type, key, attribute, value in sorted(stated)
        if (type, key) in keyed
    ]
    return Vocabulary(
        parts,
        hash(tuple(keyed.values())),
        [n for n in keyed.values() if n.type != "Email" and 0 < len(n.words) <= _MAX_WORDS],
        [name for name in keyed.values() if name.type == "Email"],
        claims,
    )
