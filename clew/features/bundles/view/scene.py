"""Builds the Bundles scene: the lists, the bundles between them, and what was left out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import mode
from typing import Any

import numpy as np
import pandas as pd

from clew.app.views.contract import LegendKey, Scene
from clew.app.views.member_list import make_listing
from clew.app.views.wording import count, name_window, some
from clew.core.biclusters import Bundles, find_bundles
from clew.core.corpus import Corpus
from clew.core.domains import Domain, default_domains, list_domains
from clew.features.bundles.view.groups import Group, choose_groups
from clew.features.bundles.view.order import arrange
from clew.features.bundles.view.rows import (
    MOST_FOUND,
    MOST_PER_SIDE,
    Joins,
    choose_rows,
    find_names,
    join,
)
from clew.features.bundles.view.saved import signature
from clew.features.bundles.view.settings import (
    GROUP_ORDERS,
    LIST_ORDERS,
    MODES,
    Between,
    BundleSettings,
)


@dataclass(frozen=True)
class _Gap:
    pair: Bundles
    style: Between
    groups: list[Group]
    joins: Joins


def choose_domains(corpus: Corpus, settings: BundleSettings) -> list[Domain]:
    """The lists that the settings name and the scope has, or else the default ones."""
    known = {domain.key: domain for domain in list_domains(corpus)}
    return [known[key] for key in settings.lists if key in known] or list(default_domains(corpus))


def build(corpus: Corpus, settings: BundleSettings) -> Scene:
    # The browser applies drags and hides edges, so neither orders the lists again.
    plain = replace(settings, moves=(), hidden=(), only=(), kept=(), selected=())
    scene = corpus.remember(("bundles scene", plain), lambda: _build(corpus, plain))
    # Selecting a name that is drawn already must move nothing.
    listed = {id for listing in scene.data.get("lists", ()) for id in listing["ids"]}
    if missing := tuple(id for id in settings.selected if id not in listed):
        wider = replace(plain, selected=missing)
        scene = corpus.remember(("bundles scene", wider), lambda: _build(corpus, wider))
    kept = [id for id, pick in scene.groups.items() if signature(pick.parts) in settings.kept]
    own = {
        "kept": kept,
        "moves": [move._asdict() for move in settings.moves],
        "hidden": list(settings.hidden),
        "only": list(settings.only),
    }
    hiding = settings.hidden or settings.only
    notes = ["Some edges are hidden. Right-click to show them."] if hiding else []
    notes += ["★ marks what is kept."] if kept else []
    return replace(scene, data={**scene.data, **own}, notes=(*scene.notes, *notes))


def _build(corpus: Corpus, settings: BundleSettings) -> Scene:
    domains = choose_domains(corpus, settings)
    if len(domains) < 2:
        advice = "Add another under Lists." if domains else "Widen the scope, or load more."
        return Scene({}, empty=f"Bundles need two lists of entities. {advice}")
    pairs = [
        find_bundles(
            corpus,
            left,
            right,
            min_left=settings.min_left,
            min_right=settings.min_right,
            window=settings.window,
            limit=settings.groups,
        )
        for left, right in pairwise(domains)
    ]
    ranked = sorted((b for pair in pairs for b in pair.items), key=lambda b: -round(b.surprise, 9))
    ranks = {id: rank for rank, id in enumerate(dict.fromkeys(b.id for b in ranked), 1)}
    groups = [choose_groups(corpus, pair, ranks, settings) for pair in pairs]
    relations = [pair.relation for pair in pairs]
    members = [relations[0].left, *(relation.right for relation in relations)]
    matching = [find_names(each, settings.find) for each in members]
    found = [
        np.union1d(matches, np.flatnonzero(pd.Index(each.ids).isin(settings.selected)))
        for each, matches in zip(members, matching, strict=True)
    ]
    rows = choose_rows(relations, groups, found, settings.names)
    gaps = []
    for n, pair in enumerate(pairs):
        style = settings.style_of(domains[n].key, domains[n + 1].key)
        drawn = [group for group in groups[n] if group.focus or style.mode != "edges"]
        gaps.append(_Gap(pair, style, drawn, join(pair.relation, drawn, rows[n], rows[n + 1])))

    listed, stacked = arrange(corpus, members, rows, [gap.joins for gap in gaps], settings)
    ordered = [shown[order] for shown, order in zip(rows, listed, strict=True)]
    lists = [
        make_listing(each, shown)
        | {
            "order": settings.order_of(each.domain.key),
            "found": np.flatnonzero(np.isin(shown, matches)).tolist(),
        }
        for each, shown, matches in zip(members, ordered, found, strict=True)
    ]
    types = [str(mode(listing["types"] or [""])) for listing in lists]
    described = [
        _describe_gap(gap, stacked[n], rows[n : n + 2], ordered[n : n + 2])
        | {"types": types[n : n + 2]}
        for n, gap in enumerate(gaps)
    ]
    drawn = [group for gap in gaps for group in gap.groups]
    picks = {g.id: g.pick(gap.pair.relation, settings) for gap in gaps for g in gap.groups}
    first = min(drawn, key=lambda group: (not group.focus, group.rank), default=None)
    heading = "In focus" if first and first.focus else f"Start here: group {first and first.rank}"
    choices = {"mode": MODES, "listOrder": LIST_ORDERS, "groupOrder": GROUP_ORDERS}
    notes = (*_notes(domains, gaps, settings), *_search_notes(matching, settings.find))
    return Scene(
        {"lists": lists, "gaps": described, "choices": choices, "apart": bool(settings.apart)},
        legend=tuple(_legend(types, drawn, found)),
        notes=tuple(dict.fromkeys(notes)),
        groups=picks,
        start=(heading, picks[first.id]) if first else None,
        window=settings.window,
    )


def _describe_gap(
    gap: _Gap, order: np.ndarray, rows: Sequence[np.ndarray], ordered: Sequence[np.ndarray]
) -> dict[str, Any]:
    """`rows` are the two lists' members as the joins number them, and `ordered` as drawn."""
    left, right = ({member: row for row, member in enumerate(s.tolist())} for s in ordered)
    bundles = [
        {
            "id": group.id,
            "rank": group.rank,
            "left": sorted(left[i] for i in group.left.tolist() if i in left),
            "right": sorted(right[i] for i in group.right.tolist() if i in right),
            "sizes": [len(group.left), len(group.right)],
            "documents": group.documents,
            "focus": bool(group.focus),
            "merged": list(group.merged),
            "missing": [
                [left[a], right[b]] for a, b in group.missing.tolist() if a in left and b in right
            ],
            "missingTotal": len(group.missing),
        }
        for group in (gap.groups[n] for n in order)
    ]
    loose = gap.joins.loose
    return {
        "bundles": bundles,
        "links": [
            [left[i] for i in rows[0][loose.row].tolist()],
            [right[i] for i in rows[1][loose.col].tolist()],
        ],
        "drawLinks": gap.style.mode != "bundles" or not bundles,
        "mode": gap.style.mode,
        "order": gap.style.order,
    }


def _legend(
    types: Sequence[str], groups: Sequence[Group], found: Sequence[np.ndarray]
) -> Iterator[LegendKey]:
    yield LegendKey("bar", "Documents", (types[0],))
    yield LegendKey("bundle", "Group, by size", (types[0], types[1]))
    yield LegendKey("link", "Other link")
    yield LegendKey("selected", "Selected (Shift-click adds)")
    yield LegendKey("related", "Related (dashed: indirectly)")
    if any(len(group.missing) for group in groups):
        yield LegendKey("missing", "Missing link, or a member that lacks one")
    if any(map(len, found)):
        yield LegendKey("found", "Found")


def _search_notes(found: Sequence[np.ndarray], words: str) -> Iterator[str]:
    if words.strip():
        total = sum(map(len, found))
        yield f'Found {count(total, "name")} with "{words.strip()[:60]}" in these lists.'
    if any(len(matches) > MOST_FOUND for matches in found):
        yield f"A list takes in the {MOST_FOUND} most frequent of them."


def _notes(domains: list[Domain], gaps: list[_Gap], settings: BundleSettings) -> Iterator[str]:
    bundled = [gap.pair for gap in gaps if gap.style.mode != "edges"]
    shown, total = sum(len(pair.items) for pair in bundled), sum(pair.total for pair in bundled)
    if shown < total:
        yield f"Showing {shown:,} of {count(total, 'group')}, most surprising first."
    groups = [group for gap in gaps for group in gap.groups]
    if any(group.focus for group in groups):
        yield "◆ marks what is in focus."
    if merged := [len(group.merged) for group in groups if group.merged]:
        yield f"{sum(merged):,} similar groups are merged into {len(merged):,}, marked ≈."
    elif settings.similarity < 100 and not settings.apart:
        yield f"No two of these groups are {settings.similarity}% alike, so none is merged."
    if lost := {pick.id for pick in settings.focus} - {group.id for group in groups}:
        yield f"Not in these lists or this scope: {count(len(lost), 'group')} in focus."
    if absent := [key for key in settings.lists if key not in {d.key for d in domains}]:
        yield f"Lists left out, as not in this scope: {some(absent, 5)}."
    if any(max(len(g.left), len(g.right)) > MOST_PER_SIDE and not g.focus for g in groups):
        yield f"A large group is drawn with its {MOST_PER_SIDE} most frequent members a side."
    for gap in gaps:
        relation, joins = gap.pair.relation, gap.joins
        names = f"{relation.left.domain.label} and {relation.right.domain.label}"
        if not relation.matrix.nnz:
            yield f"{names} never share a {name_window(settings.window)}. Try other lists."
        elif not gap.groups and gap.style.mode != "edges":
            yield (
                f"{names} form no group of {settings.min_left} by {settings.min_right}, so single "
                "links are drawn. Try a smaller group size under More."
            )
        if joins.loose.nnz < joins.loose_total:
            yield (
                f"{names}: showing the {joins.loose.nnz:,} strongest of "
                f"{joins.loose_total:,} links outside these groups."
            )
        yield from (*relation.notes, *gap.pair.notes)
