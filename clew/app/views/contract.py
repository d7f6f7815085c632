"""What every view consists of: settings, a function that builds a scene, a module that draws it."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, Generic, Literal, Protocol, TypeVar

from clew.app.views.quotes import Panel
from clew.app.views.selection import Pick, Selection


class Settings(Hashable, Protocol):
    """A frozen dataclass with a default for every field, which `codec` can write as text.

    Raise `VERSION` when a field or its default changes its meaning, and give the class an
    `upgrade(version)` that keeps the old picture. Adding a field needs no new version.
    """

    VERSION: ClassVar[int]


Data = TypeVar("Data")
S = TypeVar("S", bound=Settings)


@dataclass(frozen=True)
class LegendKey:
    shape: Literal[
        "bar",
        "bundle",
        "link",
        "selected",
        "related",
        "missing",
        "found",
        "node",
        "line",
        "solid",
        "tie",
        "vouched",
        "alleged",
        "former",
        "dot",
        "ring",
    ]
    label: str
    types: tuple[str, ...] = ()  # the entity types whose colours the swatch takes


@dataclass(frozen=True)
class Scene:
    """A picture, ordered and aggregated, short of its pixels. It is blind to the selection."""

    data: Mapping[str, Any]  # for the drawing module: plain JSON, so no NumPy numbers and no NaN
    legend: tuple[LegendKey, ...] = ()
    notes: tuple[str, ...] = ()  # what was left out, or counted differently
    _: KW_ONLY
    caption: str = ""  # what the page's controls say, for a saved picture, which lacks them
    is_result: bool = False  # whether the caption gives a sum, for a report to put in its text
    groups: Mapping[str, Pick] = field(default_factory=dict)  # marks of several entities, by id
    titles: Mapping[str, str] = field(default_factory=dict)  # for a finding on a group, by its id
    start: tuple[str, Pick] | None = None  # a heading, and what to quote while nothing is selected
    own_evidence: bool = False  # whether `start` also beats a selection that is not in `groups`
    sentences_first: bool = False  # whether evidence leads with the sentences that hold two sides
    window: str = "auto"  # where two selected entities count as meeting
    empty: str | None = None  # if there is nothing to draw: why, and what to do next
    # The marks that hold a selection, where the drawing module cannot tell from its data.
    locate: Callable[[Selection], list[str]] | None = None
    # The view's own evidence panel for a pick, with so many quotations, if it has one.
    explain: Callable[[Pick, int], Panel | None] | None = None
    # Keys of `data` whose change needs no new drawing, since the module's `update` shows them.
    passing: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Heading:
    """What a page says of itself."""

    name: str  # in the address bar and in the names of saved pictures
    title: str
    reading: str  # a line on how to read the page
    help: str = ""  # Markdown
    method: str = ""  # for a report: how it is computed, if `help` does not just say that


@dataclass(frozen=True, kw_only=True)
class View(Heading, Generic[Data, S]):
    settings: type[S]
    build: Callable[[Data, S], Scene]
    module: str  # from clew/; its default export is a `Draw` (app/web/types.d.ts)
    work: Callable[[Data], Hashable] = lambda data: None  # people's work that the scene shows
    # What the scene lists, by label, as functions that make each table.
    tables: Callable[[Data, Scene], Mapping[str, Callable[[], Any]]] = lambda data, scene: {}
