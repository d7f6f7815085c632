"""How strong the clustering of a picture is."""

from typing import NamedTuple

import numpy as np

from clew.features.flows.analysis.levels import OTHER, is_chance
from clew.features.flows.analysis.picture import Picture
from clew.features.flows.analysis.table import SIDES, add_up

_STRONG, _MODERATE = 0.6, 0.3


class Strength(NamedTuple):
    """`score` is 0 for no structure and 1 for perfect clusters. A remainder earns nothing."""

    score: float | None  # None where there are no clusters to judge
    words: str = ""


def strength_of(picture: Picture) -> Strength:
    if picture.level.clustering.method == "series":
        return _likeness(picture)
    return _separation(picture) if picture.level.facing else Strength(None)


def _grade(score: float) -> str:
    return "Strong" if score >= _STRONG else "Moderate" if score >= _MODERATE else "Weak"


def _separation(picture: Picture) -> Strength:
    """Modularity as a share of the most that clusters of these sizes could have."""
    level, k = picture.level, picture.level.k
    left, right = (
        picture.stack(side).bars["cluster"].to_numpy(int)[picture.flows[side].to_numpy(int)]
        for side in SIDES
    )
    size = picture.flows["size"].to_numpy(float) * ((left != OTHER) & (right != OTHER))
    sent, received = add_up(left, size, k), add_up(right, size, k)
    kept = add_up(left, size * (left == right), k)
    real = np.array(
        [all(n != level.sides[side].remainder for side in SIDES) for n in range(k)], bool
    )
    if not (held := (sent + received)[real].sum() / 2):
        return Strength(None)
    if real.sum() == 1 and not any(level.sides[side].left_over for side in SIDES):
        return Strength(0.0, "No clusters: these names do not fall into groups.")
    inside, mixed = kept[real].sum() / held, (sent * received)[real].sum() / size.sum() / held
    if np.isclose(mixed, 1):  # the filters leave one cluster
        return Strength(None)
    score = float((inside - mixed) / (1 - mixed))
    if is_chance(picture.table, level):
        said = f"{inside:.0%} of the flow stays inside clusters, but shuffled rows do about as well"
        return Strength(score, f"Near chance: {said}.")
    shares = f"{inside:.0%} of their flow stays inside them, against {mixed:.0%} if evenly mixed"
    return Strength(score, f"{_grade(score)} clusters: {shares}.")


def _likeness(picture: Picture) -> Strength:
    """Each member's correlation with the mean shape of the others in its cluster, by its size."""
    table, rows = picture.table, picture.rows
    # Only bins with rows: years between elections would make all series look alike.
    bins = np.bincount(table.time[rows] + 1, minlength=len(table.times) + 1)[1:] > 0
    if bins.sum() < 3:
        return Strength(None)
    total = weight = 0.0
    for side in SIDES:
        end, own = table.end(side), picture.level.sides[side]
        series = table.series(end.entity[rows], rows, len(end))[:, bins]
        size, shapes = np.abs(series).sum(axis=1), _unit(series - series.mean(axis=1)[:, None])
        for cluster in set(range(picture.level.k)) - {own.remainder}:
            members = np.flatnonzero((own.labels == cluster) & shapes.any(axis=1))
            if len(members) > 1:
                others = _unit(shapes[members].sum(axis=0) - shapes[members])
                total += size[members] @ (shapes[members] * others).sum(axis=1)
                weight += size[members].sum()
    if not weight:
        return Strength(None)
    score = float(total / weight)
    said = f"members follow their cluster over time with a correlation of {score:.2f}"
    return Strength(score, f"{_grade(score)} clusters: {said}.")


def _unit(rows: np.ndarray) -> np.ndarray:
    length = np.linalg.norm(rows, axis=1)[:, None]
    return np.divide(rows, length, out=np.zeros_like(rows), where=length > 1e-9)
