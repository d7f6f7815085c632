"""Chains of closed biclusters along domains that the user names."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise

import numpy as np

from clew.core.biclusters import mine_relation
from clew.core.corpus import Corpus
from clew.core.domains import Domain
from clew.core.independence import support_of
from clew.features.leads.analysis.lead import Leads, make_lead, make_link
from graph.model.errors import RefusedError
from graph.model.notes import Cap, Message, Remedy, Setting
from mining.leads.chains import best_paths, overlaps
from mining.leads.groups import Block, score

_PER_PAIR = 4_000  # the most surprising biclusters of each pair of domains
_RESCORED = 500
_LOOKED_AT = 50  # paths for each one that is wanted, since some double back


def find_chains(
    corpus: Corpus,
    domains: Sequence[Domain],
    *,
    overlap: float = 0.3,
    min_size: int = 2,
    window: str | None = None,
    top: int = 10,
) -> Leads:
    """Neighbours overlap by at least that Jaccard index in the domain between them.

    Chains are taken in the order of their biclusters' own surprise, added up. The first several
    hundred are then scored as wholes, since a document that two biclusters share votes once.
    """
    if len(domains) < 3:
        raise RefusedError("A chain needs three domains or more, such as: Phone Person Location.")
    if not 0 <= overlap <= 1:
        raise RefusedError(
            Setting.OVERLAP.takes("a number from 0 (any shared member) to 1 (the same)")
        )
    if min_size < 1:
        raise RefusedError(Setting.MIN_SIZE.takes("a number from 1 up"))
    mined = [
        mine_relation(corpus, *pair, min_size, min_size, window, both_ways=True)
        for pair in pairwise(domains)
    ]
    notes: list[Message] = [note for one in mined for note in one.notes]
    if any(len(one.surprise) > _PER_PAIR for one in mined):
        notes.append(f"Chains join the {_PER_PAIR:,} most surprising groups of each pair of lists.")
    steps = [overlaps(a.cols[:_PER_PAIR], b.rows[:_PER_PAIR], overlap) for a, b in pairwise(mined)]
    paths = best_paths([one.surprise[:_PER_PAIR] for one in mined], steps)
    supports = [support_of(corpus, one.relation) for one in mined]

    def block(layer: int, index: int) -> Block:
        rows, cols = (
            np.sort(side.indices[side.indptr[index] : side.indptr[index + 1]])
            for side in (mined[layer].rows, mined[layer].cols)
        )
        return Block(supports[layer], layer, layer + 1, rows, cols)

    wanted = max(_RESCORED, 2 * top)
    candidates = (
        [block(layer, index) for layer, index in enumerate(path)]
        for path in islice(paths, _LOOKED_AT * wanted)
    )
    chains = [score(blocks) for blocks in islice(_distinct(candidates, domains), wanted)]
    if len(chains) > top:
        notes.append(Cap(top, None, "chains", "best first", remedy=Remedy.TOP))
    leads = []
    for chain in sorted(chains, key=lambda chain: -round(chain.surprise, 9))[:top]:
        links = [
            make_link(corpus, one.relation, part.rows, part.cols)
            for one, part in zip(mined, chain.blocks, strict=True)
        ]
        leads.append(make_lead(corpus, "chain", links, chain.surprise))
    return Leads(leads, tuple(dict.fromkeys(notes)))


def _distinct(chains: Iterable[list[Block]], domains: Sequence[Domain]) -> Iterator[list[Block]]:
    """Where a domain comes twice, a chain may hold one bicluster twice, or be another reversed."""
    seen = set()
    for blocks in chains:
        biclusters = frozenset(
            frozenset([(left.key, *block.rows.tolist()), (right.key, *block.cols.tolist())])
            for block, (left, right) in zip(blocks, pairwise(domains), strict=True)
        )
        if len(biclusters) == len(blocks) and biclusters not in seen:
            seen.add(biclusters)
            yield blocks
