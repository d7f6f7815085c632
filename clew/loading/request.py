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
    done_bytes: int
    total_bytes: int
    elapsed_s: float

    @property
    def fraction(self) -> float:
        return self.done_bytes / self.total_bytes if self.total_bytes else 0.0

    def describe(self) -> str:
        parts = [f"{self.stage}: {count(self.documents, 'document')}"]
        if not self.documents and self.fraction < 0.001:  # too little to reckon the rest from
            return f"{self.stage}: looking through a file, {self.elapsed_s:.0f} s"
        if self.documents and self.elapsed_s > 0:
            rate = self.documents / self.elapsed_s
            parts.append(f"{rate:,.{0 if rate >= 10 else 1}f} a second")
        if 0.001 <= self.fraction < 1:
            left_s = self.elapsed_s * (1 / self.fraction - 1)
            left = f"{left_s:.0f} s" if left_s < 120 else f"{left_s / 60:,.0f} min"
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

    def __add__(self, other: Self) -> Self:
        names = (one.name for one in fields(self))
        return type(self)(*(getattr(self, name) + getattr(other, name) for name in names))
