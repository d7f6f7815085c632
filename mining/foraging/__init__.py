"""An inquiry that fetches what to read next: `start` on a `Collection`, then `step`."""

from mining.foraging.interactions import (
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
from mining.foraging.options import Options
from mining.foraging.ranking import Collection
from mining.foraging.state import Reason, Shelf, State, Topics
from mining.foraging.steps import start, step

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
