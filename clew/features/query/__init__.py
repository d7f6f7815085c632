"""Query: Cypher that only reads."""

from clew.features import Feature

FEATURE = Feature(title="Query", icon="terminal", menu="See patterns", position=5)
