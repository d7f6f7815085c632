"""Checks a file that people edit against a pydantic model, and words the first fault for them.

pydantic is slow to import, so import this module, and the models, only where a file is read.
"""

from collections.abc import Callable
from difflib import get_close_matches
from typing import Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationError

from graph.model.errors import RefusedError
from graph.model.wording import shorten

M = TypeVar("M", bound="Model")

NOT_BLANK = r"[^\s\x1c-\x1f]"  # as `str.strip` has it
OneOrMore = BeforeValidator(lambda value: value if isinstance(value, list) else [value])


class Model(BaseModel):
    """A field's `description` ends the sentence "KEY must be ...". So does a ValueError of a
    validator end "KEY ...". In a list, an entry is known by its model's name and its number.
    """

    model_config = ConfigDict(extra="forbid", strict=True)

    def values(self, **changed: Any) -> dict[str, Any]:
        """The fields as arguments for a frozen dataclass, with tuples for lists."""
        given = dict(self) | changed
        return {key: tuple(one) if isinstance(one, list) else one for key, one in given.items()}


def checked_by(check: Callable[[Any], Any]) -> AfterValidator:
    """A validator from a function that refuses with a whole sentence."""

    def run(value: Any) -> Any:
        try:
            return check(value)
        except RefusedError as error:
            raise ValueError(f"is wrong: {error}") from error

    return AfterValidator(run)


def validate(model: type[M], data: Any) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key comes first, since it is why the right one is missing.
        fault = min(error.errors(), key=lambda one: one["type"] != "extra_forbidden")
        raise RefusedError(_explain(model, fault)) from error


def _explain(model: type[Model], fault: Any) -> str:
    entries: list[str] = []
    keys: list[str] = []
    allowed, entry = None, model
    inner: type[Model] | None = model
    steps = fault["loc"]
    if fault["type"] == "model_type" and isinstance(steps[-1], int):
        steps = steps[:-1]  # a list of something else than entries is the list's fault
    for step in steps:
        if inner and step in inner.model_fields:
            field = inner.model_fields[step]
            keys.append(step)
            allowed, inner = field.description, _model_in(field.annotation)
        elif inner and isinstance(step, int):
            entries.append(f"{inner.__name__} {step + 1:,}")
            keys, entry = [], inner
    place = ", ".join(filter(None, [*entries, ".".join(keys)])) or "It"
    if fault["type"] == "extra_forbidden" and inner:
        key, known = fault["loc"][-1], list(inner.model_fields)
        hint = f"Its keys are {', '.join(known)}."
        if close := get_close_matches(key.lower(), known, n=1):
            hint = f'Did you mean "{close[0]}"?'
        if key in model.model_fields:
            hint = "Move it to the top of the file."
        elif key in entry.model_fields:  # TOML gives a key to the last [heading] above it
            hint = f"Move it to the top of {entries[-1]}."
        return f'{place} has the unknown key "{shorten(key, 40)}". {hint}'
    if fault["type"] == "value_error":
        return f"{place} {fault['ctx']['error']}"
    if fault["type"] == "missing":
        return f"{place} is missing. It must be {allowed}."
    return f"{place} must be {allowed}."


def _model_in(annotation: Any) -> type[Model] | None:
    if isinstance(annotation, type) and issubclass(annotation, Model):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
