"""What the Forage view shows, in a form that the address bar can hold."""

from dataclasses import asdict, dataclass, field, fields, replace
from typing import ClassVar

from clew.features.forage.analysis.replay import options_in_turn
from clew.features.forage.analysis.steps import InquiryStep
from mining.forage.options import MAX_AMOUNT, MAX_SHOWN, MAX_TOPICS, Options


@dataclass(frozen=True)
class ForageSettings:
    VERSION: ClassVar[int] = 1

    steps: tuple[InquiryStep, ...] = ()  # oldest first
    opened: str = ""  # a document's or a passage's id; without one, the best that is unread
    at: int = 0  # where in its text
    closed: bool = False  # whether the list has the document's room
    preview: bool = False  # whether the list shows what Fetch more would bring
    by_words: bool = False  # whether it goes on without the meaning that it began with, for now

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
    meaning: bool | None = Options.meaning

    @property
    def options(self) -> Options:
        return Options(**{option.name: getattr(self, option.name) for option in fields(Options)})

    @property
    def last_options(self) -> Options:
        return options_in_turn(self.options, self.steps)[-1]

    def afresh(
        self, steps: tuple[InquiryStep, ...] = (), *, can_mean: bool = False
    ) -> "ForageSettings":
        """Another inquiry, with the options that this one has come to.

        It uses meaning if it can from the start, unless that was switched off.
        """
        options = self.last_options
        if options.meaning is not False:
            options = replace(options, meaning=can_mean or None)
        return ForageSettings(steps, **asdict(options))
