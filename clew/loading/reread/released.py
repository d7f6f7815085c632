"""Format 1 kept only a hash of a file's options and model. A guess can be checked against it."""

from collections.abc import Iterable
from dataclasses import is_dataclass
from functools import cache
from itertools import product

from clew.loading.choices import DEFAULT, Choices
from graph.model.documents import make_id
from ingest.options import ReadOptions

# The fields that went into the hash, whatever these classes have gained since.
_FIELDS = {
    "ReadOptions": "given tables watch",
    "TableMap": "file sheet name encoding separator header decimal date_format records split id "
    "title text date weight cites cites_table entities wide",
    "EntityMap": "columns type role split attributes identifiers",
    "WideMap": "columns type role roles",
}
_DEFAULT_MODEL = "en_core_web_md"
_LANGUAGES = "ca da de el en es fi fr hr it ja ko lt mk nb nl pl pt ro ru sl sv uk zh"


def match_recipe(recipe: str, guesses: Iterable[ReadOptions]) -> Choices | None:
    """The guess, and the model, that give this hash."""
    for options in guesses:
        how = _written(options), *options.exclude
        for extraction, model in _extractions().items():
            if make_id(*how, extraction, "1") == recipe:
                return Choices(options, DEFAULT if model == _DEFAULT_MODEL else model or None)
    return None


@cache
def _extractions() -> dict[str, str]:
    """spaCy's own models, and none."""
    names = [
        f"{code}_core_{'web' if code in ('en', 'zh') else 'news'}_{size}"
        for code, size in product(_LANGUAGES.split(), ("sm", "md", "lg", "trf"))
    ]
    return {make_id(name, "", "1"): name for name in ("", "xx_ent_wiki_sm", *names)}


def _written(value: object) -> str:
    """As `repr` wrote it."""
    if is_dataclass(value):
        name = type(value).__name__
        held = (f"{key}={_written(getattr(value, key))}" for key in _FIELDS[name].split())
        return f"{name}({', '.join(held)})"
    if isinstance(value, tuple):
        return f"({', '.join(map(_written, value))}{',' * (len(value) == 1)})"
    return repr(value)
