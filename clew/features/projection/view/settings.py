"""What the Projection view shows, in a form that the address bar can hold."""

from dataclasses import dataclass
from typing import ClassVar

from clew.features.projection.analysis.steps import MapStep
from mining.steering import Mode

PLAIN = "*plain"


@dataclass(frozen=True)
class ProjectionSettings:
    VERSION: ClassVar[int] = 1

    source: str = ""  # a `TableSource.key`; without one, the likeliest table of the scope
    mode: Mode = "both"
    steps: tuple[MapStep, ...] = ()  # oldest first
    colour: str = ""  # one of the table's `colours`, or `PLAIN`. Else one that the map follows.
    inspected: str = ""  # the point whose values are listed, as SIDE:ID
    compared: tuple[str, ...] = ()  # the items whose values are marked on the sliders
