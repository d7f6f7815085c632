"""Translates between the groups in a picture and those kept in the graph."""

from collections.abc import Iterable
from dataclasses import replace
from typing import cast

from clew.app.views.selection import Part, Pick, Window
from clew.core.corpus import Corpus
from clew.core.tie_relations import read_tying
from clew.features.bundles.view.settings import BundleSettings
from graph.model.documents import make_id
from graph.saved.bundles import Kept, KeptSide, list_kept


def with_kept(corpus: Corpus, settings: BundleSettings) -> BundleSettings:
    bundles = (bundle for kept in list_kept(corpus.store) for bundle in kept.bundles)
    return replace(
        settings, kept=tuple(sorted(signature((b.left, b.right), b.window) for b in bundles))
    )


def signature(sides: Iterable[Part | KeptSide], window: str) -> str:
    """The same for the same members and kinds of tie, whichever side is on the left."""
    members = sorted(make_id(side.domain, *sorted(set(side.ids))) for side in sides)
    tying = read_tying(window)
    return make_id(*members, *(tying.kinds if tying else ()))


def focus_on(kept: Kept, settings: BundleSettings) -> BundleSettings:
    """Settings that draw what was kept."""
    picks = tuple(
        Pick(
            f"{kept.id}-{n}",
            tuple(Part(side.domain, side.ids) for side in (bundle.left, bundle.right)),
            bundle.window,
        )
        for n, bundle in enumerate(kept.bundles)
    )
    lists = (kept.bundles[0].left.domain, *(bundle.right.domain for bundle in kept.bundles))
    plain = replace(settings, find="", moves=(), hidden=(), only=(), selected=())
    plain = replace(plain, lists=lists, focus=picks)
    # Each step of a path has a link of its own kind.
    if of_text := [pick.window for pick in picks if not read_tying(pick.window)]:
        return replace(plain, tie=(), window=cast(Window, of_text[0]))
    tyings = [tying for pick in picks if (tying := read_tying(pick.window))]
    directions = {tying.direction for tying in tyings}
    return replace(
        plain,
        tie=tuple(dict.fromkeys(kind for tying in tyings for kind in tying.kinds)),
        direction="either" if len(directions) > 1 else tyings[0].direction,
        alleged=any(tying.alleged for tying in tyings),
    )
