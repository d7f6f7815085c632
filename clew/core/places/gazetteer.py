"""The world's countries, regions, counties and towns, by their names and by where they lie."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike
from pyarrow import feather

from clew.provision.gazetteer import ensure_gazetteer

LEVELS = ("county", "region", "country")  # what a place lies in, from the smallest
COLUMNS = ["id", "name", "label", "kind", "latitude", "longitude", "country", "population"]
EARTH_KM = 6371.0
# GeoNames lists these as countries, and addresses also put them in another.
_TERRITORIES = {
    "AU": "CC CX HM NF",
    "CN": "HK MO",
    "DK": "FO GL",
    "FI": "AX",
    "FR": "BL GF GP MF MQ NC PF PM RE TF WF YT",
    "GB": "AI BM FK GG GI GS IM IO JE KY MS PN SH TC VG",
    "NL": "AW BQ CW SX",
    "NO": "SJ",
    "NZ": "CK NU TK",
    "US": "AS GU MP PR UM VI",
}


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """places: id, name, kind, latitude, longitude, country, population, is_capital, how many
        `other_names` a town has, and for each of the `LEVELS` a column LEVEL_row. That is the
        place's own row at its own level, and -1 below it or where it is not known.
    names: key, place (a row) and naming.
    """

    places: pd.DataFrame
    names: pa.Table

    def named(self, keys: Collection[str]) -> pd.DataFrame:
        """The rows of `names` that have these keys."""
        wanted = pa.array(list(keys), self.names["key"].type)
        return self.names.filter(pc.is_in(self.names["key"], wanted)).to_pandas()

    def rows(self, ids: Sequence[str]) -> np.ndarray:
        """The row of each id, or -1."""
        known = self.places["id"][self.places["id"].isin(ids)]
        return np.append(known.index, -1)[pd.Index(known).get_indexer(list(ids))]

    @cached_property
    def lineage(self) -> np.ndarray:
        """(places, 3): the columns for the `LEVELS`."""
        return self.places[[f"{level}_row" for level in LEVELS]].to_numpy()

    @cached_property
    def kinds(self) -> np.ndarray:
        """0 for a town, and else one more than the place's index in `LEVELS`."""
        return (self.lineage == np.arange(len(self.places))[:, None]) @ np.arange(1, 4)

    @cached_property
    def parents(self) -> np.ndarray:
        parents = np.full(len(self.places), -1)
        for level in reversed(range(len(LEVELS))):
            above = self.lineage[:, level]
            parents = np.where((above >= 0) & (self.kinds <= level), above, parents)
        return parents

    @cached_property
    def sovereigns(self) -> np.ndarray:
        """The row of each place's country, or of the one whose territory that is."""
        countries = self.places["country"][self.kinds == len(LEVELS)]
        rows = dict(zip(countries, countries.index, strict=True))
        above = np.arange(len(self.places))
        for iso, own in _TERRITORIES.items():
            above[[rows[one] for one in own.split() if one in rows]] = rows[iso]
        return above[self.lineage[:, -1]]

    @cached_property
    def points(self) -> np.ndarray:
        return self.places[["latitude", "longitude"]].to_numpy()

    def describe(self, rows: ArrayLike) -> pd.DataFrame:
        """The `COLUMNS`. A label has the region and the country: "Paris, Texas, United States"."""
        found, names = self.places.iloc[np.asarray(rows, dtype=np.int64)], self.places["name"]
        label = found["name"]
        for level in LEVELS[1:]:
            above = found[f"{level}_row"].to_numpy()
            name = names.iloc[above].set_axis(found.index)
            label = label.where((above < 0) | (name == found["name"]), label + ", " + name)
        return found.assign(label=label)[COLUMNS].reset_index(drop=True)

    def nearest_towns(self, points: np.ndarray) -> np.ndarray:
        """The row of the nearest town to each (latitude, longitude)."""
        from scipy.spatial import KDTree

        towns = np.flatnonzero(self.kinds == 0)
        tree = KDTree(on_sphere(self.points[towns]), balanced_tree=False, compact_nodes=False)
        return towns[tree.query(on_sphere(points))[1]]


@cache
def open_gazetteer() -> Gazetteer:
    folder = ensure_gazetteer(lambda message: None)
    places, names = (
        feather.read_table(folder / f"{name}.arrow", memory_map=True)
        for name in ("places", "names")
    )
    return Gazetteer(places.to_pandas(), names)


def distance_km(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Between rows of (latitude, longitude), along the ground."""
    chord = np.linalg.norm(on_sphere(first) - on_sphere(second), axis=-1)
    return 2 * EARTH_KM * np.arcsin(np.minimum(chord / 2, 1))


def on_sphere(points: np.ndarray) -> np.ndarray:
    """Rows of (latitude, longitude) as vectors of length 1."""
    north, east = np.radians(points).T
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)
