"""Overview: what a case holds, and where to begin."""

from clew.features import Feature

FEATURE = Feature(title="Overview", icon="dashboard", menu="", position=1)
