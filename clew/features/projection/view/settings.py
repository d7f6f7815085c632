"""What the Projection view shows, in a form that the address bar can hold."""

from dataclasses import dataclass, field
from typing import ClassVar

from clew.features.projection.analysis.steps import MapStep
from mining.steering import Mode

PLAIN = "*plain"
_MODES = {
    "sliders": "Only the items are mapped.",
    "two-maps": "The two maps are steered apart from each other.",
    "round-trip": "Importance flows from each map to the other and back.",
    "clusters": "The items are mapped and clustered.",
}
_STEERED = "The map was steered by hand, so it shows that person's weights and not the data alone."


@dataclass(frozen=True)
class ProjectionSettings:
    VERSION: ClassVar[int] = 1

    source: str = ""  # a `TableSource.key`; without one, the likeliest table of the scope
    mode: Mode = field(default="both", metadata={"says": _MODES.get})
    steps: tuple[MapStep, ...] = field(default=(), metadata={"says": _STEERED})  # oldest first
    colour: str = ""  # one of the table's `colours`, or `PLAIN`. Else one that the map follows.
    inspected: str = ""  # the point whose values are listed, as SIDE:ID
    compared: tuple[str, ...] = ()  # the items whose values are marked on the sliders
