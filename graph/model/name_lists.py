"""A list of names to look for, such as a sanctions list."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.model.types.folding import fold, words
from graph.model.versions import check_format

_FORMAT = 1


class Listed(NamedTuple):
    name: str
    type: str = ""  # empty if the list does not say
    aliases: tuple[str, ...] = ()
    weak_aliases: tuple[str, ...] = ()  # which the publisher calls too broad to go by
    reference: str = ""  # the publisher's id, which tells namesakes apart
    detail: str = ""  # what else the list says

    @property
    def id(self) -> str:
        """The same in any list, so that a verdict outlasts the list's next edition."""
        return make_id("listed", " ".join(sorted(words(fold(self.name)))), self.reference)


@dataclass(frozen=True)
class NameList:
    entries: tuple[Listed, ...]
    digests: tuple[str, ...] = ()  # SHA-256 of the files that it was read from
    notes: tuple[str, ...] = ()  # on how they were read

    @cached_property
    def text(self) -> str:
        held = {"format": _FORMAT, "digests": self.digests, "notes": self.notes}
        return json.dumps(held | {"entries": self.entries}, ensure_ascii=False)

    @cached_property
    def id(self) -> str:
        return make_id(self.text)

    @classmethod
    def from_text(cls, text: str) -> Self:
        try:
            held = json.loads(text)
            check_format("This list", held["format"], _FORMAT)
            entries = tuple(
                Listed(name, type, tuple(aliases), tuple(weak), *rest)
                for name, type, aliases, weak, *rest in held["entries"]
            )
            return cls(entries, tuple(held["digests"]), tuple(held["notes"]))
        except (ValueError, TypeError, LookupError) as error:
            raise RefusedError("This list is damaged. Save it again from its file.") from error
