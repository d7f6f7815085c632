"""Who was in the same place at the same time, by the sentences and rows that put them there."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from clew.core.corpus import Corpus
from clew.core.events import Events, find_presences
from clew.core.events.presence import row_points
from clew.core.places import find_places
from clew.core.places.gazetteer import EARTH_KM, on_sphere

ONE_SOURCE, SAME_HOUR, SAME_DAY = "one source", "same hour", "same day"
_DAY, _HOUR = 1440, 60
_LONGEST_STAY = 31 * _DAY
_SPOT_M = 100
_KEY = ["spot", "town"]


def find_gatherings(
    corpus: Corpus, events: Events, kept: np.ndarray, people: Sequence[int]
) -> pd.DataFrame:
    """The presences among the `kept` reports that meet, each with its `gathering` and `basis`.

    Gatherings are numbered in time order, and have `since` and `before` in minutes. Each has one
    of the `people`, or two of them if there are several.
    """
    seen = find_presences(corpus)
    seen = seen[kept[seen["report"]]].assign(gathering=0, basis="", since=0, before=0)
    if seen.empty:
        return seen
    spots, wide = _identify(corpus, seen)
    days = _by_day(events, spots[~wide])
    if people:
        days = _near(days, days[days["person"].isin(people)])
    joined = _with_company(_in_runs(days))
    # A sentence that puts two somewhere says so itself, however wide its place or time.
    alone = seen[~seen["report"].isin(joined["report"])]
    alone = alone.assign(
        gathering=-1 - alone["report"], since=alone["first"], before=alone["after"]
    )
    found = pd.concat([joined, _with_company(alone)], ignore_index=True)
    if people:
        own = found["person"].where(found["person"].isin(people)).groupby(found["gathering"])
        found = found[own.transform("nunique") >= min(2, len(people))]
    groups = found.groupby("gathering")
    found = found.assign(
        since=groups["since"].transform("min"), before=groups["before"].transform("max")
    )
    # One stay meets another on each of its days, and a hotel's guests also meet in its town.
    same = pd.util.hash_array(found["report"].to_numpy()) // np.uint64(2**20)
    found["same"] = pd.Series(same, found.index).groupby(found["gathering"]).transform("sum")
    last = found.groupby("same")["before"].transform("max")
    found = found[found["gathering"] == found.groupby("same")["gathering"].transform("min")].assign(
        before=last
    )
    groups = found.groupby("gathering")
    most = (
        found.groupby(["gathering", "report"])["person"]
        .transform("nunique")
        .groupby(found["gathering"])
    )
    is_stated = most.transform("max") == groups["person"].transform("nunique")
    is_timed = (found["after"] - found["first"]).groupby(found["gathering"]).transform("max") == 1
    found["basis"] = np.where(is_stated, ONE_SOURCE, np.where(is_timed, SAME_HOUR, SAME_DAY))
    found = found.sort_values(["since", "gathering", "report"], ignore_index=True)
    return found.assign(gathering=pd.factorize(found["gathering"])[0])[list(seen.columns)]


def _identify(corpus: Corpus, seen: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """With a `spot` that is equal for two names of one town and unequal for two towns of one name,
    and which of them are whole regions. Whom a sentence puts in a hotel is also in its town."""
    found = find_places(corpus)
    located = found.located[["document", "start", "place"]].drop_duplicates(["document", "start"])
    index = pd.MultiIndex.from_frame(located[["document", "start"]])
    kinds = np.append(found.places["kind"].to_numpy(dtype=object), "")
    is_town = np.append((corpus.entities["type"] == "Location").to_numpy(), False)

    def place_of(name: str) -> tuple[np.ndarray, np.ndarray]:
        at = index.get_indexer(pd.MultiIndex.from_frame(seen[["document", f"{name}_start"]]))
        # An address lies in its town on the map, and is not that town.
        row = np.where(is_town[seen[name]], np.append(located["place"], -1)[at], -1)
        spot = np.where(kinds[row] == "town", len(corpus.entities) + row, seen[name])
        return spot, np.isin(kinds[row], ["country", "region", "county"])

    (spot, wide), (town, is_wide_town) = place_of("place"), place_of("town")
    if (is_point := (seen["place"] < 0).to_numpy()).any():
        points = row_points(corpus).loc[seen["document"][is_point]]
        spot[is_point] = -2 - _spots(points.to_numpy())
    is_prose = (corpus.documents["kind"].to_numpy()[seen["document"]] != "row") & (town >= 0)
    own = seen.assign(spot=spot, town=np.where(is_wide_town & is_prose, -1, town), level=0)
    # A hotel that is only ever named with one town is in that town when it stands alone.
    towns = own["town"].where(own["town"] >= 0).groupby(own["spot"])
    sole = towns.transform("max").where(towns.transform("nunique") == 1, -1).astype(np.int64)
    own["town"] = own["town"].where(own["town"] >= 0, sole)
    around = seen.assign(place=seen["town"], spot=town, town=-1, level=1)[is_prose & ~is_wide_town]
    both = pd.concat([own, around], ignore_index=True)
    return both, np.append(wide, np.zeros(len(around), dtype=bool))


def _spots(degrees: np.ndarray) -> np.ndarray:
    """Equal for points near one of them, the commonest first. Joining neighbours instead would make
    one spot of a whole road."""
    from scipy.spatial import KDTree

    # As complex numbers, since `unique` is slow along an axis.
    pairs, own, counts = np.unique(
        degrees.round(4) @ [1, 1j], return_inverse=True, return_counts=True
    )
    points = 1000 * EARTH_KM * on_sphere(np.column_stack([pairs.real, pairs.imag]))
    tree, spot = KDTree(points), np.arange(len(points))
    is_free = tree.query(points, k=[2], distance_upper_bound=_SPOT_M)[0][:, 0] <= _SPOT_M
    order = np.argsort(-counts, kind="stable")
    for centre in order[is_free[order]].tolist():
        if is_free[centre]:
            near = np.array(tree.query_ball_point(points[centre], _SPOT_M))
            spot[near[is_free[near]]], is_free[near] = centre, False
    return spot[own]


def _by_day(events: Events, seen: pd.DataFrame) -> pd.DataFrame:
    """Those known to the day, and each day of a short stay."""
    length = (seen["after"] - seen["first"]).to_numpy()
    is_stay = np.append(events.told["is_stay"], False)[
        events.reports["told"].to_numpy()[seen["report"]]
    ]
    is_stay &= (seen["precision"] == "day").to_numpy() & (length <= _LONGEST_STAY)
    days = np.where(length <= _DAY, 1, np.where(is_stay, length // _DAY, 0))
    found = seen.iloc[np.repeat(np.arange(len(seen)), days)].reset_index(drop=True)
    since = found["first"] + _DAY * (
        np.arange(days.sum()) - np.repeat(np.cumsum(days) - days, days)
    )
    return found.assign(
        since=since, before=np.minimum(found["after"], since + _DAY), day=since // _DAY
    )


def _near(days: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """Those within the hour of one of `own` at its place, or on its day if either has no hour."""
    key = [*_KEY, "day"]
    days = days.sort_values("since", kind="stable", ignore_index=True)
    own = own.sort_values("since")[[*key, "since", "before"]]
    nearest = pd.merge_asof(
        days[[*key, "since"]], own, on="since", by=key, direction="nearest", tolerance=_HOUR
    )
    index, is_whole = pd.MultiIndex.from_frame(days[key]), own["before"] - own["since"] > 1
    on_day = index.isin(pd.MultiIndex.from_frame(own[key])) & (days["before"] - days["since"] > 1)
    all_day = index.isin(pd.MultiIndex.from_frame(own[key][is_whole]))
    return days[nearest["before"].notna() | on_day | all_day]


def _in_runs(days: pd.DataFrame) -> pd.DataFrame:
    """A gathering goes on while the next comes within the hour, or someone is there all day."""
    days = days.sort_values([*_KEY, "since"], kind="stable", ignore_index=True)
    reach = (
        (days["before"] + np.where(days["before"] - days["since"] == 1, _HOUR, 0))
        .groupby([days[name] for name in _KEY])
        .cummax()
    )
    is_new = (days[_KEY].diff() != 0).any(axis=1) | (days["since"] >= reach.shift())
    # Where a hotel and its town have the same people, the hotel has the lower number.
    run = is_new.cumsum()
    return days.assign(gathering=run + len(days) * days["level"].groupby(run).transform("max"))


def _with_company(seen: pd.DataFrame) -> pd.DataFrame:
    return seen[seen.groupby("gathering")["person"].transform("nunique") > 1]
