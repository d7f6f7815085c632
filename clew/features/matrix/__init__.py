"""Matrix: the members of one domain, clustered, after ConceptMap."""

from clew.features import Feature

FEATURE = Feature(
    title="Matrix", icon="gradient", menu="See patterns", position=2, kernels=("mining.concepts",)
)
