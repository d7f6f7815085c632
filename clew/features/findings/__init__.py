"""Findings: what was pinned, and the report on it."""

from clew.features import Feature

FEATURE = Feature(title="Findings", icon="push_pin", menu="Report", position=1)
