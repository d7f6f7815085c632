"""Bundles: lists of entities with the groups between them, after BiSet."""

from clew.features import Feature

FEATURE = Feature(
    title="Bundles",
    icon="account_tree",
    menu="Find connections",
    position=4,
    kernels=("mining.closed", "mining.leads.surprise", "mining.ordering"),
    settings="view:BundleSettings",
)
