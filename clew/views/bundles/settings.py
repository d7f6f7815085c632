"""What a user can set in the Bundles view."""

from dataclasses import dataclass, field
from typing import ClassVar, Literal

from clew.views.selection import Pick, Window

MOST_LISTS = 6


@dataclass(frozen=True)
class BundleSettings:
    VERSION: ClassVar[int] = 1

    lists: tuple[str, ...] = ()  # domain keys, left to right; none: the corpus's default ones
    window: Window = "auto"
    min_left: int = field(default=2, metadata={"range": (1, 100)})
    min_right: int = field(default=2, metadata={"range": (1, 100)})
    groups: int = field(default=6, metadata={"range": (1, 500)})  # for each pair of lists
    mode: Literal["bundles", "hybrid"] = "bundles"  # hybrid also draws links outside bundles
    order: Literal["groups", "frequency", "name"] = "groups"
    # Two-part biclusters, closed or not, that are drawn whatever the filters say.
    focus: tuple[Pick, ...] = ()
