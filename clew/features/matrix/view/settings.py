"""What the Matrix view shows, in a form that the address bar can hold."""

from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal, Self

from clew.app.views.linking import Linking
from clew.features.matrix.analysis.model import MAX_ITEMS, Counting

NO_STRIP = "-"


@dataclass(frozen=True)
class MatrixSettings(Linking):
    VERSION: ClassVar[int] = 2

    domain: str = ""  # its key; by default the most promising
    measure: Literal["auto", "together", "agreement", "threads"] = "auto"
    min_support: int = field(default=0, metadata={"range": (0, 10**9)})  # 0 suits the data
    min_shared: int = field(default=0, metadata={"range": (0, 10**9)})  # likewise
    top: int = field(default=MAX_ITEMS, metadata={"range": (2, MAX_ITEMS)})
    through: str = ""
    votes: str = field(default="", metadata={"says": "Only these votes count: {}."})
    positions: tuple[str, ...] = ()
    strip: str = ""  # an attribute's name or NO_STRIP; by default the best
    show: Literal["names", "clusters"] = "names"  # what the rows are
    # The picture's own controls. None suits the data.
    min_size: int | None = field(default=None, metadata={"range": (2, MAX_ITEMS)})
    max_distance: float | None = field(default=None, metadata={"range": (0.0, 1.0)})
    labels: bool = True  # whether clusters are named in the picture
    plain: bool = False  # whether Clew refrains from choosing threads or a table's payers

    def upgrade(self, version: int) -> Self:
        """Version 1 had no floor, and chose neither of those."""
        return replace(self, min_shared=self.min_shared or 1, plain=True)

    @property
    def counting(self) -> Counting:
        return Counting(
            measure=self.measure,
            window=None if self.linked_by == "auto" else self.linked_by,
            min_support=self.min_support or None,
            top=self.top,
            through=self.through or None,
            votes=self.votes or None,
            positions=self.positions,
            min_shared=self.min_shared or None,
            legible=not self.min_support and self.top == MAX_ITEMS,
        )
