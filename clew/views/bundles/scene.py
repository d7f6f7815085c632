"""Builds the Bundles scene: the lists, the bundles between them, and what was left out."""

from collections.abc import Iterator
from itertools import pairwise
from statistics import mode
from typing import Any

from clew.analysis.bundles import Bundles, find_bundles
from clew.analysis.corpus import Corpus
from clew.analysis.domains import Domain, default_domains, list_domains
from clew.views.bundles.rows import MOST_PER_SIDE, Between, choose_rows, join
from clew.views.bundles.settings import MOST_LISTS, BundleSettings
from clew.views.contract import LegendKey, Scene
from clew.views.listing import make_listing
from clew.views.selection import Part, Pick, Window
from clew.views.words import count, name_window, some


def choose_domains(corpus: Corpus, settings: BundleSettings) -> list[Domain]:
    """The lists that the settings name and the scope has, or else the default ones."""
    known = {domain.key: domain for domain in list_domains(corpus)}
    named = [known[key] for key in dict.fromkeys(settings.lists) if key in known]
    return (named or list(default_domains(corpus)))[:MOST_LISTS]


def build(corpus: Corpus, settings: BundleSettings) -> Scene:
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
    members = [pairs[0].relation.left, *(pair.relation.right for pair in pairs)]
    rows = choose_rows(members, pairs, settings.order)
    lists = [make_listing(*both) for both in zip(members, rows, strict=True)]
    joins = [join(pair, rows[n], rows[n + 1]) for n, pair in enumerate(pairs)]
    types = [mode(listing["types"] or [""]) for listing in lists]
    ranked = sorted((b for pair in pairs for b in pair.items), key=lambda b: -round(b.surprise, 9))
    ranks = {bundle.id: rank for rank, bundle in enumerate(ranked, 1)}
    gaps = [
        {**_describe_gap(pair, joins[n], ranks, settings), "types": types[n : n + 2]}
        for n, pair in enumerate(pairs)
    ]
    groups = {pick.id: pick for pair in pairs for pick in _picks(pair, settings.window)}
    return Scene(
        {"lists": lists, "gaps": gaps},
        legend=(
            LegendKey("bar", "Documents", (types[0],)),
            LegendKey("bundle", "Group: longer has more members", (types[0], types[1])),
            LegendKey("link", "Link outside these groups"),
            LegendKey("selected", "Selected (Shift-click adds)"),
        ),
        notes=tuple(dict.fromkeys(_notes(domains, pairs, joins, settings))),
        groups=groups,
        start=("Start here: group 1", groups[ranked[0].id]) if ranked else None,
        window=settings.window,
    )


def _describe_gap(
    pair: Bundles, between: Between, ranks: dict[str, int], settings: BundleSettings
) -> dict[str, Any]:
    left, right = (side.tolil().rows for side in between.sides)
    bundles = [
        {
            "id": bundle.id,
            "rank": ranks[bundle.id],
            "left": [int(row) for row in left[n]],
            "right": [int(row) for row in right[n]],
            "sizes": [len(bundle.left), len(bundle.right)],
            "documents": len(bundle.documents),
        }
        for n, bundle in enumerate(pair.items)
    ]
    return {
        "bundles": bundles,
        "links": [between.loose.row.tolist(), between.loose.col.tolist()],
        "drawLinks": settings.mode == "hybrid" or not bundles,
    }


def _picks(pair: Bundles, window: Window) -> Iterator[Pick]:
    relation = pair.relation
    for bundle in pair.items:
        parts = tuple(
            Part(members.domain.key, tuple(str(members.ids[i]) for i in side))
            for members, side in ((relation.left, bundle.left), (relation.right, bundle.right))
        )
        yield Pick(bundle.id, parts, window)


def _notes(
    domains: list[Domain], pairs: list[Bundles], joins: list[Between], settings: BundleSettings
) -> Iterator[str]:
    shown, total = sum(len(pair.items) for pair in pairs), sum(pair.total for pair in pairs)
    if shown < total:
        yield f"Showing {shown:,} of {count(total, 'group')}, most surprising first."
    if absent := [key for key in settings.lists if key not in {d.key for d in domains}]:
        yield f"Lists left out, as too many or not in this scope: {some(absent, 5)}."
    for pair, between in zip(pairs, joins, strict=True):
        names = f"{pair.relation.left.domain.label} and {pair.relation.right.domain.label}"
        if not pair.relation.matrix.nnz:
            yield f"{names} never share a {name_window(settings.window)}. Try other lists."
        elif not pair.items:
            yield (
                f"{names} form no group of {settings.min_left} by {settings.min_right}, so single "
                "links are drawn. Try a smaller group size under More."
            )
        if any(max(len(b.left), len(b.right)) > MOST_PER_SIDE for b in pair.items):
            yield f"A large group is drawn with its {MOST_PER_SIDE} most frequent members a side."
        if between.loose.nnz < between.loose_total:
            yield (
                f"{names}: showing the {between.loose.nnz:,} strongest of "
                f"{between.loose_total:,} links outside these groups."
            )
        yield from (*pair.relation.notes, *pair.notes)
