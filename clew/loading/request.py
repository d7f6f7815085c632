"""What a load is asked to do, and what it reports."""

import json
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Self

from clew.defaults import DEFAULT_MODEL
from graph.model.wording import count
from graph.read.sources import Failure


@dataclass(frozen=True)
class Request:
    paths: tuple[str, ...]  # absolute
    collection: str | None = None
    model: str | None = DEFAULT_MODEL  # None finds no names by model
    workers: int | None = None
    options: dict[str, Any] = field(default_factory=dict)  # for `ingest.options.read_options`
    password: str | None = field(default=None, repr=False)  # for locked files

    def to_json(self) -> str:
        """Without the password, which is never stored."""
        return json.dumps(asdict(self) | {"password": None})

    @classmethod
    def from_json(cls, text: str) -> Self:
        values = json.loads(text)
        return cls(**values | {"paths": tuple(values["paths"])})


@dataclass(frozen=True)
class Progress:
    stage: str
    documents: int
    elapsed_s: float
    fraction: float = 0.0  # of the work
    left_s: float | None = None  # None until the pace is known

    def describe(self) -> str:
        if not self.documents and self.left_s is None:
            return f"{self.stage}: looking through a file, {self.elapsed_s:.0f} s"
        parts = [f"{self.stage}: {count(self.documents, 'document')}"]
        if self.documents and self.elapsed_s > 0:
            rate = self.documents / self.elapsed_s
            parts.append(f"{rate:,.{0 if rate >= 10 else 1}f} a second")
        if (left_s := self.left_s) is not None:
            left = f"{max(left_s, 1):.0f} s" if left_s < 120 else f"{left_s / 60:,.0f} min"
            parts += [f"{self.fraction:.0%}", f"about {left} left"]
        return ", ".join(parts)


@dataclass(frozen=True)
class LoadResult:
    """Counts are of documents. A table row is a document."""

    added: int = 0
    updated: int = 0
    unchanged: int = 0
    removed: int = 0  # no longer in a file that changed
    failed: tuple[Failure, ...] = ()
    warnings: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()  # such as the new hits of a saved list

    def __add__(self, other: Self) -> Self:
        names = (one.name for one in fields(self))
        return type(self)(*(getattr(self, name) + getattr(other, name) for name in names))
