"""The model of a map: weighted MDS of the documents or the terms, and what a drag on it teaches."""

from collections.abc import Mapping

import numpy as np

from mining.arrays import Floats, Indices
from mining.forage.capacity import best
from mining.forage.feedback import Arranged
from mining.forage.interactions import Drag, Point, Side
from mining.forage.state import Basis, State
from mining.forage.topics import TopicWeights
from mining.pipeline import Finished, Outcome, Passed
from mining.projection import inverse_mds, layout

# The map of documents is made from at most this many terms.
COLUMNS = 500
# The most relevant column weighs this much more than one of no relevance.
INTEREST = 4.0
# A drag grades at most this many terms or documents.
TAUGHT = 12
# Drags change a weight by at most this factor, either way, so that later ones can undo them.
MOST_EMPHASIS = 1000.0
# A point that lies this share of the map from a pin follows it half of the way.
REACH = 0.25


class Projection:
    """Documents lie by their terms, or in topic mode by their topics; terms by their documents."""

    def __init__(self, side: Side) -> None:
        self.side = side
        self.other: Side = "terms" if side == "documents" else "documents"

    def forward(self, state: State) -> State:
        items = state.side(self.side)
        basis = Basis(items.shown, *self._columns(state))
        positions, fit = np.zeros((len(items.shown), 2)), 1.0
        old = dict(zip(items.basis.points if items.basis else (), items.positions, strict=True))
        if len(items.shown) > 1 and len(basis.columns):
            start = np.array([old.get(index, (np.nan, np.nan)) for index in items.shown])
            known = len(old.keys() & items.shown) > 1
            made = layout(self._values(state, basis), basis.weights, start=start if known else None)
            # One scale for every map, as the unit of distance changes with the columns.
            positions = made.positions / (np.sqrt(made.positions.var(axis=0).sum()) or 1)
            fit = made.fit
        known_places = {index: (float(x), float(y)) for index, (x, y) in old.items()}
        known_places |= items.places
        held = items.pinned & known_places.keys()
        pins = {at: known_places[i] for at, i in enumerate(items.shown) if i in held}
        frame = items.frame if pins else _frame(positions)
        positions = _around_pins(positions, pins, frame) if pins else positions
        places = {items.shown[at]: place for at, place in pins.items()}
        return state.with_side(
            self.side, positions=positions, fit=fit, basis=basis, places=places, frame=frame
        )

    def inverse(self, state: State, interaction: object) -> Outcome[State]:
        if not isinstance(interaction, Drag) or interaction.side != self.side:
            return Passed(state, interaction)
        items = state.side(self.side)
        rows, places = _dragged(state, interaction)
        basis, before = items.basis, items.positions
        if basis is None or not len(basis.columns) or np.allclose(places, before[rows]):
            return Finished(state)
        pins = {index: interaction.moved.get(index, at) for index, at in items.places.items()}
        state = state.with_side(self.side, places=pins)
        values = self._values(state, basis)
        weights = inverse_mds(values, places, prior=basis.weights, moved=rows, before=before)
        if self.side == "documents" and state.topics is not None:
            return Passed(state, TopicWeights(weights))
        emphasis = dict(state.side(self.other).emphasis)
        for column, factor in zip(basis.columns.tolist(), weights / basis.weights, strict=True):
            changed = float(emphasis.get(column, 1) * factor)
            emphasis[column] = min(max(changed, 1 / MOST_EMPHASIS), MOST_EMPHASIS)
        moved = [items.shown.index(index) for index in sorted(interaction.moved)]
        # Weights rise for what tells points apart, on either side of the contrast. What is
        # wanted is what the moved points have, and above all what those brought together share.
        gained = np.maximum(weights - basis.weights, 0) * values[moved].mean(axis=0)
        grades = _to_one(2 * _to_one(_shared(values[rows], before[rows], places)) + _to_one(gained))
        chosen = best(grades, np.flatnonzero(grades > 0.1), TAUGHT)
        taught = {int(basis.columns[place]): float(grades[place]) for place in chosen}
        return Passed(state.with_side(self.other, emphasis=emphasis), Arranged(self.other, taught))

    def _columns(self, state: State) -> tuple[Indices, Floats]:
        documents = state.documents
        if self.side == "terms":
            columns, relevance = np.array(documents.shown, dtype=np.intp), documents.relevance
        elif state.topics is not None:
            return np.arange(len(state.topics.weights)), state.topics.weights
        else:
            assert state.ranking is not None
            scores = np.maximum(state.ranking.terms, 0)
            rows = state.collection.vectors[list(documents.shown)]
            terms, place = np.unique(rows.indices, return_inverse=True)
            # Terms that documents share say most about which are alike.
            mass = np.bincount(place, rows.data, len(terms)) * (1 + INTEREST * scores[terms])
            mass *= np.bincount(place, minlength=len(terms))
            allowed = np.flatnonzero(~np.isin(terms, list(state.terms.banned)))
            columns = np.sort(terms[best(mass, allowed, COLUMNS)]).astype(np.intp)
            relevance = scores[columns]
        emphasis = state.side(self.other).emphasis
        weights = (1 + INTEREST * relevance) * [emphasis.get(c, 1.0) for c in columns.tolist()]
        return columns, weights / (weights.sum() or 1)

    def _values(self, state: State, basis: Basis) -> Floats:
        """Points by columns."""
        points, vectors = list(basis.points), state.collection.vectors
        if self.side == "terms":
            values = vectors[basis.columns][:, points].toarray().T
        elif state.topics is not None:
            return state.topics.mixtures[np.searchsorted(state.topics.documents, points)]
        else:
            values = vectors[points][:, basis.columns].toarray()
        lengths = np.linalg.norm(values, axis=1, keepdims=True)
        return np.asarray(values / np.where(lengths > 0, lengths, 1), dtype=np.float64)


def _frame(positions: Floats) -> tuple[Point, Point]:
    """The smallest square around them."""
    low, high = (
        (positions.min(axis=0), positions.max(axis=0)) if len(positions) else np.zeros((2, 2))
    )
    (x, y), half = ((low + high) / 2).tolist(), float((high - low).max()) / 2 or 1.0
    return (x - half, y - half), (x + half, y + half)


def _around_pins(
    positions: Floats, pins: Mapping[int, Point], frame: tuple[Point, Point]
) -> Floats:
    """Fits a layout into the frame, and bends it so that each pin is in place among its like."""
    (low, high), (own_low, own_high) = np.array(frame), np.array(_frame(positions))
    fitted = low + (positions - own_low) * (high - low) / (own_high - own_low)
    rows, places = list(pins), np.array(list(pins.values()))
    apart = np.linalg.norm(fitted[:, None] - fitted[rows], axis=2) / (high - low).max()
    pull = (REACH / np.maximum(apart, 1e-6)) ** 2
    bent = fitted + pull @ (places - fitted[rows]) / (1 + pull.sum(axis=1, keepdims=True))
    bent = np.clip(bent, low, high)
    bent[rows] = places
    return np.asarray(bent)


def _dragged(state: State, drag: Drag) -> tuple[Indices, Floats]:
    """The places in `shown` of the points that take part, and where they now are."""
    items = state.side(drag.side)
    indexes = sorted({*drag.moved, *drag.anchors})
    if not set(indexes) <= set(items.shown):
        raise ValueError(f"Only {drag.side} that are on the map can be moved or anchored.")
    if len(indexes) < 2:
        raise ValueError("One point alone says nothing. Move or anchor at least one more.")
    for place in drag.moved.values():
        if np.shape(place) != (2,) or not np.isfinite(place).all():
            raise ValueError(f"A moved point needs a finite x and y, not {place}.")
    rows = np.array([items.shown.index(index) for index in indexes])
    places = [drag.moved.get(i, items.positions[row]) for i, row in zip(indexes, rows, strict=True)]
    return rows, np.array(places, dtype=np.float64)


def _shared(values: Floats, before: Floats, after: Floats) -> Floats:
    """For each column, how far it is common to pairs of points that came nearer."""
    was, now = (np.linalg.norm(p[:, None] - p, axis=2) for p in (before, after))
    nearer = np.maximum(was - now, 0) / np.maximum(was, 1e-12)
    return np.asarray(((nearer @ values) * values).sum(axis=0))


def _to_one(values: Floats) -> Floats:
    return values / (values.max(initial=0) or 1)
