"""Tells a column of states or countries by its cells, where its heading might mean anything."""

import re
from collections.abc import Sequence
from functools import cache

from graph.model.english.countries import COUNTRIES
from graph.model.traits import heading_words
from graph.model.types.folding import fold

_REGIONS = re.compile(r"\b(state|province|bundesland|[ck]anton)( name| code| abbr\w*)?$")
_COUNTRIES = re.compile(
    r"\b(jurisdiction|countries|country codes?|(country )?iso( ?a?\d)?( code)?)$"
)
_CODED = re.compile(r"\b(code|abbr|iso)")
_TOWNS = {"city", "town", "ort", "stadt"}
_FEWEST, _SHARE = 3, 0.6  # of its distinct cells


def area_columns(samples: dict[str, list[str]], places: Sequence[str]) -> list[str]:
    """Of these columns, those that say where a row lies more finely than its `places` do."""
    if any(_TOWNS.intersection(heading_words(one)) for one in places):
        return []
    headings = {column: " ".join(heading_words(column)) for column in samples}
    for pattern in (_REGIONS,) if places else (_REGIONS, _COUNTRIES):
        found = [c for c, own in headings.items() if pattern.search(own) and _are_areas(samples[c])]
        if found:
            return [column for column in found if not _CODED.search(headings[column])] or found
    return []


def _are_areas(cells: list[str]) -> bool:
    distinct = {fold(cell).replace("_", "-") for cell in cells}
    return len(distinct & _areas()) >= max(_FEWEST, _SHARE * len(distinct))


@cache
def _areas() -> set[str]:
    import pycountry

    names = [*COUNTRIES]
    for country in pycountry.countries:
        names += [country.name, country.alpha_2, country.alpha_3]
    for part in pycountry.subdivisions:
        names += [part.name, part.code, part.code.partition("-")[2]]
    return {fold(name) for name in names if len(name) > 1 and not name.isdigit()}
