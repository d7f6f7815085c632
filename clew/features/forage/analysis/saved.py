"""Saved inquiries. One is kept as its steps, so it opens on the documents of the day."""

from dataclasses import asdict, dataclass, field
from typing import Any

from clew.core.saved_work import SavedWork, frozen
from clew.core.scope import Scope
from clew.features.forage.analysis.steps import InquiryStep
from graph.db.store import Store
from graph.saved.library import INQUIRIES
from mining.forage.options import Options

SAVED = SavedWork(INQUIRIES, version=1)


@dataclass(frozen=True)
class SavedInquiry:
    name: str
    scope: Scope
    steps: tuple[InquiryStep, ...]
    options: Options = field(default_factory=Options)  # at the start


def save_inquiry(
    store: Store, saved: SavedInquiry, *, replace: bool = False, was: str | None = None
) -> None:
    """Refuses a name that holds another inquiry, unless told to `replace` it."""
    content = {"steps": saved.steps, "options": asdict(saved.options)}
    SAVED.save(store, saved.name, saved.scope, content, replace=replace, was=was)


def open_inquiry(store: Store, name: str) -> SavedInquiry:
    def make(name: str, scope: Scope, held: dict[str, Any]) -> SavedInquiry:
        steps = tuple(InquiryStep(*frozen(one)) for one in held["steps"])
        return SavedInquiry(name, scope, steps, Options(**held["options"]))

    return SAVED.open(store, name, make)
