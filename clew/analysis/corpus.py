"""The documents in a scope, with their mentions: what every analysis starts from."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
import pandas as pd

from clew.analysis.cache import remember
from clew.analysis.filters import in_scope
from clew.analysis.scope import Scope
from graph.schema import read_marker
from graph.snapshot import Snapshot, read_attribute_table, read_snapshot
from graph.store import Store

T = TypeVar("T")
_SHARED = {"shared": True}

UNFINISHED = (
    "A load is under way or was interrupted, so some documents may be missing and some names not "
    "yet joined. Running the same load again finishes it."
)


@dataclass(frozen=True, eq=False)
class Corpus:
    """`documents` and `entities` are the whole workspace's, so a row is the same in any scope.

    `included` marks the documents in the scope, and `mentions` holds only theirs. See
    `graph.snapshot.Snapshot` for the columns.
    """

    store: Store = field(metadata=_SHARED)
    snapshot: Snapshot = field(metadata=_SHARED)
    edition: str
    scope: Scope
    included: np.ndarray
    mentions: pd.DataFrame
    notes: tuple[str, ...] = ()

    @property
    def key(self) -> Hashable:
        return self.edition, self.scope

    @property
    def documents(self) -> pd.DataFrame:
        return self.snapshot.documents

    @property
    def entities(self) -> pd.DataFrame:
        return self.snapshot.entities

    @property
    def attributes(self) -> pd.DataFrame:
        """The attributes of the documents in the scope: document, attribute, value."""
        table = _attributes(self.store, self.snapshot, self.edition)
        if self.included.all():
            return table
        return self.remember("attributes", lambda: table[self.included[table["document"]]])

    def remember(self, what: Hashable, make: Callable[[], T]) -> T:
        return remember((self.key, what), make)

    def document_rows(self, ids: object) -> np.ndarray:
        """The row of each id, or -1."""
        index = remember((self.edition, "document ids"), lambda: pd.Index(self.documents["id"]))
        return index.get_indexer(ids)


def load_corpus(store: Store, scope: Scope | None = None) -> Corpus:
    """The corpus at the current revision. It stays the same while a load is under way."""
    scope = scope or Scope()
    marker = read_marker(store)
    edition = f"{marker.edition}{'+' * marker.unresolved}"

    def make() -> Corpus:
        snapshot = remember((edition, "snapshot"), lambda: read_snapshot(store, marker))
        included = in_scope(store, snapshot, scope, lambda: _attributes(store, snapshot, edition))
        mentions = snapshot.mentions
        if not included.all():
            mentions = mentions[included[mentions["document"]]].reset_index(drop=True)
        notes = (UNFINISHED,) if marker.unresolved else ()
        return Corpus(store, snapshot, edition, scope, included, mentions, notes)

    return remember((edition, scope), make)


def _attributes(store: Store, snapshot: Snapshot, edition: str) -> pd.DataFrame:
    return remember((edition, "attributes"), lambda: read_attribute_table(store, snapshot))
