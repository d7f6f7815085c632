"""Tells what became of each name when documents were read again.

Before a document is replaced, a *trace* of it is stored: where each of its names stood. What the
new reading found in that place is the name's *heir*, such as a fuller spelling or another type.
"""

import json
import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from operator import attrgetter
from typing import Any

from graph.cache.assignments import read_hidden, uses_of
from graph.cache.groups import Gathered
from graph.db.batches import by_size
from graph.db.store import Store
from graph.decisions.record import Use
from graph.identity.joins import Key
from graph.model.documents import RawMention, make_id
from graph.model.types import entity_key
from graph.resolve.entities import read_entities
from graph.write.properties import Spelling, encode

TRACED, FOLLOWED = 1, 2  # the marker's `_traced`
_PLACES = 10  # at which a name's words are looked up
_NEAR = 20  # mentions that start before a place, and may still reach it
_Votes = Counter[Spelling | None]  # mentions, by what stands in their place

_NAMED = """
UNWIND $ids AS id MATCH (d:Document {id: id}) WHERE d._stage >= 0
RETURN id, d.text AS text, coalesce(d._known, d._raw) AS raw
"""
_KEEP = f"""
MATCH (m:Clew {{id: 'clew'}}) SET m._traced = {TRACED}, m._unresolved = true
MERGE (t:ClewTrace {{id: $id}}) SET t.documents = $documents
"""


def trace(store: Store, successors: Mapping[str, str]) -> None:
    """Call it before each of these documents gives way to its successor, which may have its id."""
    for batch in by_size(store, list(successors)):
        traces = [
            [row["id"], successors[row["id"]], _outline(row["text"], _placed(row["raw"]))]
            for row in store.read(_NAMED, ids=batch)
        ]
        if traces:
            store.write(_KEEP, id=make_id(text := encode(traces)), documents=text)


@lru_cache(maxsize=100_000)
def key_of(spelling: Spelling) -> Key:
    return spelling[0], entity_key(*spelling)


class Heirs:
    """Make it while the graph has its new documents, and still its old entities.

    `found` are the new documents' names. Only in `documents` is a use followed by itself.
    """

    def __init__(self, store: Store, found: Gathered, documents: Collection[str]) -> None:
        self._found = found
        self._owners = {use: one.id for one in read_entities(store) for use in uses_of(one)}
        self._owners |= dict.fromkeys(read_hidden(store), "")
        self._votes: dict[tuple[Key, str], _Votes] = defaultdict(Counter)  # by key and document
        self._entity_votes: dict[str | None, _Votes] = defaultdict(Counter)
        self._sources: dict[Key, Counter[str | None]] = defaultdict(Counter)  # owners, by new head
        self._apart: dict[tuple[Spelling, str], str] = {}  # a document of each namesake
        self.traced: dict[Key, Spelling] = {}
        reread: Counter[Spelling] = Counter()
        for old, new, outline, text, mentions in _read_traces(store):
            spellings = dict.fromkeys(mention[:2] for mention in mentions)
            reread.update(list(spellings))
            keys = {key_of(spelling): spelling for spelling in spellings}
            for type, name, count, start, words in outline:
                heir = keys.get(key_of((type, name))) or _in_place(text, mentions, start, words)
                self._count(Use((type, name), old), new, heir, count, documents)
        for key, names in found.spellings.items():
            if (head := self._head(key)) in self._sources:
                for name, held in names.items():
                    owner = self._owners.get(Use((key[0], name)))
                    self._sources[head][owner] += max(0, held - reread[key[0], name])

    def is_gone(self, spelling: Spelling) -> bool:
        return key_of(spelling) not in self._found.spellings

    def are_joined(self, one: Spelling, other: Spelling) -> bool:
        return self._head(key_of(one)) == self._head(key_of(other))

    def successor(self, use: Use) -> Spelling | None:
        """The spelling that most of its mentions now have, unless that is of its own key.

        A name that vanished from an entity that goes on is followed as that entity is.
        """
        key = key_of(use.spelling)
        heir = self._elect(self._votes.get((key, use.document)))
        if not heir and self.is_gone(use.spelling) and (owner := self._owners.get(use)):
            heir = self._elect(self._entity_votes.get(owner))
        return heir if heir and key_of(heir) != key else None

    def heir(self, use: Use) -> Spelling | None:
        """Its successor, unless that is mostly someone else, of whom nothing was decided."""
        heir = self.successor(use)
        if not heir or use.document:
            return heir
        own = self._owner(use.spelling)
        sources = self._sources[self._head(key_of(heir))]
        rivals = (count for owner, count in sources.items() if owner != own)
        return heir if sources[own] > max(rivals, default=0) else None

    def referent(self, spelling: Spelling, entity: str = "") -> Spelling | None:
        """The spelling by which work should name this entity, if no longer by this one."""
        if document := self._apart.get((spelling, entity)):
            return self.successor(Use(spelling, document))
        if self.is_gone(spelling):
            return self.successor(Use(spelling))
        heir = self.heir(Use(spelling))
        return heir if heir and not self.are_joined(spelling, heir) else None

    def _count(
        self, use: Use, new: str, heir: Spelling | None, count: int, documents: Collection[str]
    ) -> None:
        key, owner = key_of(use.spelling), self._owners.get(use, self._owner(use.spelling))
        self.traced.setdefault(key, use.spelling)
        for document in {use.document, new}:
            if document in documents:
                self._votes[key, document][heir] += count
                if owner and use in self._owners:
                    self._apart[use.spelling, owner] = document
        if use not in self._owners:  # else a split has told it from the others of its spelling
            self._votes[key, ""][heir] += count
        self._entity_votes[owner][heir] += count
        if heir:
            self._sources[self._head(key_of(heir))][owner] += count

    def _owner(self, spelling: Spelling) -> str | None:
        """The entity that had it, or "" if it was hidden."""
        return self._owners.get(Use(spelling), self._owners.get(Use(self._traced_as(spelling))))

    def _traced_as(self, spelling: Spelling) -> Spelling:
        return self.traced.get(key_of(spelling), spelling)

    def _head(self, key: Key) -> Key:
        return self._found.heads.get(key, key)

    def _elect(self, votes: _Votes | None) -> Spelling | None:
        """It needs most of the mentions that are still found, and a quarter of all."""
        heads: dict[Key, Counter[Spelling]] = defaultdict(Counter)
        for spelling, count in (votes or {}).items():
            if spelling:
                heads[self._head(key_of(spelling))][spelling] = count
        if not votes or not heads:
            return None
        best = max(heads.values(), key=Counter.total)
        if 2 * best.total() <= votes.total() - votes[None] or 4 * best.total() < votes.total():
            return None
        return min(best, key=lambda spelling: (-best[spelling], spelling))


def _placed(raw: str) -> list[RawMention]:
    mentions = (RawMention(*one) for one in json.loads(raw))
    placed = (one for one in mentions if one.start is not None and key_of(one[:2])[1])
    return sorted(placed, key=attrgetter("start"))


def _outline(text: str, mentions: Sequence[RawMention]) -> list[list[Any]]:
    """[type, name, count, start, words] for each spelling, where it is written most fully."""
    counts = Counter(one[:2] for one in mentions)
    fullest: dict[Spelling, tuple[int | None, str]] = {}
    for one in mentions:
        words = text[one.start : one.end]
        if one[:2] not in fullest or len(words) > len(fullest[one[:2]][1]):
            fullest[one[:2]] = one.start, words
    return [[*spelling, count, *fullest[spelling]] for spelling, count in counts.items()]


def _read_traces(store: Store) -> Iterator[tuple[str, str, list[Any], str, list[RawMention]]]:
    """Each document's old and new id and its outline, with its new text and mentions."""
    seen = set()
    for node in store.read("MATCH (t:ClewTrace) RETURN collect(id(t)) AS all")[0]["all"]:
        query = "MATCH (t:ClewTrace) WHERE id(t) = $node RETURN t.documents AS documents"
        traces = json.loads(store.read(query, node=node)[0]["documents"])
        now = {row["id"]: row for row in store.read(_NAMED, ids=[new for _, new, _ in traces])}
        for old, new, outline in traces:
            if new in now and old not in seen:
                seen.add(old)
                yield old, new, outline, now[new]["text"], _placed(now[new]["raw"])


def _in_place(text: str, mentions: list[RawMention], start: int, words: str) -> Spelling | None:
    """What is now found at these words: at `start` if they are still there, else elsewhere."""
    if text.startswith(words, start) and (same := _covering(mentions, start, start + len(words))):
        return same
    pattern = r"\s*".join(map(re.escape, words.split()))
    places = islice(re.finditer(rf"{pattern}(?![^\W\d_])", text), _PLACES)
    whole = (one.span() for one in places if not text[one.start() - 1 : one.start()].isalpha())
    found = Counter(filter(None, (_covering(mentions, *span) for span in whole)))
    return found.most_common(1)[0][0] if found else None


def _covering(mentions: list[RawMention], start: int, end: int) -> Spelling | None:
    """The mention that shares most with this span, if that is half of the shorter one."""
    after = bisect_left(mentions, end, key=attrgetter("start"))
    best, most = None, 0
    for one in mentions[max(0, after - _NEAR) : after]:
        first, last = one.start or 0, one.end or 0
        shared = min(end, last) - max(start, first)
        if shared > most and 2 * shared >= min(end - start, last - first):
            best, most = one[:2], shared
    return best
