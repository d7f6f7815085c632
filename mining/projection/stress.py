"""Lowers the stress of a map by L-BFGS.

SciPy's L-BFGS-B spends longer on a step than a pass over the pairs of 500 points takes.
"""

import numpy as np

from mining.arrays import Floats
from mining.projection import kernels

MEMORY = 8
MAX_STEPS = 500
# Stop when WINDOW steps together gain less than this share of the sum of squared targets.
WINDOW = 5
TOLERANCE = 5e-6
# Up to this many points a step costs next to nothing, so the search goes on for longer.
SMALL = 200


def relax(targets: kernels.Singles, start: Floats) -> tuple[Floats, float]:
    """The local minimum below `start`, and its sum of squared errors.

    `targets` holds the distances of pairs i < j, with a mean square of about 1.
    """
    n = len(start)
    enough = TOLERANCE * len(targets) * (1e-3 if n <= SMALL else 1)
    points = start.T.ravel()
    error, slope = _measure(targets, points)
    moves, changes = np.empty((2, MEMORY, 2 * n))
    errors, count = [error], 0
    for _ in range(MAX_STEPS):
        move = kernels.descent(slope, moves, changes, count, 1 / n)
        for _ in range(4):
            new_error, new_slope = _measure(targets, points + move)
            if new_error < error:
                break
            move *= 0.3
        else:
            # With no memory the step is SMACOF's, which fails only at a minimum.
            if count == 0:
                break
            count = 0
            continue
        change = new_slope - slope
        if move @ change > 1e-10 * (change @ change):
            moves[count % MEMORY], changes[count % MEMORY] = move, change
            count += 1
        points, error, slope = points + move, new_error, new_slope
        errors.append(error)
        if len(errors) > WINDOW and errors[-1 - WINDOW] - error < enough:
            break
    return np.ascontiguousarray(points.reshape(2, n).T), error


def _measure(targets: kernels.Singles, points: Floats) -> tuple[float, Floats]:
    slope = np.zeros(len(points), np.float32)
    error = kernels.stress_and_slope(targets, points.astype(np.float32), slope)
    return error, slope.astype(np.float64)
