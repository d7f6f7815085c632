"""A decision: one correction, in terms that outlast any entity's id."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from graph.model.documents import make_id
from graph.model.redaction import shown_name
from graph.model.ties import say_kind
from graph.model.wording import count
from graph.write.properties import Spelling

Kind = Literal[
    "merge", "split", "rename", "retype", "hide", "add", "different", "confirm", "assign",
    "confirm_tie", "reject_tie", "correct_tie", "place",
]  # fmt: skip
UNDECIDED = "undecided"  # in place of a document: the uses of a name that fit several bearers
NOWHERE = "none"  # in place of a place: the name is not on the map
_LISTED = 4


class Use(NamedTuple):
    """A spelling in one document, or else wherever no split has set it apart."""

    spelling: Spelling
    document: str = ""


@dataclass(frozen=True)
class Decision:
    """`spellings` are (type, name) pairs. What they stand for depends on the kind:

    merge: one for each entity. rename, retype, hide, confirm: one, for its entity.
    add: the name.
    split: those that leave, in `documents` or else everywhere; `others` are those that stay.
    different: one entity's, and `others` the other's.
    assign: those that `documents` use for the entity of `others`. `reason` tells that from its
        namesakes.
    confirm_tie, reject_tie: source and target as a document writes them, and in `ties` the kind.
        `others` may name the same ends again, for when those spellings are gone.
    correct_tie: the same, followed in each by those of the right tie.
    place: one, for its entity. In `documents`, or else everywhere, that means `place`: an id of
        the gazetteer, "point:LATITUDE,LONGITUDE" or `NOWHERE`. `reason` may give its label.
    """

    id: str
    kind: Kind
    spellings: tuple[Spelling, ...]
    name: str | None = None
    type: str | None = None
    documents: tuple[str, ...] = ()
    reason: str = ""
    made: str = ""  # ISO 8601 in UTC, to the microsecond. Decisions apply in this order.
    others: tuple[Spelling, ...] = ()
    # For each of `subjects`, a document that tells it from a namesake, or "". May be empty.
    within: tuple[str, ...] = ()
    author: str = ""
    withdrawn: bool = field(default=False, compare=False)
    ties: tuple[str, ...] = ()
    place: str = ""

    @property
    def is_verdict(self) -> bool:
        """Whether it is about a tie."""
        return self.kind.endswith("_tie")

    @property
    def is_about_identity(self) -> bool:
        """Whether it says anything of who is who."""
        return not self.is_verdict and self.kind != "place"

    @property
    def is_sided(self) -> bool:
        return self.kind in ("split", "different", "assign")

    @property
    def subjects(self) -> list[Use]:
        """A use of each entity that this is about."""
        spellings = (*self.spellings[:1], *self.others[:1]) if self.is_sided else self.spellings
        within = self.within or (self.documents[:1] if self.kind == "split" else ())
        return [Use(one, within[n] if n < len(within) else "") for n, one in enumerate(spellings)]

    @property
    def offshoot_id(self) -> str:
        """The id of the entity that this sets apart, where no key's own id is free for it."""
        return make_id("offshoot", self.id)

    def describe(self) -> str:
        if self.is_verdict:
            ends = [shown_name(name) for _, name in self.others or self.spellings]
            claims = zip(ends[::2], map(say_kind, self.ties), ends[1::2], strict=True)
            verb = self.kind.removesuffix("_tie").capitalize()
            return f"{verb}ed the tie " + " to ".join(f'"{" ".join(one)}"' for one in claims) + "."
        names = [name for _, name in self.spellings]
        first, other = _quoted(names[:1]), _quoted([name for _, name in self.others[:1]])
        called = f' as "{self.name}"' if self.name else ""
        where = f" in {count(len(self.documents), 'document')}" if self.documents else ""
        which = f" ({self.reason})" if self.reason else ""
        there = "off the map" if self.place == NOWHERE else f"at {self.reason or self.place}"
        return {
            "place": f"Put {first}{where} {there}.",
            "assign": f"Assigned {first}{where} to {other}{which}.",
            "merge": f"Merged {_quoted(names)}{called}.",
            "split": f"Split {_quoted(names)}{where}{other and f' from {other}'}{called}.",
            "rename": f'Renamed {first} to "{self.name}".',
            "retype": f"Changed the type of {first} to {self.type}.",
            "hide": f"Hid {first}.",
            "confirm": f"Confirmed {first} as a name.",
            "add": f"Added {first} as {self.spellings[0][0]}.",
            "different": f"Marked {first} and {other} as different.",
        }[self.kind]


def _quoted(names: list[str]) -> str:
    listed = [f'"{shown_name(name)}"' for name in names[:_LISTED]]
    if len(names) > _LISTED:
        listed.append(f"{len(names) - _LISTED:,} more")
    return " and ".join(filter(None, [", ".join(listed[:-1]), *listed[-1:]]))
