"""Pairs of entities that share a window, worked out a block at a time.

All pairs at once would take memory by the square of a document's entities.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.domains import QUANTITIES, entity_domains
from clew.core.reach import reaching_mentions
from clew.core.windows import entity_incidence, find_windows
from mining.integer_sets import pair_keys

BLOCK = 200_000  # pairs


def order_roles(corpus: Corpus) -> list[str]:
    """As their columns stand, which has a payer before a payee. A mail's sender comes first."""
    roles = [domain.name for domain in entity_domains(corpus) if domain.kind == "role"]
    return sorted(roles, key=lambda role: role != "sender")


def is_directed(corpus: Corpus) -> bool:
    """Whether every two entities that meet have different roles there, as payer and payee do."""
    window, _, rank, passive = _occurrences(corpus)
    order = np.lexsort((passive, rank, window))
    meet = (np.diff(window[order]) == 0) & ~(passive[order][1:] & passive[order][:-1])
    steps = np.diff(rank[order])[meet]
    return bool(len(steps) and (steps > 0).all())


def find_connections(corpus: Corpus, *, directed: bool = False) -> Iterator[pd.DataFrame]:
    """source, target, documents, weight, forward, backward, first, last, passages: each pair once.

    The ends are rows of the entities. A document adds its weight once to a pair, or else 1 for
    each passage. It adds that also to `forward` if the source's role there comes before the
    target's, and to `backward` if after; each is NaN if that never happens. The source is the end
    that more starts from, or else the lower. With `directed`, a pair that runs both ways has a row
    for each way.
    """
    window, entity, rank, passive = _occurrences(corpus)
    windows = find_windows(corpus)
    records = corpus.result.rows if corpus.result else corpus.documents
    record = (windows.keys & 0xFFFFFFFF if corpus.result else windows.document)[window]
    weighed = records["weight"].notna().to_numpy()
    weights = records["weight"].fillna(1.0).to_numpy(dtype=float)
    codes, dates = pd.factorize(records["date"], sort=True)
    days = np.where(codes < 0, np.nan, codes)
    spelt = np.array([*dates, None], dtype=object)

    # Each is paired with those after it in its window: a passive one only with the active.
    active, here = np.flatnonzero(~passive), np.arange(len(window))
    pool, end = np.concatenate([here, active]), np.searchsorted(window, window, side="right")
    first = np.where(passive, len(here) + np.searchsorted(active, here), here + 1)
    partners = np.where(passive, len(here) + np.searchsorted(active, end), end) - first
    order = np.argsort(entity, kind="stable")
    before = np.cumsum(partners[order]) - partners[order]
    block = before[np.searchsorted(entity[order], entity[order])] // BLOCK  # one for each entity
    for rows in np.split(order, np.flatnonzero(np.diff(block)) + 1):
        counts = partners[rows]
        left = np.repeat(rows, counts)
        right = pool[
            first[left] + np.arange(len(left)) - np.repeat(counts.cumsum() - counts, counts)
        ]
        weight = weights[record[left]]
        pairs = pd.DataFrame(
            {
                "source": entity[left],
                "target": entity[right],
                "way": directed & (rank[left] > rank[right]),
                "record": record[left],
                "passage": windows.passage[window[left]],
                "weight": weight,
                "forward": np.where(rank[left] < rank[right], weight, np.nan),
                "backward": np.where(rank[left] > rank[right], weight, np.nan),
                "day": days[record[left]],
            }
        ).drop_duplicates(["source", "target", "way", "record", "passage"])
        pairs["first"] = True
        if pairs["passage"].any():
            pairs["first"] = ~pairs.duplicated(["source", "target", "way", "record"])
            again = ~pairs["first"] & weighed[pairs["record"]]
            pairs.loc[again, ["weight", "forward", "backward"]] = np.nan
        groups = pairs.groupby(["source", "target", "way"])
        found = groups[["weight", "forward", "backward"]].sum(min_count=1)
        found.insert(0, "documents", groups["first"].sum())
        for name, day in (("first", groups["day"].min()), ("last", groups["day"].max())):
            found[name] = spelt[day.fillna(-1).to_numpy(dtype=int)]
        found["passages"] = groups.size()
        yield _turn(found.reset_index().drop(columns="way"))


def _turn(found: pd.DataFrame) -> pd.DataFrame:
    """Puts a payer before its payee."""
    turned = found["backward"].abs() > found["forward"].abs().fillna(-1)
    for a, b in (("source", "target"), ("forward", "backward")):
        found[a], found[b] = found[a].mask(turned, found[b]), found[b].mask(turned, found[a])
    return found


def _occurrences(corpus: Corpus) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each window and entity once, in that order, with the rank of its first role there or NaN,
    and whether it is passive there."""
    named = ~corpus.entities["type"].isin(QUANTITIES).to_numpy()
    mentions = reaching_mentions(corpus)[named[corpus.mentions["entity"]]]
    window, rows = find_windows(corpus).place(mentions)
    entity = mentions["entity"].to_numpy()[rows]
    rank = pd.Index(order_roles(corpus)).get_indexer(mentions["role"])[rows]
    rank = np.where(rank < 0, np.nan, rank)
    order = np.lexsort((rank, entity, window))
    first = (np.diff(window[order], prepend=-1) != 0) | (np.diff(entity[order], prepend=-1) != 0)
    kept = order[first]
    passive = pair_keys(*entity_incidence(corpus).passive.nonzero())
    window, entity = window[kept], entity[kept]
    return window, entity, rank[kept], np.isin(pair_keys(window, entity), passive)
