"""Follows "succeeded by" links, so that a body that was renamed counts as one entity."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from graph.cache.snapshot import Snapshot
from graph.model.wording import some
from graph.saved.links import Link

SUCCEEDED_BY = "succeeded by"
_NAMED = 3  # bodies, in a note

Pair = tuple[str, str]  # the ids of a body and of its successor


@dataclass(frozen=True, eq=False)
class Lines:
    """A *line* is a body under all its names."""

    latest: Mapping[str, str]  # for the id of each earlier name, the id that stands for its line
    rows: np.ndarray  # the same for every row of the entities
    notes: tuple[str, ...]

    def widen(self, ids: Iterable[str]) -> set[str]:
        """These, with the rest of their lines."""
        heads = {self.latest.get(id, id) for id in ids}
        return heads | {id for id, head in self.latest.items() if head in heads}

    def apply(self, mentions: pd.DataFrame) -> pd.DataFrame:
        """`written` keeps the entity that the document names."""
        written = mentions["entity"].to_numpy()
        return mentions.assign(entity=self._heads(written), written=written)

    def _heads(self, entity: np.ndarray) -> np.ndarray:
        # A query's plain values come after the workspace's entities.
        rows = np.append(self.rows, np.arange(len(self.rows), entity.max(initial=0) + 1))
        return rows[entity].astype(entity.dtype)

    def apply_to(self, snapshot: Snapshot) -> Snapshot:
        """Earlier names keep their rows, and lose their mentions and ties."""
        return replace(
            snapshot,
            mentions=self.apply(snapshot.mentions),
            ties=self._with_heads(snapshot.ties),
            text_ties=self._with_heads(snapshot.text_ties),
            judged=snapshot.judged.with_ends(self._with_heads),
        )

    def _with_heads(self, ties: pd.DataFrame) -> pd.DataFrame:
        return ties.assign(
            **{end: self._heads(ties[end].to_numpy()) for end in ("source", "target")}
        )


def successions(links: Iterable[Link]) -> tuple[Pair, ...]:
    pairs = {(link.left.now, link.right.now) for link in links if link.kind == SUCCEEDED_BY}
    return tuple(sorted((old, new) for old, new in pairs if old and new and old != new))


def find_lines(snapshot: Snapshot, pairs: Iterable[Pair]) -> Lines:
    index, names = pd.Index(snapshot.entities["id"]), snapshot.entities["name"]

    def last_seen(id: str) -> str:
        own = snapshot.mentions["document"][snapshot.mentions["entity"] == index.get_loc(id)]
        return max(snapshot.documents["date"].iloc[own].dropna(), default="")

    known = [pair for pair in pairs if pair[0] in index and pair[1] in index]
    latest, split = trace(known, last_seen)
    rows = np.arange(len(index))
    rows[index.get_indexer(list(latest))] = index.get_indexer(list(latest.values()))
    notes = [] if known else [f'There is no "{SUCCEEDED_BY}" link to follow.']
    if latest:
        olds, news = (names.iloc[index.get_indexer(list(ids))] for ids in (latest, latest.values()))
        listed = some(sorted(map("“{}” as “{}”".format, olds, news)), 2)
        notes.append(f"Counted under a later name: {listed}.")
    if split:
        listed = some(sorted(names.iloc[index.get_indexer(split)]), _NAMED)
        notes.append(f"Split into several successors, so kept apart from them: {listed}.")
    return Lines(latest, rows, tuple(notes))


def trace(pairs: list[Pair], last_seen: Callable[[str], str]) -> tuple[dict[str, str], list[str]]:
    """The id that stands for each earlier name, and the bodies that were split for good.

    A body joins its successors if they all end in one. Otherwise its documents would count twice,
    or for one heir alone, so it ends a line of its own. A cycle goes by the name last seen.
    """
    import networkx as nx

    graph = nx.condensation(nx.DiGraph(pairs))
    head: dict[int, str] = {}
    latest: dict[str, str] = {}
    split: list[str] = []
    for node in reversed(list(nx.topological_sort(graph))):
        members = sorted(graph.nodes[node]["members"])
        heirs = {head[heir] for heir in graph.successors(node)}
        if len(heirs) == 1:
            (head[node],) = heirs
        else:
            head[node] = max(members, key=last_seen) if len(members) > 1 else members[0]
            split += [head[node]] * bool(heirs)
        latest |= {id: head[node] for id in members if id != head[node]}
    return latest, split
