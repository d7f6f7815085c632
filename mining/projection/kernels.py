"""The loops over pairs of points.

Pairs are in single precision, which doubles their speed, so callers scale distances to about 1.
Inner loops run from 0 over slices: Numba vectorises only indices that cannot be negative.
"""

import numpy as np
from numpy.typing import NDArray

from mining.arrays import Floats, Indices
from mining.jit import vector_kernel

Singles = NDArray[np.float32]


@vector_kernel
def pair_distances(gram: Floats, unit: float, out: Singles, twins: Indices) -> None:
    """Fill `out` with the distances of pairs i < j, and point each row at its first equal."""
    n = len(gram)
    norms = np.empty(n)
    for i in range(n):
        norms[i] = gram[i, i]
    at, shrink = 0, 1 / (unit * unit)
    for i in range(n):
        products, others, row = gram[i, i + 1 :], norms[i + 1 :], out[at : at + n - i - 1]
        own, equal = norms[i], 0
        for j in range(len(row)):
            square = own + others[j] - 2 * products[j]
            same = square <= 1e-13 * own
            row[j] = np.sqrt(np.float32(0.0 if same else square * shrink))
            equal += same
        if equal and twins[i] == i:
            for j in range(len(row)):
                if row[j] == 0:
                    twins[i + 1 + j] = i
        at += len(row)


@vector_kernel
def stress_and_slope(targets: Singles, points: Singles, slope: Singles) -> float:
    """The sum over pairs of (distance - target)². Adds half its gradient to `slope`.

    `points` and `slope` hold every x and then every y.
    """
    n = len(points) // 2
    total, at = 0.0, 0
    for i in range(n - 1):
        row = targets[at : at + n - i - 1]
        xs, ys = points[i + 1 : n], points[n + i + 1 :]
        slope_xs, slope_ys = slope[i + 1 : n], slope[n + i + 1 :]
        x, y = points[i], points[n + i]
        error = slope_x = slope_y = np.float32(0)
        for j in range(len(row)):
            dx, dy = x - xs[j], y - ys[j]
            distance = np.sqrt(dx * dx + dy * dy + np.float32(1e-18))
            miss = distance - row[j]
            pull = miss / distance
            error += miss * miss
            slope_x += pull * dx
            slope_y += pull * dy
            slope_xs[j] -= pull * dx
            slope_ys[j] -= pull * dy
        slope[i] += slope_x
        slope[n + i] += slope_y
        total += float(error)
        at += len(row)
    return total


@vector_kernel
def descent(slope: Floats, moves: Floats, changes: Floats, count: int, first: float) -> Floats:
    """The L-BFGS direction, from the last of `count` moves and changes of slope, kept in rings."""
    size, memory = len(slope), len(moves)
    direction, shares, curves = np.empty(size), np.empty(memory), np.empty(memory)
    for j in range(size):
        direction[j] = -slope[j]
    oldest, scale = max(0, count - memory), first
    for age in range(count - 1, oldest - 1, -1):
        k = age % memory
        along = curve = length = 0.0
        for j in range(size):
            along += moves[k, j] * direction[j]
            curve += moves[k, j] * changes[k, j]
            length += changes[k, j] * changes[k, j]
        share = along / curve
        shares[k], curves[k] = share, curve
        if age == count - 1:
            scale = curve / length
        for j in range(size):
            direction[j] -= share * changes[k, j]
    for j in range(size):
        direction[j] *= scale
    for age in range(oldest, count):
        k = age % memory
        along = 0.0
        for j in range(size):
            along += changes[k, j] * direction[j]
        share = shares[k] - along / curves[k]
        for j in range(size):
            direction[j] += share * moves[k, j]
    return direction


@vector_kernel
def settle(targets: Singles, xs: Singles, ys: Singles, points: Floats) -> None:
    """Move each point to suit its row of distances to fixed landmarks, by majorisation."""
    for i in range(len(points)):
        row = targets[i]
        for _ in range(60):
            x, y = np.float32(points[i, 0]), np.float32(points[i, 1])
            slope_x = slope_y = np.float32(0)
            for j in range(len(row)):
                dx, dy = x - xs[j], y - ys[j]
                distance = np.sqrt(dx * dx + dy * dy + np.float32(1e-18))
                pull = (distance - row[j]) / distance
                slope_x += pull * dx
                slope_y += pull * dy
            # Any step under twice the majorising one lowers the stress.
            points[i, 0] -= 1.5 * slope_x / len(row)
            points[i, 1] -= 1.5 * slope_y / len(row)
            if abs(slope_x) + abs(slope_y) < 5e-4 * len(row):
                break
