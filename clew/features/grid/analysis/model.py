"""A network as arrays: nodes, links of several kinds, and attributes computed on demand."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from clew.core.attribute_values import ValueKind, Values
from clew.core.cache import remember
from clew.core.lookup import find_name

DOCUMENT = "Document"  # the type of every document's node
OWN = "attribute:"  # before the name of a user's column, where Clew has the same name


@dataclass(frozen=True)
class Kind:
    """A kind of node or of link that is on offer."""

    key: str
    label: str
    size: int = 0  # of nodes: how many there are
    sources: tuple[str, ...] = ()  # of links: the types of node that they can start at
    targets: tuple[str, ...] = ()
    directed: bool = True
    weighted: bool = False  # whether a weight is an amount, rather than a count


@dataclass(frozen=True, eq=False)
class Links:
    """One link for each pair of nodes. An undirected one starts at the lower index."""

    source: np.ndarray
    target: np.ndarray
    weight: np.ndarray
    directed: bool = True
    label: str = ""
    currency: str | None = None  # if the weights are amounts. Empty if they have no unit
    unit: str = ""  # else what the weight of one link counts, such as "passage", if that has a name

    def __len__(self) -> int:
        return len(self.source)


@dataclass(frozen=True)
class Attribute:
    name: str
    label: str
    kind: ValueKind
    several: bool = False  # whether a node can have more than one value
    types: tuple[str, ...] = ()  # the types of node that can have it; empty if any can
    origin: Literal["basic", "column", "related", "measure"] = "column"
    listed: bool = True  # else it is of little use here, and is only found by name


class Offer(NamedTuple):
    """An attribute, and how to compute it."""

    attribute: Attribute
    make: Callable[[], Values]


@dataclass(frozen=True, eq=False)
class Network:
    """`key` stands for all that it was made from, for the keys of results that build on it."""

    ids: np.ndarray
    names: np.ndarray
    types: np.ndarray
    links: Mapping[str, Links]
    notes: tuple[str, ...] = ()
    offers: Callable[[], list[Offer]] = field(default=list, repr=False)
    key: Hashable = field(default_factory=object)
    items: np.ndarray = field(default_factory=lambda: np.empty(0, dtype=int))  # see `nodes`

    def __len__(self) -> int:
        return len(self.ids)

    def attributes(self) -> list[Attribute]:
        return [offer.attribute for offer in self._offered().values() if offer.attribute.listed]

    def attribute(self, name: str) -> Attribute:
        """Case does not matter, unless it tells two apart. An unknown name is refused."""
        offered = self._offered()
        if name not in offered and name.removeprefix(OWN) in offered:
            name = name.removeprefix(OWN)
        return offered[name if name in offered else find_name(name, offered, "attribute")].attribute

    def values(self, name: str) -> Values:
        name = self.attribute(name).name
        return remember((self.key, "values", name), self._offered()[name].make)

    def rows(self, ids: object) -> np.ndarray:
        """The index of each id, or -1."""
        import pandas as pd

        return remember((self.key, "ids"), lambda: pd.Index(self.ids)).get_indexer(ids)

    def _offered(self) -> dict[str, Offer]:
        return remember(
            (self.key, "offers"), lambda: {one.attribute.name: one for one in self.offers()}
        )
