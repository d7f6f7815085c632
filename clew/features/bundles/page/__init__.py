"""The Bundles page."""

from dataclasses import replace

from clew.app.frame import show_view
from clew.app.state import SELECTION
from clew.core.corpus import Corpus
from clew.features.bundles.page.actions import act, show_outcome
from clew.features.bundles.page.controls import show_controls
from clew.features.bundles.view import VIEW, BundleSettings
from clew.features.bundles.view.saved import with_kept


def settle(corpus: Corpus, settings: BundleSettings) -> BundleSettings:
    picks, settings = SELECTION.read().picks, with_kept(corpus, settings)
    names = tuple(pick.members[0] for pick in picks if len(pick.members) == 1)
    # A click on one of a name's groups leaves the rest of them in place.
    if picks and not names and settings.selected:
        drawn = VIEW.build(corpus, settings).groups
        names = settings.selected if any(pick.id in drawn for pick in picks) else ()
    return replace(settings, selected=names)


def show() -> None:
    show_view(VIEW, show_controls, on_action=act, settle=settle)
    show_outcome()
