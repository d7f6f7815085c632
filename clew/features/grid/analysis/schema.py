"""What a substrate file may hold. Import it only where one is read: pydantic is slow to load."""

import datetime as dt
import math
import unicodedata
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from clew.features.grid.analysis import substrate
from clew.features.grid.analysis.substrate import MAX_BINS, MAX_REGIONS, RULES, SEVERAL, Value
from graph.model.validation import NOT_BLANK, Model, OneOrMore


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _value(one: Any) -> Value:
    if isinstance(one, dt.date):
        return one.isoformat()[:19]
    if isinstance(one, bool):
        return str(one).lower()
    if not isinstance(one, Value) or (isinstance(one, float) and math.isnan(one)):
        raise ValueError("must be a text, number or date, or a list of them.")
    return _composed(one) if isinstance(one, str) else one


def _bins(bins: list[Value]) -> tuple[Value, ...]:
    numbers = [one for one in bins if not isinstance(one, str)]
    if len(bins) > MAX_BINS + 1:
        raise ValueError(f"makes over {MAX_BINS} bins. List fewer.")
    if len(numbers) == len(bins) and (len(bins) < 2 or numbers != sorted(set(numbers))):
        raise ValueError("needs two or more edges, each above the one before it.")
    if len(set(bins)) < len(bins):
        raise ValueError("lists a value twice. Remove one.")
    return tuple(bins)


def _box(box: list[float]) -> tuple[float, ...]:
    left, top, width, height = box
    if not all((left >= 0, top >= 0, 0 < width <= 1.001 - left, 0 < height <= 1.001 - top)):
        raise ValueError(f"must be {_BOX}.")
    return tuple(box)


def _one_of(words: tuple[str, ...]) -> str:
    return "one of " + ", ".join(f'"{word}"' for word in words)


_BOX = (
    "[left, top, width, height], as shares of the picture and inside it. "
    "The upper half is [0, 0, 1, 0.5]"
)
_TEXT = "text in quotes, and not empty"
_Lower = BeforeValidator(lambda word: word.strip().lower() if isinstance(word, str) else word)
Text = Annotated[str, Field(pattern=NOT_BLANK, description=_TEXT), AfterValidator(_composed)]
Names = Annotated[list[Text], OneOrMore, AfterValidator(lambda names: list(dict.fromkeys(names)))]
Values = list[Annotated[Any, AfterValidator(_value)]]


class Axis(Model):
    attribute: Text
    bins: Annotated[Values, AfterValidator(_bins)] | Annotated[Literal[RULES], _Lower] = Field(  # type: ignore[valid-type]
        "auto", description=f"a list of edges or values, or {_one_of(RULES)}"
    )
    count: int | None = Field(
        None, ge=1, le=MAX_BINS, description=f"a whole number from 1 to {MAX_BINS}"
    )
    several: Annotated[Literal[SEVERAL], _Lower] = Field("each", description=_one_of(SEVERAL))  # type: ignore[valid-type]

    @model_validator(mode="before")
    @classmethod
    def _short_forms(cls, given: Any) -> Any:
        if isinstance(given, dict) and type(given.get("bins")) is int and "count" not in given:
            return given | {"bins": "equal", "count": given["bins"]}
        return {"attribute": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _count_goes_with_bins(self) -> Self:
        if self.count is not None and self.bins not in RULES[:4]:
            raise ValueError("has a count, which does not go with its bins. Leave it out.")
        return self


OptionalAxis = Annotated[Axis | None, Field(description='an axis, as in { attribute = "year" }')]


class Region(Model):
    name: Text | None = Field(None, description=_TEXT)
    where: dict[str, Annotated[Values, Field(min_length=1), OneOrMore]] = Field(
        {}, description='a table that gives each attribute a value, as in { type = "Person" }'
    )
    x: OptionalAxis = None
    y: OptionalAxis = None
    box: (
        Annotated[list[int | float], Field(min_length=4, max_length=4), AfterValidator(_box)] | None
    ) = Field(None, description=_BOX)
    colour: str | None = Field(
        None, pattern="^#([0-9a-fA-F]{3}){1,2}$", description='written like "#0072b2", or left out'
    )
    size: Text | None = Field(None, description=_TEXT)
    hide: Names = Field([], description="a kind of link in quotes, or a list")

    @model_validator(mode="before")
    @classmethod
    def _either_spelling(cls, given: Any) -> Any:
        if isinstance(given, dict) and "colour" not in given:
            return {"colour" if key == "color" else key: value for key, value in given.items()}
        return given

    def build(self, number: int) -> substrate.Region:
        where = tuple((key, tuple(values)) for key, values in self.where.items())
        x, y = (axis and substrate.Axis(**dict(axis)) for axis in (self.x, self.y))
        colour = self.colour
        if colour and len(colour) == 4:
            colour = "#" + "".join(digit * 2 for digit in colour[1:])
        name, hide = self.name or f"Region {number}", (*self.hide,)
        return substrate.Region(name, where, x, y, self.box, colour, self.size, hide)  # type: ignore[arg-type]


class SubstrateFile(Model):
    version: Annotated[int, Field(ge=1, le=2)] | Literal["1", "2"] = Field(
        1, description="1 or 2, or left out"
    )
    name: Text | Literal[""] = Field("", description="text in quotes")
    nodes: Names = Field(min_length=1, description='"documents", a type of entity, or a list')
    links: Names = Field([], description="a kind of link in quotes, or a list")
    size: Text | None = Field(None, description=_TEXT)
    regions: list[Region] = Field(
        [],
        max_length=MAX_REGIONS,
        description=f"a list of at most {MAX_REGIONS}. Start each region with [[regions]]",
    )

    def build(self) -> substrate.Substrate:
        regions = tuple(one.build(number) for number, one in enumerate(self.regions, 1))
        return substrate.Substrate(self.name, (*self.nodes,), (*self.links,), regions, self.size)
