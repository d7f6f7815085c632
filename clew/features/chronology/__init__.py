"""Chronology: what happened when."""

from clew.features import Feature

FEATURE = Feature(
    title="Chronology", icon="timeline", menu="Read", position=2, settings="view:ChronologySettings"
)
