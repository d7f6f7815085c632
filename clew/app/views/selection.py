"""The selection that all views share."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

# "auto" is the passage.
Window = Literal["auto", "paragraph", "sentence", "document"]


class Part(NamedTuple):
    """Some members of one domain."""

    domain: str  # its key
    ids: tuple[str, ...]


class Pick(NamedTuple):
    """One clicked mark: an entity (one part of one member) or a group.

    It lists its members, so it keeps its meaning on a page that does not draw it.
    """

    id: str
    parts: tuple[Part, ...]
    window: str = "auto"  # where the parts meet: a `Window`, or that of a `Tying`

    @classmethod
    def member(cls, domain: str, id: str) -> "Pick":
        return cls(id, (Part(domain, (id,)),))

    @property
    def members(self) -> tuple[str, ...]:
        return tuple(id for part in self.parts for id in part.ids)


@dataclass(frozen=True)
class Selection:
    picks: tuple[Pick, ...] = ()  # oldest first

    @property
    def members(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(id for pick in self.picks for id in pick.members))

    def following(self, current: Mapping[str, str]) -> "Selection":
        """With the ids that have taken others' places. Names that were merged count once."""
        picks: dict[str, Pick] = {}
        for pick in self.picks:
            parts = tuple(
                Part(domain, tuple(dict.fromkeys(current.get(id, id) for id in ids)))
                for domain, ids in pick.parts
            )
            id = current.get(pick.id, pick.id)
            picks.pop(id, None)
            picks[id] = Pick(id, parts, pick.window)
        return Selection(tuple(picks.values()))

    def after_click(self, pick: Pick | None, *, add: bool = False) -> "Selection":
        """A click selects one mark, or drops it if it was the only one; with `add` it toggles."""
        if pick is None:
            return Selection()
        others = tuple(old for old in self.picks if old.id != pick.id)
        was_selected = len(others) < len(self.picks)
        if add:
            return Selection(others if was_selected else (*others, pick))
        return Selection(() if was_selected and not others else (pick,))


class Picks(Mapping[str, Pick]):
    """A scene's `groups`. There are too many to list, so they can only be looked up."""

    def __init__(self, find: Callable[[str], Pick | None]) -> None:
        self._find = find

    def __getitem__(self, id: str) -> Pick:
        if pick := self._find(id):
            return pick
        raise KeyError(id)

    def __iter__(self) -> Iterator[str]:
        return iter(())

    def __len__(self) -> int:
        return 0
