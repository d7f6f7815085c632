"""Entity: all that the documents say of one entity."""

from clew.features import Feature

FEATURE = Feature(title="Entity", icon="person", menu="Find connections", position=2)
