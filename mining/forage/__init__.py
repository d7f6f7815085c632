"""An inquiry that fetches what to read next: `start` on a `Collection`, then `step`."""

from mining.forage.interactions import (
    Ban,
    Configure,
    Drag,
    FetchMore,
    Highlight,
    Interaction,
    Mark,
    Note,
    Pin,
    Read,
    Remove,
    Restore,
    Search,
    Seed,
    Side,
    Slide,
    SlideTopic,
)
from mining.forage.options import Options
from mining.forage.ranking import Collection
from mining.forage.state import Reason, Shelf, State, Topics
from mining.forage.steps import start, step

__all__ = [
    "Ban",
    "Collection",
    "Configure",
    "Drag",
    "FetchMore",
    "Highlight",
    "Interaction",
    "Mark",
    "Note",
    "Options",
    "Pin",
    "Read",
    "Reason",
    "Remove",
    "Restore",
    "Search",
    "Seed",
    "Shelf",
    "Side",
    "Slide",
    "SlideTopic",
    "State",
    "Topics",
    "start",
    "step",
]
