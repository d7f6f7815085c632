"""Colours the points: by a column, by cluster, or else by what they are."""

import numpy as np
import pandas as pd

from clew.app.views.colours import DISTINCT, GREY, Colouring, cluster_colour, colour_key
from clew.features.projection.analysis.table import Points


def by_type(points: Points, plain: str) -> Colouring:
    codes, types = pd.factorize(points.types)
    palette = [plain if type in ("", "Document") else str(type) for type in types]
    keys = [colour_key(type, colour) for type, colour in zip(types, palette, strict=True) if type]
    legend = tuple(keys[: len(DISTINCT)]) if len(keys) > 1 else ()
    return Colouring(palette, codes.tolist(), points.types.tolist(), legend)


def by_cluster(labels: np.ndarray) -> Colouring:
    palette = [cluster_colour(label) for label in range(-1, labels.max() + 1)]
    words = [f"Cluster {label + 1}" if label >= 0 else "In no cluster" for label in labels]
    legend = (colour_key("In no cluster", GREY),) if labels.min() < 0 else ()
    return Colouring(palette, (labels + 1).tolist(), words, legend, by_cluster=True)
