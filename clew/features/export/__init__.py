"""Export: the data in an open format, and backups."""

from clew.features import Feature

FEATURE = Feature(title="Export", icon="download", menu="Report", position=2)
