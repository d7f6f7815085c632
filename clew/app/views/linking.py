"""The settings that say what relates two names: a shared window, or ties of some kinds."""

from dataclasses import dataclass, field

from clew.app.views.selection import Window
from clew.core.tie_relations import Direction, Tying


def _say_ties(kinds: tuple[str, ...]) -> str:
    return f"Only the ties {Tying(kinds).wording} link names."


@dataclass(frozen=True)
class Linking:
    """A view's settings inherit these."""

    window: Window = field(default="auto", metadata={"says": "Names are linked by sharing a {}."})
    # Kinds, which take the window's place.
    tie: tuple[str, ...] = field(default=(), metadata={"says": _say_ties})
    direction: Direction = "auto"
    alleged: bool = field(default=False, metadata={"says": "Alleged and planned ties count too."})

    @property
    def linked_by(self) -> str:
        """The `window` of `relate`, and of a `Pick`."""
        return Tying(self.tie, self.direction, self.alleged).window if self.tie else self.window
