"""Turns a map to lie over an earlier one."""

import numpy as np
from numpy.typing import ArrayLike

from mining.arrays import Floats
from mining.projection.inputs import as_points


def align(new: ArrayLike, old: ArrayLike) -> Floats:
    """`new` shifted, turned and if need be mirrored to lie nearest `old` (Procrustes).

    Distances are kept. A row of NaN in `old` is a point that was not on the earlier map.
    """
    points = as_points(new, None, "new")
    earlier = as_points(old, len(points), "old", gaps=True)
    shared = ~np.isnan(earlier).any(axis=1)
    if not shared.any():
        return points.copy()
    centred = points - points[shared].mean(axis=0)
    centre = earlier[shared].mean(axis=0)
    left, _, right = np.linalg.svd(centred[shared].T @ (earlier[shared] - centre))
    return centred @ (left @ right) + centre
