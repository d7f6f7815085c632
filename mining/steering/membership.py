"""The smallest change of weights that explains why an item left one cluster or joined another."""

import numpy as np

from mining.arrays import Indices
from mining.steering.table import Floats, Matrix, dense

# An item belongs to a cluster when its squared distance to the centre is this many times smaller
# than to its old one; it is out when that distance is this many times the members' own.
CONTRAST = 4.0
# If the weights explain the move already, they still go this many standard deviations its way.
LEAST_STEP = 0.25
# One move changes the weights by at most this relative entropy, in nats.
MOST_NATS = 1.0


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
