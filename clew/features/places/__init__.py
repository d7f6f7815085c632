"""The map: where the case's places lie, when they are named, and what runs between them."""

from clew.features import Feature

FEATURE = Feature(title="Map", icon="map", menu="Read", position=2, settings="view:MapSettings")
