"""Reader: one document, with its names, hits and notes."""

from clew.features import Feature

FEATURE = Feature(title="Reader", icon="article", menu="Read", position=1)
