"""How well a clustering fits. scikit-learn's score takes no weights, and is slower to call."""

import numpy as np

from mining.arrays import Floats


def silhouette(apart: Floats, labels: np.ndarray, copies: np.ndarray | None = None) -> float:
    """The mean silhouette for a matrix of distances, or -1 for one cluster.

    Point i stands for `copies[i]` points. One that is alone in its cluster scores 0.
    """
    copies = np.ones(len(labels)) if copies is None else copies
    members = labels[:, None] == np.unique(labels)
    if members.shape[1] < 2:
        return -1.0
    sums, sizes = apart @ (members * copies[:, None]), copies @ members
    others = members @ sizes - 1
    own = sums[members] / np.maximum(others, 1)
    rival = np.where(members, np.inf, sums / sizes).min(axis=1)
    scores = (rival - own) / np.maximum(np.maximum(own, rival), 1e-12)
    return float(np.average(scores * (others > 0), weights=copies))
