"""The settings of the Who is who page."""

from dataclasses import dataclass, field
from typing import ClassVar, Literal


@dataclass(frozen=True)
class IdentitySettings:
    VERSION: ClassVar[int] = 1

    show: Literal["suggestions", "leads", "entities", "doubtful", "undecided", "history"] = (
        "suggestions"
    )
    kind: str = ""  # of suggestion
    find: str = ""  # among the entities or the decisions
    type: str = ""
    top: int = field(default=100, metadata={"range": (1, 2000)})  # rows of the table
