"""Reads a name or an address, and lists the places that it may mean. Context comes later."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from clew.core.places.gazetteer import Gazetteer, distance_km
from clew.provision.gazetteer import Naming, bare_key
from graph.model.english.countries import COUNTRIES
from graph.model.english.places import (
    DIRECTIONS,
    PART_WORDS,
    REGION_WORDS,
    SITE_WORDS,
    STREET_KINDS,
    WIDE_PLACES,
)
from graph.model.types.folding import fold, words
from graph.model.types.places import key

TOWN, COUNTY, REGION, COUNTRY = range(4)  # as `Gazetteer.kinds` has them
BESIDE = 1e-9  # the fit of a reading that holds only beside a place that lies in it: "Paris, Ky."
STRAY = 1e-3  # of its fit, for a region outside the countries that its column is about
LARGE = 100_000  # inhabitants

_FIT = {Naming.OWN: 1.0, Naming.OTHER: 0.1, Naming.INITIALS: 0.02, Naming.CODE: BESIDE}
_BREAKS = re.compile(r"[,;\n()]|(?:^| )in | - |[^\s,]*\d[^\s,]*")
# "12 Mill Street", or else a first line with a number and a name, as in "Hauptstraße 5," or
# a mere "8 Coconut Grove".
_STREET_LINE = (
    rf"(?i)^[^,\n]*?[^\d\s,] (?:{'|'.join(STREET_KINDS)})(?:[^\pL\d]|$)"
    r"|^(?:\d{1,4}[a-z]?,? [^,\n]+|[^,\n\d]+ \d{1,4}[^,\n]{0,4})[,\n]"
    r"|^\d{1,3}[a-z]? [^\s,]+(?: [^\s,]+)?$"
)
_CUTS = (
    (_STREET_LINE, ""),
    (r"\b[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2} *(?:,|$)", ", UK,"),  # a British postcode
    (r"\d{4} [A-Z]{2} ([A-Z])", r", \1"),  # a Dutch one
    (r"[^\s\pZ,]*\d[^\s\pZ,]*", ","),
)
_AREA_WORDS, _TOWN_WORDS = 4, 3  # the most that are tried at the end of a line without commas
_CHIEF_SHARE = 0.15  # of its region's people, from which "Aleppo" means the town
_AROUND_KM, _SUBURB_KM = 100, 50
_TOWN_KIND = re.compile(
    r"^(?:(?:the )?(?:city|town|village|port) of|stadt|gemeinde|ville de|ciudad de|citta di"
    r"|gorod|город|місто|гор|[gгм]) | (?:city|town|village|cedex)$"
)
_WIDE_KEYS = {key(name) for name in (*COUNTRIES, *WIDE_PLACES)}


class Form(Enum):
    """Where a name stands. A column's heading may say what kind of place its cells hold."""

    PROSE = ()
    ADDRESS = ("address",)
    BODY = ("body",)  # an organisation's name, which may show where a story is set
    SOUGHT = ("sought",)  # by a person
    CELL = ("cell",)
    TOWNS = (TOWN,)
    COUNTIES = (COUNTY,)
    REGIONS = (COUNTY, REGION)
    COUNTRIES = (COUNTRY,)


class Name(NamedTuple):
    text: str
    form: Form


@dataclass(frozen=True)
class Reading:
    fits: dict[int, float]  # for rows of the gazetteer; 1 for a place's own name
    chance: float = 0.0  # the weight of its being none of them, and alike by chance
    is_qualified: bool = False  # the name itself says where the place lies
    problem: str = ""  # why there is no fit


UNKNOWN = Reading({}, problem="The gazetteer has no such place")
_ELSEWHERE = Reading({}, problem="The gazetteer has no such place in that region or country")
_WIDE = Reading({}, problem="It is no single town, region or country of today")
_STREET = Reading({}, problem="The address names no known town")


def read_names(gazetteer: Gazetteer, names: Sequence[Name]) -> list[Reading]:
    """An address comes `without_streets`."""
    lines = [_lines(name.text) for name in names]
    distinct = dict.fromkeys(zip(lines, (name.form for name in names), strict=True))
    reader = _Reader(gazetteer, {k for own, form in distinct for k in _all_keys(own, form)})
    read = {one: reader.read(*one) for one in distinct}
    return [read[own, name.form] for own, name in zip(lines, names, strict=True)]


def abbreviated_regions(gazetteer: Gazetteer, text: str) -> dict[int, float]:
    """Those of which a short word has the first letter and some others, as "Sask." and "Alta."."""
    letters = "".join(words(fold(text)))
    if not (2 <= len(letters) <= 5 and letters.isascii() and letters.isalpha()):
        return {}
    regions = gazetteer.places["name"][gazetteer.kinds == REGION]
    return dict.fromkeys(regions.index[regions.str.match("(?i)" + ".*".join(letters))], BESIDE)


def without_streets(addresses: pd.Series) -> pd.Series:
    """What follows the street, less its numbers, so that a town's addresses are read once."""
    rest = pa.array(addresses, pa.large_string())  # pandas would run these in Python, one by one
    for pattern, replacement in _CUTS:
        rest = pc.replace_substring_regex(rest, pattern, replacement)
    return rest.to_pandas().set_axis(addresses.index)


def _lines(text: str) -> tuple[str, ...]:
    """The parts between commas and numbers."""
    return tuple(filter(None, (" ".join(words(fold(part))) for part in _BREAKS.split(text))))


def _all_keys(lines: tuple[str, ...], form: Form) -> Iterator[str]:
    yield key(" ".join(lines))
    for line in lines:
        yield key(_TOWN_KIND.sub("", line))
        parts = line.split()[:12]
        for first in range(len(parts)):
            for after in range(first + 1, len(parts) + 1):
                is_at_end = first == 0 or after == len(parts)
                if is_at_end or (form is Form.ADDRESS and after - first <= _TOWN_WORDS):
                    yield (own := key(" ".join(parts[first:after])))
                    yield bare_key(own)


class _Reader:
    def __init__(self, gazetteer: Gazetteer, keys: set[str]) -> None:
        named = gazetteer.named(keys)
        rows = named["place"].to_numpy()
        self.named: dict[str, dict[int, Naming]] = defaultdict(dict)
        for own, row, naming in zip(*(named[name].tolist() for name in named), strict=True):
            self.named[own][row] = naming
        self.kind, self.lineage, self.sovereign, self.point, self.people, self.is_capital = (
            dict(zip(rows.tolist(), values[rows].tolist(), strict=True))
            for values in (
                gazetteer.kinds,
                gazetteer.lineage,
                gazetteer.sovereigns,
                gazetteer.points,
                gazetteer.places["population"].to_numpy(),
                gazetteer.places["is_capital"].to_numpy(),
            )
        )

    def read(self, lines: tuple[str, ...], form: Form) -> Reading:
        if form is Form.BODY:
            return self._body(lines)
        whole = key(" ".join(lines))
        fits = self._fits(whole, form)
        is_wide = whole in _WIDE_KEYS and form is not Form.TOWNS
        if is_wide and not any(self.kind[row] >= REGION for row in fits):
            return _WIDE
        first, _, rest = " ".join(lines).removeprefix("the ").partition(" ")
        if not fits and len(lines) == 1 and (town := _TOWN_KIND.sub("", lines[0])) != lines[0]:
            fits = self._fits(key(town), Form.TOWNS)
            return Reading(fits, _chance(key(town), Form.PROSE)) if fits else UNKNOWN
        if first in PART_WORDS and rest and not any(map(self._is_large, fits)):
            if rest == "america" or (part := self.read((rest,), form)) is _WIDE:
                return _WIDE
            # "Northern Syria" is in Syria, but "West End" is in no village called End.
            large = {row: fit / 10 for row, fit in part.fits.items() if self._is_large(row)}
            fits = large | fits
        if fits and (len(lines) == 1 or Naming.OWN in self.named.get(whole, {}).values()):
            return Reading(self._as_meant(fits), _chance(whole, form))
        pieces = [one for line in lines for one in self._pieces(line, form)]
        found = self._innermost(pieces if form is Form.PROSE else self._in_order(pieces), form)
        return _STREET if found is UNKNOWN and form is Form.ADDRESS else found

    def _is_large(self, row: int) -> bool:
        return self.people[row] >= LARGE or self.kind[row] >= REGION

    def _fits(self, own: str, form: Form) -> dict[int, float]:
        named = self.named.get(own, {})
        fit = _FIT if form is Form.PROSE else _FIT | {Naming.CODE: 0.3}
        # "White House" is listed for Casablanca, of which it is the translation.
        is_site = own.rpartition(" ")[2] in SITE_WORDS
        fits = {row: fit[how] for row, how in named.items() if not is_site or how == Naming.OWN}
        if any(how == Naming.OWN and self.people[row] > LARGE / 2 for row, how in named.items()):
            fits = {
                row: fit / 20 if named[row] == Naming.OTHER else fit for row, fit in fits.items()
            }
        if len(own) <= 2:  # "UR" in an address is no other name of Uren
            fits = {r: f for r, f in fits.items() if self.kind[r] or named[r] == Naming.OWN}
        if not any(self.kind[row] >= REGION for row in fits):
            fits = self._titled(own) | fits
        return self._of_column(fits, form)

    def _titled(self, own: str) -> dict[int, float]:
        """The areas that "State of Georgia", "Republic of Georgia" or "Kent County" may mean."""
        named = self.named.get(bare, {}) if (bare := bare_key(own)) != own else {}
        rows = [
            row
            for row, how in named.items()
            if self.kind[row] and how <= (Naming.OWN if self.kind[row] == COUNTRY else Naming.OTHER)
        ]
        said = set(own.split())
        kind = COUNTY if said & {"county", "co"} else REGION
        if "republic" in said and any(self.kind[row] == COUNTRY for row in rows):
            kind = COUNTRY
        return {row: 1 if self.kind[row] == kind else 0.01 for row in rows}

    def _of_column(self, fits: dict[int, float], form: Form) -> dict[int, float]:
        """Those of the kind that a column's heading names, if there are any."""
        own = {row: fit for row, fit in fits.items() if self.kind[row] in form.value}
        if form is Form.TOWNS and own:  # Beside "Indonesia", Bali is still the island.
            return {row: fit / 1e4 for row, fit in fits.items() if self.kind[row] >= REGION} | own
        if form is Form.REGIONS:  # PR among the states
            countries = (row for row in fits if self.kind[row] == COUNTRY)
            own |= {row: fits[row] for row in countries if self.sovereign[row] != row}
        if form is Form.COUNTRIES:
            return own or {row: fit for row, fit in fits.items() if self._is_large(row)}
        return own or fits

    def _areas(self, own: str) -> set[int]:
        return {row for row in self._fits(own, Form.CELL) if self.kind[row]}

    def _pieces(self, line: str, form: Form) -> list[str]:
        """The keys in a line, where no comma parts "Dayton Ohio USA"."""
        parts = line.split()
        if self._fits(key(line), form):
            return [key(line)]
        if self._fits(town := key(_TOWN_KIND.sub("", line)), form):
            return [town]
        for size in range(min(_AREA_WORDS, len(parts) - 1), 0, -1):
            areas = self._areas(last := key(" ".join(parts[-size:])))
            if any(self.kind[row] >= REGION for row in areas):
                before = self._pieces(" ".join(parts[:-size]), form)
                ends = before[:1] if self._fits(before[0], form) else []
                if not ends and form is Form.ADDRESS:  # what is left of the street, and the town
                    left = before[0].split()
                    ends = [" ".join(left[-size:]) for size in range(_TOWN_WORDS, 0, -1)]
                # The "per." of a Russian lane is neither Peru nor Perm.
                named = self.named[last]
                is_word = len(last) == 3 and all(named.get(row) == Naming.CODE for row in areas)
                towns = (row for end in ends for row in self._fits(end, form))
                if ends and (not is_word or any(self._lies_in(one, [areas]) for one in towns)):
                    return [*ends, *before[1:], last]
        is_code = len(parts[-1]) == 2 and parts[-1] not in STREET_KINDS | DIRECTIONS
        if form is Form.ADDRESS and is_code and parts[1:]:  # a province, as in "Roma RM"
            return [key(" ".join(parts[:-1]))]
        return [key(line)]

    def _in_order(self, pieces: list[str]) -> list[str]:
        """With the country last, and without the codes that are no regions of it."""
        if len(pieces) < 2:
            return pieces
        first, last = (self._countries(pieces[at]) for at in (0, -1))
        later = (fit for one in pieces[1:] for fit in self._fits(one, Form.PROSE).items())
        is_abroad = any(  # "Peru, Indiana"
            self.kind[row] >= REGION and self.lineage[row][2] not in first
            for row, how in self.named[pieces[-1]].items()
            if how <= Naming.OTHER
        )
        is_inside = first and any(self.lineage[r][2] in first and f > BESIDE for r, f in later)
        if is_inside and not is_abroad and not last:
            pieces, last = [*pieces[1:], pieces[0]], first
        return [
            one
            for one in pieces
            if len(one) > 2
            or not last
            or any(self._lies_in(row, [last]) for row in self._fits(one, Form.CELL))
        ]

    def _countries(self, own: str) -> set[int]:
        named = self.named.get(own, {}).items()
        return {row for row, how in named if self.kind[row] == COUNTRY and how <= Naming.OTHER}

    def _innermost(self, pieces: list[str], form: Form) -> Reading:
        """The first piece that lies in those after it, and a town rather than an area.

        An address may give only its country, and so may a cell whose village is unknown.
        """
        is_address, area = form is Form.ADDRESS, None
        goes_on = form in (Form.ADDRESS, Form.CELL, Form.TOWNS)
        for at, own in enumerate(pieces if goes_on else pieces[:1]):
            later = [self._fits(one, Form.CELL) for one in pieces[at + 1 :]]
            fits = self._fits(own, Form.PROSE)
            if not any(fit > BESIDE for fit in fits.values()):
                fits = self._fits(own, Form.CELL) if at else {}
            around = [rows for rows in later if any(map(self.kind.get, rows))]
            held = {row: fit for row, fit in fits.items() if self._lies_in(row, around)}
            if is_address and held and around and not (held := self._nearby(held, later, around)):
                continue
            if area and any(row in self.lineage[one] for row in held for one in area.fits):
                continue  # "Erie County, New York" is not in that city
            if held and around:
                found = Reading(self._as_meant(held), is_qualified=True)
                if not is_address or any(self.kind[row] == TOWN for row in held):
                    return found
                area = area or found
            elif area:
                continue
            elif held and not any(later) and (is_address or len(pieces) > 1):
                # Where it is said to lie is unknown, so it may well be unknown itself.
                chance = min(_chance(own, form), 2e-6) if is_address else _chance(own, form)
                return Reading(
                    self._as_meant(held), chance * (300 if later and own.isascii() else 1)
                )
            elif fits and not is_address:
                is_wide = any(self.kind[row] >= REGION for rows in later[:1] for row in rows)
                return (None if is_wide else self._district(fits, later)) or _ELSEWHERE
        return area or UNKNOWN

    def _lies_in(self, row: int, around: Sequence[Collection[int]]) -> bool:
        """In the outermost, and in any region. Counties and towns are not known well enough."""
        above = {*self.lineage[row], self.sovereign[row]}
        wide = [rows for rows in around if any(self.kind[one] >= REGION for one in rows)]
        return all(not above.isdisjoint(rows) for rows in wide or around[-1:])

    def _nearby(
        self, held: dict[int, float], later: list[dict[int, float]], around: list[dict[int, float]]
    ) -> dict[int, float]:
        """Those by the counties and larger towns that follow, as in "Rosehill, Carlisle, UK"."""
        most = max(self.people[row] for row in held)
        for rows in later:
            if any(self.kind[row] >= REGION for row in rows):
                continue
            beyond = [one for one in around if one is not rows]
            own = [row for row in rows if beyond and self._lies_in(row, beyond)]
            if any(self.kind[row] == COUNTY or self.people[row] > most for row in own):
                held = {r: fit for r, fit in held.items() if any(self._is_by(r, o) for o in own)}
        return held

    def _is_by(self, row: int, other: int) -> bool:
        reach = _AROUND_KM if self.kind[other] else _SUBURB_KM
        return other in self.lineage[row] or self._km(row, other) < reach

    def _km(self, first: int, second: int) -> float:
        return float(distance_km(*np.array([self.point[first], self.point[second]])))

    def _district(self, fits: dict[int, float], later: list[dict[int, float]]) -> Reading | None:
        """ "Etobicoke, Toronto": in the same region as the town after it."""
        regions = {self.lineage[row][1] for rows in later[:1] for row in rows if not self.kind[row]}
        held = {row: fit for row, fit in fits.items() if self.lineage[row][1] in regions}
        return Reading(held, is_qualified=True) if held else None

    def _as_meant(self, fits: dict[int, float]) -> dict[int, float]:
        """A county or region yields to its chief town, or its country's capital, of that name."""
        meant = dict(fits)
        for area in (row for row in fits if self.kind[row] in (COUNTY, REGION)):
            for town in (row for row in fits if self.kind[row] == TOWN):
                # "New York" is short for its city, but "Oklahoma" is not.
                is_named = fits[town] >= fits[area] or self.people[town] > 10 * LARGE
                if is_named and self._is_chief(town, area):
                    meant[town], meant[area] = max(meant[town], fits[area]), BESIDE
                elif self.is_capital[town] and self.lineage[town][2] == self.lineage[area][2]:
                    meant[area] /= 10
        return meant

    def _is_chief(self, town: int, area: int) -> bool:
        is_inside = area in self.lineage[town]
        if self.kind[area] == COUNTY:
            return is_inside or (self.lineage[town][0] < 0 and self._km(town, area) < _SUBURB_KM)
        if self.people[town] < _CHIEF_SHARE * self.people[area]:
            return False
        # A large town is often a region of its own, surrounded by the one that has its name.
        return is_inside or self._km(town, area) < _AROUND_KM

    def _body(self, lines: tuple[str, ...]) -> Reading:
        """ "Ontario Provincial Police", "University of Leeds"."""
        parts = lines[0].split() if lines else []
        sizes = range(min(_TOWN_WORDS, len(parts) - 1), 0, -1)
        ends = [parts[:size] for size in sizes]
        ends += [parts[-size:] for size in sizes if parts[-size - 1] == "of"]
        for own in (key(" ".join(end)) for end in ends):
            fits = {row: fit for row, fit in self._fits(own, Form.PROSE).items() if fit == 1}
            is_large = any(self.people[row] >= LARGE for row in fits)
            if fits and (is_large or bare_key(own) != own):
                return Reading(self._as_meant(fits), _chance(own, Form.PROSE) * 10)
        return Reading({})


def _chance(own: str, form: Form) -> float:
    """A short name, or one of ordinary words, is more often a namesake by chance."""
    chance = max(2e-6 * 1.5 ** min(6 - len(own), 1), 5e-8)
    parts = own.split()
    if form is not Form.PROSE and (PART_WORDS | {"capital"}).issuperset(bare_key(own).split()):
        return 0.1  # a firm's sales region "North" is not that of Cameroon
    if form is Form.PROSE and (PART_WORDS | REGION_WORDS | SITE_WORDS).issuperset(parts):
        return 1e-3 if len(parts) == 1 else 3e-5
    if form is Form.PROSE and parts[-1] in SITE_WORDS:
        return 3e-5
    return chance / 10 if form in (Form.COUNTIES, Form.REGIONS, Form.COUNTRIES) else chance
