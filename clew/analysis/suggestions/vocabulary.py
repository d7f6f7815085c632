"""The names and identifiers that documents hold, apart from how they are joined into entities."""

import json
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from anyascii import anyascii

from clew.analysis.cache import remember
from graph.model.types.folding import word_set, words
from graph.parts import Part, list_parts, read_part
from graph.store import Store

VALUES = word_set("Date Money Phone Email Account URL Address")
PEOPLE = word_set("Person Party")
PARTICLES = word_set("al el bin ben ibn abu van von der den de del della di da dos du la le")
_MAX_WORDS = 12


class Name(NamedTuple):
    """One key of one type."""

    type: str
    key: str
    text: str  # a spelling of it
    words: tuple[str, ...]  # of the key, in lower-case ASCII

    @property
    def spelling(self) -> str:
        """As `graph.snapshot.read_spellings` writes it."""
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
    return Name(type, key, text, tuple(words(anyascii(key).lower().replace("`", ""))))


def read_vocabulary(store: Store) -> Vocabulary:
    parts = tuple(list_parts(store))
    return remember(("vocabulary", parts), lambda: _gather(store, parts))


@cache
def nicknames() -> dict[str, set[str]]:
    """The English nicknames of each given name."""
    from nicknames import NickNamer

    return NickNamer().nickname_lookup


def _gather(store: Store, parts: tuple[Part, ...]) -> Vocabulary:
    read = [remember(("names", part), partial(_read, store, part)) for part in parts]
    keyed: dict[tuple[str, str], Name] = {}
    for name in sorted(name for names, _ in read for name in names):
        keyed[name.type, name.key] = name  # the last is in mixed case, if any is
    claims = [
        Claim(keyed[type, key], attribute, value)
        for type, key, attribute, value in sorted({fact for _, facts in read for fact in facts})
        if (type, key) in keyed
    ]
    return Vocabulary(
        parts,
        hash(tuple(keyed.values())),
        [n for n in keyed.values() if n.type != "Email" and 0 < len(n.words) <= _MAX_WORDS],
        [name for name in keyed.values() if name.type == "Email"],
        claims,
    )


def _read(store: Store, part: Part) -> tuple[list[Name], list[tuple[str, str, str, str]]]:
    tables = read_part(store, part)
    spelt = tables["mentions"].group_by(["type", "key", "name"], use_threads=False).aggregate([])
    names = [
        make_name(type, key, text)
        for type, key, text in zip(*spelt.to_pydict().values(), strict=True)
        if type == "Email" or type not in VALUES
    ]
    facts = [
        (fact["type"], fact["key"], fact["attribute"], str(json.loads(fact["value"])))
        for fact in tables["facts"].to_pylist()
        if fact["identifies"] or fact["attribute"] == "email"
    ]
    return names, facts
