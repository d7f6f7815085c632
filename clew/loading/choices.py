"""What a file was loaded with: stored with it, so that it can be read in the same way again."""

import json
from dataclasses import asdict, dataclass
from typing import Self

from clew.defaults import DEFAULT_MODEL
from ingest.options import ReadOptions

DEFAULT = ""  # stands for the default model of the day
PROVISIONAL = "provisional"  # the recipe of a file that was read without the model meant for it


@dataclass(frozen=True)
class Choices:
    """A map file's entries are in `options`, since the file may change. No password is."""

    options: ReadOptions
    model: str | None = DEFAULT

    @classmethod
    def of(cls, options: ReadOptions, model: str | None) -> Self:
        return cls(options, DEFAULT if model == DEFAULT_MODEL else model)

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> Self:
        from pydantic import TypeAdapter

        return TypeAdapter(cls).validate_python(json.loads(text))
