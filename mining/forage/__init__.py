"""An inquiry that fetches what to read next: `start` on a `Collection`, then `step`."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mining.arrays import Indices
from mining.forage.interactions import (
    Answer,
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
    Survey,
)
from mining.forage.interest import Interest
from mining.forage.maps import Projection
from mining.forage.options import Options
from mining.forage.ranking import Collection, Description, Meanings
from mining.forage.retrieval import DocumentForaging, TermForaging
from mining.forage.state import Reason, Request, SideState, State, Topics
from mining.forage.topics import TopicModel
from mining.pipeline import Pipeline

_PIPELINE = Pipeline[State](
    Interest(),
    DocumentForaging(),
    TermForaging(),
    TopicModel(),
    Projection("documents"),
    Projection("terms"),
)
__all__ = [
    "Answer",
    "Ban",
    "Collection",
    "Configure",
    "Description",
    "Drag",
    "FetchMore",
    "Highlight",
    "Interaction",
    "Mark",
    "Meanings",
    "Note",
    "Options",
    "Pin",
    "Read",
    "Reason",
    "Remove",
    "Restore",
    "Search",
    "Seed",
    "Side",
    "SideState",
    "Slide",
    "SlideTopic",
    "State",
    "Survey",
    "Topics",
    "start",
    "step",
]


def start(
    collection: Collection,
    options: Options | None = None,
    *,
    copies: ArrayLike | None = None,
    meanings: Meanings | None = None,
) -> State:
    """An inquiry with nothing in it.

    `copies` has a label for each document. Near-copies share one, and a negative one means none.
    """
    count = collection.n_documents
    if meanings is not None and len(meanings) != count:
        raise ValueError(f"`meanings` must hold one vector for each of {count:,} documents.")
    return State(collection, options or Options(), _groups(count, copies), meanings)


def step(state: State, interaction: Interaction) -> State:
    """The inquiry after an interaction; `state` stays as it was, so keeping it is undo.

    The same interactions always give the same result. Bad ones raise `ValueError`.
    """
    side = getattr(interaction, "side", "terms")
    if side not in ("documents", "terms"):
        raise ValueError(f'A side is "documents" or "terms", not {side!r}.')
    after = _PIPELINE.step(replace(state, steps=state.steps + 1), interaction)
    return replace(after, request=Request(), ranking=None)


def _groups(count: int, copies: ArrayLike | None) -> Indices:
    """For each document, the first of its near-copies."""
    if copies is None:
        return np.arange(count)
    labels = np.asarray(copies)
    if labels.shape != (count,):
        raise ValueError(f"`copies` must hold one label for each of {count:,} documents.")
    _, first, group = np.unique(labels, return_index=True, return_inverse=True)
    return np.where(labels < 0, np.arange(count), first[group])
