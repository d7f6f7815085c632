"""What the Forage view shows, in a form that the address bar can hold."""

from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from typing import ClassVar

from clew.features.forage.analysis.interactions import changed_options
from clew.features.forage.analysis.steps import InquiryStep
from graph.model.errors import RefusedError
from mining.forage.options import MAX_AMOUNT, MAX_SHOWN, MAX_TOPICS, Options


@dataclass(frozen=True)
class ForageSettings:
    VERSION: ClassVar[int] = 1

    steps: tuple[InquiryStep, ...] = ()  # oldest first
    opened: str = ""  # a document's or a passage's id; without one, the best that is unread
    at: int = 0  # where in its text
    closed: bool = False  # whether the maps have the document's room

    # As in `Options`.
    ranker: str | None = Options.ranker
    fetch_documents: bool = Options.fetch_documents
    fetch_terms: bool = Options.fetch_terms
    through_graph: bool = Options.through_graph
    amount: int = field(default=Options.amount, metadata={"range": (1, MAX_AMOUNT)})
    max_documents: int = field(default=Options.max_documents, metadata={"range": (2, MAX_SHOWN)})
    max_terms: int = field(default=Options.max_terms, metadata={"range": (2, MAX_SHOWN)})
    topic_mode: bool = Options.topic_mode
    topics: int = field(default=Options.topics, metadata={"range": (2, MAX_TOPICS)})

    @property
    def options(self) -> Options:
        return Options(**{option.name: getattr(self, option.name) for option in fields(Options)})

    def afresh(self, steps: tuple[InquiryStep, ...] = ()) -> "ForageSettings":
        """Another inquiry, with the options that this one has come to."""
        options = self.options
        for step in self.steps:
            if step.kind == "configure":
                with suppress(ValueError, RefusedError):  # the replay skipped it too
                    options = changed_options(options, step.text)
        return ForageSettings(steps, **asdict(options))
