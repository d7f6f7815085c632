"""What is asked of a matrix, and what it holds."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy import sparse

from clew.core.domains import Domain
from graph.model.notes import Message

MAX_ITEMS = 5_000
MEASURES = ("auto", "together", "agreement", "threads")


@dataclass(frozen=True)
class Counting:
    """How two items are compared. The defaults suit any domain."""

    measure: str = "auto"  # one of MEASURES; "auto" is agreement where the data are votes
    window: str | None = None
    min_support: int | None = None  # the fewest passages, or votes cast; by default from the data
    top: int = MAX_ITEMS  # the most items
    through: str | None = None  # compare by the members of this domain that both meet
    votes: str | None = None  # only these, by name: "V1..V247", or several with commas between
    positions: tuple[str, ...] = ()  # the roles or values that are votes, such as yea and nay
    min_shared: int | None = None  # the least that a cell must count; by default 1
    legible: bool = False  # whether that default is raised until few enough are left to name all


@dataclass(frozen=True, eq=False)
class Matrix:
    """Items are numbered with the best supported first. `order` lists them as they are drawn.

    Node `i` of the tree is item `i`, and node `len(matrix) + i` is row `i` of `linkage`.
    """

    key: Hashable  # for the cache
    domain: Domain
    measure: Literal["together", "agreement", "threads"]
    window: str
    ids: np.ndarray
    names: np.ndarray
    types: np.ndarray
    support: np.ndarray  # each item's passages, or votes cast
    support_unit: str  # in the plural
    min_support: int  # as it was applied
    # Items by items, symmetric. Together: how many `unit` both have, with an item's own on the
    # diagonal. Agreement: from -1 (never alike) to 1 (always), and 0 with no vote in common.
    values: sparse.csr_array
    vectors: sparse.csr_array  # what was clustered: the counts, or rates of agreement from 0 to 1
    unit: str  # in the plural: "documents", "sentences", "votes", "entities"...
    linkage: np.ndarray
    order: np.ndarray
    notes: tuple[Message, ...]
    held: sparse.csr_array  # items by units: 1, or for a vote the number of the position, from 1
    through: Domain | None = None  # whose members the units are, if they are not windows
    unit_ids: np.ndarray | None = None  # those members' ids
    min_shared: int = 1  # as it was applied. A pair with less has nothing in `values`
    sent: pd.DataFrame | None = None  # by threads: `list_sent`, with each `sender`'s id

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def signed(self) -> bool:
        return self.measure == "agreement"

    @property
    def is_direct(self) -> bool:
        """Whether a cell counts places that name both, and not something that each has."""
        return self.through is None and self.sent is None
