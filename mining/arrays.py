"""The kinds of array that the algorithms pass, and the check that makes floats of any input."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Matrix = Any  # a dense array or a SciPy sparse one


def as_floats(numbers: Any, name: str) -> Floats:
    try:
        if np.iscomplexobj(numbers):
            raise TypeError("some are complex")
        if np.ma.isMaskedArray(numbers):
            return np.ma.filled(numbers.astype(np.float64), np.nan)
        return np.asarray(numbers, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from error
