"""Puts clusters into words, and says when a few rows hold much of the total."""

import re
from collections import Counter

import numpy as np

from clew.core.cache import remember
from clew.features.flows.analysis.levels import OTHER, Level
from clew.features.flows.analysis.table import End, FlowTable, SideName, add_up, kept_times, passing
from graph.model.english.organizations import LEGAL_FORMS

_WORD = re.compile(r"[^\W\d_]{3,}")
_FORMS = {*LEGAL_FORMS, "aktiengesellschaft", "gesellschaft", "ges", "société", "sociedad"}
_READ = 100  # names of a cluster, largest first
_COMMON = 0.25  # of a cluster's size lies with names, three or more, that hold its telling word
_LIFT = 4  # times the share that the word has in the other clusters
_FEW, _MUCH = 10, 0.25


def name_clusters(table: FlowTable, level: Level, side: SideName) -> dict[int, str]:
    """A cluster's largest members, after a word or a course in time that sets it apart.

    Names go by the rows that were clustered, so that filtering the picture keeps them.
    """

    def make() -> dict[int, str]:
        end, labels = table.end(side), level.labels(side)
        rows = passing(table, level.clustering.filter, level.rows)
        size = add_up(end.entity[rows], np.abs(table.weight[rows]), len(end))
        inside = np.flatnonzero(labels != OTHER)
        inside = inside[np.argsort(-size[inside], kind="stable")]
        members = {c: inside[labels[inside] == c] for c in np.unique(labels[inside]).tolist()}
        if level.clustering.method == "series":
            series = table.series(labels[end.entity[rows]] + 1, rows, level.k + 1)[1:]
            kept = kept_times(table, level.clustering.filter)[:-1]
            times = np.array(table.times)[kept]
            marks = {c: _course(series[c, kept], times) for c in members}
        else:
            marks = _telling_words(end, members, size)
        names = {OTHER: "Other clusters"}
        for cluster, own in members.items():
            mark = marks[cluster]
            alone = bool(mark) or (len(own) > 2 and 2 * size[own[0]] >= size[own].sum())
            leaders = end.names[own[: 1 if alone else 2]]
            more = " and others" if len(own) > len(leaders) else ""
            names[cluster] = (f"{mark}: " if mark else "") + ", ".join(leaders) + more
        return names

    return remember((table.key, "names", level.clustering, level.path, side), make)


def _telling_words(end: End, members: dict[int, np.ndarray], size: np.ndarray) -> dict[int, str]:
    """For each cluster, the word that its names share and others' rarely hold, or ""."""
    spelt: dict[str, str] = {}
    holders: dict[int, dict[str, list[int]]] = {cluster: {} for cluster in members}
    for cluster, own in members.items():
        for entity in own[end.types[own] != "Person"][:_READ].tolist():
            name = end.names[entity]
            # In a name with capitals, a word without is a filler such as "for".
            words = [w for w in _WORD.findall(name) if not w.islower() or name.islower()]
            for key, word in {word.casefold(): word for word in words}.items():
                spelt.setdefault(key, word)
                holders[cluster].setdefault(key, []).append(entity)
    weights = {
        cluster: Counter({word: size[own].sum() for word, own in held.items() if len(own) > 1})
        for cluster, held in holders.items()
    }
    everywhere, total = (
        sum(weights.values(), Counter()),
        sum(size[m].sum() for m in members.values()),
    )
    found = {}
    for cluster, own in members.items():
        whole = size[own].sum()
        telling = (
            word
            for word, weight in weights[cluster].most_common()
            if len(holders[cluster][word]) >= 3
            and word not in _FORMS
            and weight >= _COMMON * whole
            and weight * (total - whole) > _LIFT * (everywhere[word] - weight) * whole
        )
        found[cluster] = spelt.get(next(telling, ""), "")
    return found


def _course(series: np.ndarray, times: np.ndarray) -> str:
    size = np.abs(series)
    if len(size) < 2 or not size.any():
        return ""
    if not np.ptp(size):
        return "Steady"
    trend = np.corrcoef(np.arange(len(size)), size)[0, 1]
    if abs(trend) > 0.7:
        return "Rising" if trend > 0 else "Falling"
    return f"Peak in {times[size.argmax()]}"


def concentration(table: FlowTable, rows: np.ndarray) -> tuple[str, ...]:
    """A note if ten rows or fewer, and under 1% of all, hold a quarter of the size or more."""
    size = np.abs(table.weight[rows])
    few = min(_FEW, len(rows) // 100)
    if not few or not size.any():
        return ()
    top = np.argpartition(-size, few)[:few]
    top = top[np.argsort(-size[top], kind="stable")]
    top = top[size[top] >= size[top[0]] / 10]
    share = size[top].sum() / size.sum()
    if share < _MUCH:
        return ()
    first, holds = rows[top[0]], "holds" if len(top) == 1 else "hold"
    pair = " → ".join(end.names[end.entity[first]] for end in (table.left, table.right))
    note = f"{len(top)} of {len(rows):,} rows {holds} {share:.0%} of the total, led by {pair}."
    kinds = np.unique(table.category[rows[top]])
    if len(kinds) == 1 and (table.category[rows] != kinds[0]).any():
        which = "It has" if len(top) == 1 else "All have"
        note += f" {which} {table.category_name} {table.categories[kinds[0]]}."
    return (note,)
