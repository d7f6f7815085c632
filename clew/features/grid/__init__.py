"""Grid: nodes placed by their attributes, after NVSS."""

from clew.features import Feature

FEATURE = Feature(
    title="Grid",
    icon="grid_on",
    menu="See patterns",
    position=3,
    redactors={"ClewSubstrate": "analysis.redaction:redact_substrate"},
)
