"""Projection: maps that are steered by hand, after SIRIUS."""

from clew.features import Feature

FEATURE = Feature(
    title="Projection",
    icon="scatter_plot",
    menu="See patterns",
    position=4,
    kernels=("mining.projection",),
)
