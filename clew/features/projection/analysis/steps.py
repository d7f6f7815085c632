"""What an analyst did to a map, by ids, in a form that can be stored and put in an address."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

from clew.core.drags import pack_drag, rounded
from clew.features.projection.analysis.table import Side

VERSION = 2  # a step of version 1 does not compare one heap with the rest


class MapStep(NamedTuple):
    """Make one with the methods, which say what `ids` and `numbers` hold."""

    kind: Literal["drag", "together", "slide", "regroup", "recluster"]
    side: Side = "items"
    ids: tuple[str, ...] = ()
    numbers: tuple[float, ...] = ()
    version: int = VERSION

    @staticmethod
    def drag(
        side: Side, moved: Mapping[str, Sequence[float]], anchors: Iterable[str] = ()
    ) -> "MapStep":
        return MapStep("drag", side, *pack_drag(moved, anchors))

    @staticmethod
    def together(side: Side, groups: Sequence[Sequence[str]]) -> "MapStep":
        """The members of all groups, and the number of each one's group."""
        numbers = tuple(float(at) for at, group in enumerate(groups) for _ in group)
        return MapStep("together", side, tuple(id for group in groups for id in group), numbers)

    @staticmethod
    def slide(side: Side, id: str, weight: float | None) -> "MapStep":
        """The point's share of its side's weight, or no number to let go of its slider."""
        return MapStep("slide", side, (id,), () if weight is None else (rounded(weight),))

    @staticmethod
    def regroup(id: str, member: str | None, *, along: bool = False) -> "MapStep":
        """The item joins the cluster that has `member`, or with None leaves all clusters.

        A number marks an item that was carried `along` with that of the step before.
        """
        ids = (id,) if member is None else (id, member)
        return MapStep("regroup", "items", ids, (1.0,) if along else ())

    @staticmethod
    def recluster(k: int | None) -> "MapStep":
        """The number of clusters, or no number to have it chosen."""
        return MapStep("recluster", numbers=() if k is None else (float(k),))


def last_gesture(steps: Sequence[MapStep]) -> int:
    """Where the steps begin that were made by the last single act, such as a lassoed drop."""
    begins = (at for at, one in enumerate(steps) if not (one.kind == "regroup" and one.numbers))
    return max(begins, default=0)
