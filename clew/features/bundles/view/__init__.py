"""The Bundles view: lists of entities with their closed biclusters in between, after BiSet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import mode
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from clew.app.views.contract import LegendKey, Scene, View
from clew.app.views.member_list import make_listing
from clew.app.views.selection import Pick
from clew.app.views.tables import group_table, listing_table
from clew.app.views.wording import count, name_window, some
from clew.core.biclusters import Bundles
from clew.core.corpus import Corpus
from clew.core.domains import Domain, Members, list_domains
from clew.core.tie_relations import read_tying, suited_types, window_key
from clew.core.tie_support import ties_key
from clew.core.units import unit_name
from clew.features.bundles.view.choice import Choice, choose
from clew.features.bundles.view.groups import Group, choose_groups
from clew.features.bundles.view.opening import opening_lists
from clew.features.bundles.view.rows import (
    MOST_FOUND,
    MOST_PER_SIDE,
    Joins,
    choose_rows,
    join,
)
from clew.features.bundles.view.saved import signature
from clew.features.bundles.view.settings import (
    GROUP_ORDERS,
    LIST_ORDERS,
    MODES,
    Between,
    BundleSettings,
    GroupOrder,
)
from graph.model.notes import Cap, Message, page_notes
from graph.model.types.dates import iso, read
from graph.model.types.folding import fold

_NO_YEAR = re.compile(r"--\d\d-\d\d")
__all__ = ["VIEW", "BundleSettings", "choose_domains"]


def arrange(
    corpus: Corpus,
    lists: Sequence[Members],
    rows: Sequence[np.ndarray],
    joins: Sequence[Joins],
    settings: BundleSettings,
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The order of each list's rows, and of each gap's bundles, from top to bottom."""
    from mining.ordering import order_by_crossings, order_by_size

    keys = [members.domain.key for members in lists]
    wishes = [settings.order_of(key) for key in keys]
    by_size = order_by_size([side for each in joins for side in (each.left.T, each.right)])

    # The layers are the lists and the gaps that hold bundles. Elsewhere the links pull instead.
    edges, layer_of = [], [0]
    for each in joins:
        edges += [each.left.T, each.right] if each.left.shape[0] else [each.loose]
        layer_of.append(len(edges))
    fixed = {}
    for n, (members, wish) in enumerate(zip(lists, wishes, strict=True)):
        if wish == "size":
            fixed[layer_of[n]] = by_size[2 * n]
        elif wish == "frequency":
            fixed[layer_of[n]] = np.arange(len(rows[n]))
        elif wish == "name":
            fixed[layer_of[n]] = _sorted([fold(str(name)) for name in members.names[rows[n]]])
        elif wish == "time":
            fixed[layer_of[n]] = _sorted(_times(corpus, members, rows[n]))
    styles = [settings.style_of(*pair).order for pair in pairwise(keys)]
    bundled = [n for n, each in enumerate(joins) if each.left.shape[0]]
    for n in bundled:
        if styles[n] == "size" or (styles[n] == "auto" and wishes[n] == wishes[n + 1] == "size"):
            fixed[layer_of[n] + 1] = by_size[2 * n + 1]
        elif styles[n] == "surprise":
            fixed[layer_of[n] + 1] = np.arange(joins[n].left.shape[0])
    top = (layer_of[bundled[0]] + 1, 0) if bundled else None
    orders = order_by_crossings(edges, fixed=fixed, top=top)

    listed = [orders[layer] for layer in layer_of]
    gaps = [np.arange(0) for _ in joins]
    for n in bundled:
        gaps[n] = _by_members(joins[n], listed[n : n + 2], styles[n], orders[layer_of[n] + 1])
    return listed, gaps


def _by_members(
    joins: Joins, lists: Sequence[np.ndarray], wish: GroupOrder, otherwise: np.ndarray
) -> np.ndarray:
    left, right = _level(joins.left, lists[0]), _level(joins.right, lists[1])
    levels = {"left": left, "right": right, "both": left + right}
    return np.argsort(levels[wish], kind="stable") if wish in levels else otherwise


def _level(side: sparse.csr_array, order: np.ndarray) -> np.ndarray:
    return (side @ np.argsort(order)) / np.maximum(side.sum(axis=1), 1)


def _times(corpus: Corpus, members: Members, rows: np.ndarray) -> list[tuple[bool, bool, str]]:
    """Dates go by their value, and other names by their first document. The unknown come last."""
    names = map(str, members.names[rows])
    times = [name if _NO_YEAR.fullmatch(name) else _time(name) for name in names]
    if members.domain.key != "Date" and 2 * sum(map(bool, times)) <= len(times):
        held = members.occurrences[members.occurrences["member"].isin(rows)]
        dates = pd.Series(corpus.documents["date"].to_numpy()[held["document"]], held["member"])
        first = dates.dropna().groupby(level=0).min().astype(str)
        times = first.reindex(rows, fill_value="").tolist()
    return [(not time, bool(_NO_YEAR.match(time)), time) for time in times]


def _time(name: str) -> str:
    """A quarter sorts as its first month."""
    return when.iso if (when := read(name)) else iso(name)


def _sorted(keys: Sequence[str] | Sequence[tuple[bool, bool, str]]) -> np.ndarray:
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)


@dataclass(frozen=True)
class _Gap:
    pair: Bundles
    style: Between
    groups: list[Group]
    joins: Joins


def choose_domains(corpus: Corpus, settings: BundleSettings) -> list[Domain]:
    """The lists that the settings name and the scope has, or else the default ones.

    With ties, a single list stands on both sides, as for who owns whom.
    """
    known = {domain.key: domain for domain in list_domains(corpus)}
    chosen = [known[key] for key in settings.lists if key in known]
    if settings.tie:
        suited = suited_types(corpus, settings.tie, most=3)
        chosen = chosen or [known[key] for key in suited if key in known]
        chosen *= 1 + (len(chosen) == 1)
    return chosen or opening_lists(corpus)


def build(corpus: Corpus, settings: BundleSettings) -> Scene:
    # The browser applies drags and hides edges, so neither orders the lists again.
    plain = replace(settings, moves=(), hidden=(), only=(), kept=(), selected=())
    key = "bundles scene", window_key(corpus, settings.linked_by)
    scene = corpus.remember((key, plain), lambda: _build(corpus, plain))
    # Selecting a name that is drawn already, with its groups, must move nothing.
    if settings.selected and not scene.empty:
        listed = {id for listing in scene.data["lists"] for id in listing["ids"]}
        about = replace(plain, selected=settings.selected)
        if not choose(corpus, choose_domains(corpus, plain), about).narrowed:
            about = replace(plain, selected=tuple(id for id in about.selected if id not in listed))
        scene = corpus.remember((key, about), lambda: _build(corpus, about))
    kept = [
        id
        for id, pick in scene.groups.items()
        if signature(pick.parts, pick.window) in settings.kept
    ]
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
    choice = choose(corpus, domains, settings)
    pairs, members, found = choice.pairs, choice.lists, choice.named
    steps = _steps(domains, settings)
    # Among the usual groups of so many lists, a long chain could not be followed.
    is_plain = settings.groups == BundleSettings.groups and not any(map(len, found))
    alone = len(steps) > 2 and is_plain
    if alone:
        pairs = [replace(pair, items=[]) for pair in pairs]
    ranked = sorted((b for pair in pairs for b in pair.items), key=lambda b: -round(b.surprise, 9))
    ranks = {id: rank for rank, id in enumerate(dict.fromkeys(b.id for b in ranked), 1)}
    groups = [
        choose_groups(corpus, pair, ranks, replace(settings, focus=focus))
        for pair, focus in zip(pairs, steps or [settings.focus] * len(pairs), strict=True)
    ]
    relations = [pair.relation for pair in pairs]
    if settings.tie and not any(relation.matrix.nnz for relation in relations):
        why = (note for relation in relations for note in relation.notes)
        return Scene({}, empty=" ".join([*dict.fromkeys(why), "Choose other lists or ties."]))
    # A picture of some names' groups, or of a long chain, is not filled up with others.
    is_bare = choice.narrowed or alone
    least = 0 if is_bare and settings.names == BundleSettings.names else settings.names
    rows = choose_rows(relations, groups, found, least)
    gaps = []
    for n, pair in enumerate(pairs):
        style = settings.style_of(domains[n].key, domains[n + 1].key)
        drawn = [group for group in groups[n] if group.focus or style.mode != "edges"]
        gaps.append(_Gap(pair, style, drawn, join(pair.relation, drawn, rows[n], rows[n + 1])))

    listed, stacked = arrange(corpus, members, rows, [gap.joins for gap in gaps], settings)
    ordered = [shown[order] for shown, order in zip(rows, listed, strict=True)]
    lists = [
        make_listing(each, shown, unit_name(corpus))
        | {
            "order": settings.order_of(each.domain.key),
            "found": np.flatnonzero(np.isin(shown, matches)).tolist(),
        }
        for each, shown, matches in zip(members, ordered, found, strict=True)
    ]
    if len(relations) == 1 and domains[0] == domains[1] and not relations[0].is_symmetric:
        ends = ("to", "from") if settings.direction == "backward" else ("from", "to")
        for listing, end in zip(lists, ends, strict=True):
            listing["label"] = f"{domains[0].label} ({end})"
    types = [str(mode(listing["types"] or [""])) for listing in lists]
    described = [
        _describe_gap(gap, stacked[n], rows[n : n + 2], ordered[n : n + 2])
        | {"types": types[n : n + 2]}
        for n, gap in enumerate(gaps)
    ]
    drawn = [group for gap in gaps for group in gap.groups]
    picks = {g.id: g.pick(gap.pair.relation, settings) for gap in gaps for g in gap.groups}
    first = min(drawn, key=lambda group: (not group.focus, group.rank), default=None)
    heading = (
        "In focus" if first and first.focus else f"Start here: group {(first and first.rank) or 1}"
    )
    choices = {"mode": MODES, "listOrder": LIST_ORDERS, "groupOrder": GROUP_ORDERS}
    notes = (
        *(["Showing only this chain."] if alone else _choice_notes(choice, gaps, settings)),
        *_notes(domains, gaps, settings, unit_name(corpus)),
    )
    return Scene(
        {"lists": lists, "gaps": described, "choices": choices, "apart": bool(settings.apart)}
        | {"about": list(settings.selected)},
        legend=tuple(_legend(unit_name(corpus), types, drawn, found)),
        notes=page_notes(notes),
        caption=_caption(domains, settings, unit_name(corpus)),
        groups=picks,
        start=(heading, picks[first.id]) if first else None,
        window=settings.linked_by,
        sentences_first=True,
    )


def _steps(domains: Sequence[Domain], settings: BundleSettings) -> list[tuple[Pick, ...]]:
    """For each gap its own step, if what is in focus is a chain along these lists."""
    along = [{left.key, right.key} for left, right in pairwise(domains)]
    is_chain = along == [{part.domain for part in pick.parts} for pick in settings.focus]
    return [(pick,) for pick in settings.focus] if is_chain else []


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
            "extent": group.extent,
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
    unit: str, types: Sequence[str], groups: Sequence[Group], found: Sequence[np.ndarray]
) -> Iterator[LegendKey]:
    yield LegendKey("bar", f"{unit.capitalize()}s", (types[0],))
    yield LegendKey("bundle", "Group, by size", (types[0], types[1]))
    yield LegendKey("link", "Other link")
    yield LegendKey("selected", "Selected (Shift-click adds)")
    yield LegendKey("related", "Related (dashed: indirectly)")
    if any(len(group.missing) for group in groups):
        yield LegendKey("missing", "Missing link, or a member that lacks one")
    if any(map(len, found)):
        yield LegendKey("found", "Found")


def _choice_notes(choice: Choice, gaps: list[_Gap], settings: BundleSettings) -> Iterator[Message]:
    bundled = [gap.pair for gap in gaps if gap.style.mode != "edges"]
    shown, total = sum(len(pair.items) for pair in bundled), sum(pair.total for pair in bundled)
    named = (
        (-members.passages[row], str(members.names[row]))
        for members, rows in zip(choice.lists, choice.named, strict=True)
        for row in rows
    )
    names = list(dict.fromkeys(name for _, name in sorted(named)))
    who = some(names, 2)
    if choice.narrowed and bundled:
        own = None if any(pair.truncated for pair in bundled) else choice.own
        cap = Cap(choice.own_shown, own, f"groups with {who}")
        yield cap or f"Showing every group with {who}."
        if shown > choice.own_shown:
            yield "The other groups carry those on."
    else:
        yield Cap(shown, total, "groups", "most surprising first")
    if choice.varied and bundled:
        yield "Near-repeats are passed over."
    if names and total and not choice.own:
        yield f"No group of {settings.min_left} by {settings.min_right} has {who}."
    if (words := settings.find.strip()) and (not choice.narrowed or len(names) > 1):
        sides = zip(choice.lists, choice.matching, strict=True)
        matches = {id for members, rows in sides for id in members.ids[rows]}
        yield f'Found {count(len(matches), "name")} with "{words[:60]}" in these lists.'
    if any(len(matches) > MOST_FOUND for matches in choice.matching):
        yield f"A list takes in the {MOST_FOUND} most frequent of them."


def _caption(domains: Sequence[Domain], settings: BundleSettings, unit: str) -> str:
    tying = read_tying(settings.linked_by)
    link = f"the tie {tying.wording}" if tying else f"a shared {name_window(settings.window, unit)}"
    lists = " and ".join(domain.label for domain in domains)
    return f"Groups of at least {settings.min_left} by {settings.min_right} of {lists}, by {link}."


def _notes(
    domains: list[Domain], gaps: list[_Gap], settings: BundleSettings, unit: str
) -> Iterator[Message]:
    groups = [group for gap in gaps for group in gap.groups]
    if any(group.focus for group in groups):
        yield "◆ marks what is in focus."
    if merged := [len(group.merged) for group in groups if group.merged]:
        yield f"{sum(merged):,} groups are merged into {len(merged):,}, marked ≈."
    elif settings.similarity < 100 and not settings.apart:
        yield f"No two of these groups are {settings.similarity}% alike, so none is merged."
    drawn = {id for group in groups for id in (group.id, *group.merged)}
    if lost := {pick.id for pick in settings.focus} - drawn:
        yield f"Not in these lists or this scope: {count(len(lost), 'group')} in focus."
    if absent := [key for key in settings.lists if key not in {d.key for d in domains}]:
        yield f"Lists left out, as not in this scope: {some(absent, 5)}."
    if any(max(len(g.left), len(g.right)) > MOST_PER_SIDE and not g.focus for g in groups):
        yield f"A large group is drawn with its {MOST_PER_SIDE} most frequent members a side."
    for gap in gaps:
        relation, joins = gap.pair.relation, gap.joins
        names = f"{relation.left.domain.label} and {relation.right.domain.label}"
        if not relation.matrix.nnz and not relation.tied:
            yield f"{names} never share a {name_window(settings.window, unit)}. Try other lists."
        elif relation.matrix.nnz and not gap.groups and gap.style.mode != "edges":
            yield (
                f"{names} form no group of {settings.min_left} by {settings.min_right}, so single "
                "links are drawn. Try a smaller group size under Options."
            )
        loose = f"links of {names} outside these groups"
        yield Cap(joins.loose.nnz, joins.loose_total, loose, "strongest first")
        yield from (*relation.notes, *gap.pair.notes)


VIEW = View(
    name="bundles",
    title="Bundles",
    reading="A numbered bar is a group: each name on its left appears with each on its "
    "right. Click it to read why, click a name for its groups, right-click for more.",
    help="A group is a *closed bicluster*: each member on one side shares a passage (or "
    "paragraph, or sentence) with each member on the other, or has one of the chosen ties to it, "
    "and no one can be added. Groups are "
    "numbered by surprise, so 1 is the least likely to be chance, and near-repeats come last. "
    "Select two groups and right-click to merge them. A group is a place to read, "
    "not proof.",
    settings=BundleSettings,
    build=build,
    module="features/bundles/web/draw.js",
    work=ties_key,
    tables=lambda corpus, scene: {
        "Lists": lambda: listing_table(scene),
        "Members of the groups": lambda: group_table(corpus, scene),
    },
)
