"""Puts what was fetched on a map, orders the map by relevance and keeps it to its cap."""

from collections.abc import Sequence

import numpy as np

from mining.arrays import Floats, Indices
from mining.forage.interactions import Side
from mining.forage.state import State

# The best unread documents, up to this many fetches' worth, fade only after the read ones.
RESERVE = 2


def shelve(state: State, side: Side, arrivals: Sequence[int], scores: Floats) -> State:
    """`arrivals`, best first, are not on the map yet. Those that find no room count as faded."""
    items, options = state.side(side), state.options
    everyone = [*items.shown, *arrivals]
    top = max(float(scores[everyone].max(initial=0)), 1e-12)
    worth = {i: items.held.get(i, float(scores[i]) / top) for i in everyone}
    turn = {d: at for at, d in enumerate(state.queue)} if side == "documents" else {}
    if turn and not (scores[everyone] > 0).any():  # nothing is known yet but the order
        worth |= {d: 1 / (2 + turn[d] / 5) for d in everyone if d in turn and d not in items.held}
    if side == "documents":
        rejected = [d for d in everyone if state.judged.get(d) is False and d not in items.held]
        worth |= dict.fromkeys(rejected, -np.inf)
    ordered = sorted(everyone, key=lambda index: (-worth[index], index))
    if side == "documents":
        read = set(state.read)
        if state.binding:
            ordered.sort(key=lambda d: np.inf if d in state.judged else turn.get(d, np.inf))
        cap = options.max_documents
        wanted = [d for d in ordered if d not in read][: RESERVE * options.amount]
    else:
        cap, wanted = options.max_terms, [t for t in ordered if state.query.get(t, 0) >= 1]
    # However many pins there are, one fetch has room.
    cap = max(cap, len(items.pinned) + min(options.amount, cap)) if items.pinned else cap
    kept = set(list(dict.fromkeys([*items.pinned, *arrivals, *wanted, *ordered]))[:cap])
    shown = tuple(index for index in ordered if index in kept)
    faded = dict.fromkeys(index for index in (*ordered, *items.faded) if index not in kept)
    return state.with_side(
        side,
        shown=shown,
        relevance=np.array([max(worth[index], 0.0) for index in shown]),
        new=frozenset(kept.intersection(arrivals or items.new)),
        faded=tuple(faded),
        lapsed=items.lapsed - kept,
    )


def best(scores: Floats, allowed: Indices, count: int) -> list[int]:
    """The `count` best of the allowed, which are in rising order. Ties go to the lower index."""
    if count <= 0:
        return []
    if len(allowed) > count:
        values = scores[allowed]
        allowed = allowed[values >= np.partition(values, -count)[-count]]
    return list(allowed[np.argsort(-scores[allowed], kind="stable")[:count]].tolist())
