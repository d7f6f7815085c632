"""Load: files from the browser into a collection."""

from clew.features import Feature

FEATURE = Feature(title="Load", icon="upload", menu="Prepare", position=1)
