"""Forage: what to read next, after StarSPIRE and Cosmos."""

from clew.features import Feature

FEATURE = Feature(
    title="Forage",
    icon="travel_explore",
    menu="Read",
    position=3,
    kernels=("mining.projection",),
    entry="page.history:forage_from",
)
