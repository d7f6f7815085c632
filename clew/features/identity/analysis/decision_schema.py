"""What a file of decisions may hold. Import it only where one is read: pydantic is slow to load."""

from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from graph.decisions.record import Decision, Kind
from graph.model.types import BUILT_IN
from graph.model.types.folding import fold
from graph.model.validation import Model, OneOrMore
from graph.write.properties import Spelling


def _usual(type: str) -> str:
    """A built-in type as Clew writes it, so that "LOCATION" does not become a second one."""
    return next((one for one in BUILT_IN if fold(one) == fold(type)), type)


def _spelling(text: str) -> Spelling:
    type, _, name = (part.strip() for part in text.partition(":"))
    if not type or not name:
        raise ValueError(f'has "{text[:80]}". Write it as TYPE:NAME, such as "Person:Ann Lee".')
    return _usual(type), name


Text = Annotated[
    str,
    Field(min_length=0, description="text in double quotes"),  # a length refuses half characters
    BeforeValidator(lambda text: "" if text is None else text),
    AfterValidator(str.strip),
]
_List = Field(description="text in double quotes, or a list of such")
Texts = Annotated[list[Text], OneOrMore, _List]
Spellings = Annotated[list[Annotated[Text, AfterValidator(_spelling)]], OneOrMore, _List]


class Correction(Model):
    kind: Annotated[Kind, BeforeValidator(lambda word: str(word).strip().lower())] = Field(
        description=f"one of: {', '.join(get_args(Kind))}"
    )
    names: Spellings = Field([])
    others: Spellings = Field([])
    name: Text = ""
    type: Text = ""
    documents: Texts = Field([])
    within: Texts = Field([])
    ties: Texts = Field([])
    place: Text = ""
    reason: Text = ""
    author: Text = ""
    made: Text = ""
    id: Text = ""

    @model_validator(mode="before")
    @classmethod
    def _null_is_left_out(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            raise ValueError('must be an object with "kind" and "names".')
        return {k: v for k, v in given.items() if v is not None or k not in cls.model_fields}

    def build(self) -> Decision:
        values = self.values(name=self.name or None, type=_usual(self.type) or None)
        return Decision(spellings=values.pop("names"), **values)


class DecisionFile(Model):
    format: str
    version: Literal[1, "1", 2, "2", 3, "3"] = Field(description="1, 2 or 3")
    decisions: list[Correction] = Field(description="a list")
