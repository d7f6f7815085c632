"""Links: connections that a person asserts."""

from clew.features import Feature

FEATURE = Feature(title="Links")
