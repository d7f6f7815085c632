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
    names = tuple(pick.members[0] for pick in SELECTION.read().picks if len(pick.members) == 1)
    return replace(with_kept(corpus, settings), selected=names)


def show() -> None:
    show_view(VIEW, show_controls, on_action=act, settle=settle)
    show_outcome()
