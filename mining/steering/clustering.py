"""The model of clusters: k-means on the items' map, and what a change of membership teaches."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mining.arrays import Indices
from mining.pipeline import Finished, Outcome, Passed, Settled
from mining.projection import cluster, hulls
from mining.projection.inputs import spread
from mining.steering.importance import Taught
from mining.steering.interactions import Drag, Recluster, Regroup
from mining.steering.projection import dragged_places
from mining.steering.state import Clusters, State
from mining.steering.table import Floats, Matrix, dense

# An item belongs to a cluster when its squared distance to the centre is this many times smaller
# than to its old one; it is out when that distance is this many times the members' own.
CONTRAST = 4.0
# If the weights explain the move already, they still go this many standard deviations its way.
LEAST_STEP = 0.25
# One move changes the weights by at most this relative entropy, in nats.
MOST_NATS = 1.0
OUTSIDE = -1
# A point dropped this near a hull is in it, as a share of the map's spread.
MARGIN = 0.1


def explain_move(
    values: Matrix, weights: Floats, index: int, *, left: Indices, joined: Indices
) -> Floats:
    """New weights, given the other members of both clusters; either may be empty.

    Each attribute gets a score for how well it argues for the move. Of all weights under which
    the mean score is not negative, the nearest in relative entropy are w · exp(rate · score).
    """
    row = dense(values[[index]])[0]
    if len(left) and len(joined):
        score = _apart(values, left, row)[0] - CONTRAST * _apart(values, joined, row)[0]
    elif len(joined):
        distance, variance = _apart(values, joined, row)
        score = variance - distance
    elif len(left):
        distance, variance = _apart(values, left, row)
        score = distance - CONTRAST * variance
    else:
        return weights
    # A constant column has a perfect score of 0, but argues for nothing.
    varies = dense(values.max(axis=0) - values.min(axis=0)).ravel() > 0
    if not varies.any():
        return weights
    share = weights[varies].sum()
    result = weights.copy()
    result[varies] = share * _tilted(weights[varies] / share, score[varies])
    return result


def _apart(values: Matrix, members: Indices, row: Floats) -> tuple[Floats, Floats]:
    """By attribute: the row's squared distance from the members' centre, and their variance."""
    part = values[members]
    centre = part.mean(axis=0)
    return (row - centre) ** 2, np.maximum((part * part).mean(axis=0) - centre**2, 0)


def _tilted(weights: Floats, score: Floats) -> Floats:
    mean = weights @ score
    deviation = np.sqrt(weights @ (score - mean) ** 2)
    if deviation < 1e-9:
        return weights
    goal = max(0.0, mean + LEAST_STEP * deviation)
    below = (score - score.max()) / deviation
    low, high, result = 0.0, 20.0, weights
    for _ in range(40):  # The mean score and the relative entropy both rise with the rate.
        rate = (low + high) / 2
        result = weights * np.exp(rate * below)
        total = result.sum()
        result /= total
        if result @ score >= goal or rate * (result @ below) - np.log(total) >= MOST_NATS:
            high = rate
        else:
            low = rate
    return result


class Clustering:
    """Groups the items, and hands on a move only if it changes a membership."""

    def forward(self, state: State) -> State:
        positions = state.layout("items").positions
        k = state.k
        if k is None and state.placed and state.clusters is not None:
            k = len(state.clusters.hulls) or None  # Sorting into clusters must not redivide them.
        labels = _with_placed(cluster(positions, k=k), state.placed)
        labels = _renumbered(labels, None if state.clusters is None else state.clusters.labels)
        outlines = tuple(positions[corners] for corners in hulls(positions, labels))
        return replace(state, clusters=Clusters(labels, outlines))

    def inverse(self, state: State, interaction: object) -> Outcome[State]:
        assert state.clusters is not None  # The forward step has run.
        clusters = state.clusters
        match interaction:
            case Recluster(k):
                return Settled(replace(state, k=k, placed={}))
            case Regroup(index, label):
                state.check_index("items", index)
                if label is not None and not 0 <= label < len(clusters.hulls):
                    raise ValueError(f"There is no cluster {label} on this map.")
                return _regroup(state, clusters, {index: OUTSIDE if label is None else label})
            case Drag(side="items"):
                margin = MARGIN * spread(state.layout("items").positions)
                dropped = {
                    index: _dropped_in(clusters, index, place, margin)
                    for index, place in dragged_places(state, interaction).items()
                    if index in interaction.moved
                }
                return _regroup(state, clusters, dropped)
        return Passed(state, interaction)


def _regroup(state: State, clusters: Clusters, wanted: Mapping[int, int]) -> Outcome[State]:
    moves = {index: label for index, label in wanted.items() if label != clusters.labels[index]}
    if not moves:
        return Finished(state)

    def members(label: int) -> Indices:
        """Those that stay in a cluster, which are what it stands for."""
        found = np.flatnonzero((clusters.labels == label) & (label != OUTSIDE))
        return np.setdiff1d(found, list(moves))

    values, weights = state.table.coordinates("items"), state.attributes.weights
    placed = dict(state.placed)
    for index, label in moves.items():
        left, joined = members(clusters.labels[index]), members(label)
        weights = explain_move(values, weights, index, left=left, joined=joined)
        placed.pop(index, None)  # Placings are applied in order, so the newest goes last.
        placed[index] = tuple(joined.tolist())
    return Passed(replace(state, placed=placed), Taught("attributes", weights))


def _with_placed(labels: Indices, placed: Mapping[int, tuple[int, ...]]) -> Indices:
    """Keep each placed item with most of those that it joined, or outside."""
    labels = labels.copy()
    for index, joined in placed.items():
        theirs = labels[list(joined)]
        theirs = theirs[theirs != OUTSIDE]
        labels[index] = np.bincount(theirs).argmax() if len(theirs) else OUTSIDE
    return labels


def _renumbered(labels: Indices, earlier: Indices | None) -> Indices:
    """Labels from 0 without gaps. A cluster keeps its number, and so its colour, where it can."""
    from scipy.optimize import linear_sum_assignment

    inside = labels != OUTSIDE
    used, compact = np.unique(labels[inside], return_inverse=True)
    if earlier is not None:
        overlap = np.zeros((len(used), len(used)))
        old = earlier[inside]
        kept = (old != OUTSIDE) & (old < len(used))
        np.add.at(overlap, (compact[kept], old[kept]), 1)
        compact = linear_sum_assignment(overlap, maximize=True)[1][compact]
    result = labels.copy()
    result[inside] = compact
    return result


def _dropped_in(clusters: Clusters, index: int, place: Floats, margin: float) -> int:
    """The cluster at a place. Where hulls overlap, the item's own comes first."""
    gaps = [_gap(outline, place) for outline in clusters.hulls]
    own = int(clusters.labels[index])
    if own != OUTSIDE and gaps[own] <= margin and (gaps[own] == 0 or min(gaps) > 0):
        return own
    return int(np.argmin(gaps)) if gaps and min(gaps) <= margin else OUTSIDE


def _gap(outline: Floats, place: Floats) -> float:
    """How far a place lies outside a convex outline whose corners run anticlockwise."""
    edges, offsets = np.roll(outline, -1, axis=0) - outline, place - outline
    if len(outline) > 2 and (edges[:, 0] * offsets[:, 1] >= edges[:, 1] * offsets[:, 0]).all():
        return 0.0
    along = (edges * offsets).sum(axis=1) / np.maximum((edges**2).sum(axis=1), 1e-300)
    return float(np.linalg.norm(offsets - edges * along.clip(0, 1)[:, None], axis=1).min())
