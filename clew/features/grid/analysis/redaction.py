"""Takes the names and values of a removed collection out of a saved substrate."""

import re
from dataclasses import replace

from clew.features.grid.analysis.bins import DATE
from clew.features.grid.analysis.file import dump, parse
from clew.features.grid.analysis.substrate import FLOOR, OTHERS, Axis, Region, Value
from clew.loading.removal.redactor import Redactor
from graph.model.errors import RefusedError

_PREFIX = re.compile(r"^(?:attribute|each|any|main):", re.IGNORECASE)  # before a column's name


def redact_substrate(redactor: Redactor, text: str) -> str:
    marks: dict[str, str] = {}

    def mark(text: str, lost: bool) -> str:
        """Numbered, since no two regions or bins may be the same."""
        return marks.setdefault(text, f"[removed {len(marks) + 1}]") if lost else text

    def name(attribute: str) -> str:
        column = _PREFIX.sub("", attribute)
        return mark(attribute, redactor.attribute(column) != column)

    def values(attribute: str, listed: tuple[Value, ...]) -> tuple[Value, ...]:
        column = _PREFIX.sub("", attribute)
        return tuple(
            mark(one, redactor.value(column, one) != one)
            if isinstance(one, str) and one != OTHERS and not FLOOR.fullmatch(one)
            else one
            for one in listed
        )

    def axis(one: Axis | None) -> Axis | None:
        if one is None:
            return None
        edges = isinstance(one.bins, str) or all(DATE.fullmatch(str(edge)) for edge in one.bins)
        bins = one.bins if edges else values(one.attribute, tuple(one.bins))
        return replace(one, attribute=name(one.attribute), bins=bins)

    def region(one: Region) -> Region:
        where = tuple((name(key), values(key, listed)) for key, listed in one.where)
        called = mark(one.name, redactor.names(one.name, marks) != one.name)
        size = one.size and name(one.size)
        return replace(one, name=called, where=where, x=axis(one.x), y=axis(one.y), size=size)

    try:
        held = parse(text)
    except RefusedError:
        return redactor.search(text)
    regions = tuple(map(region, held.regions))
    changed = replace(held, regions=regions, size=held.size and name(held.size))
    return text if changed == held else dump(changed)
