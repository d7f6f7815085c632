"""The Bundles page."""

from dataclasses import replace

from clew.analysis.corpus import Corpus
from clew.ui.bundles.actions import act, show_outcome
from clew.ui.bundles.controls import show_controls
from clew.ui.frame import show_view
from clew.ui.state import SELECTION
from clew.views.bundles import VIEW, BundleSettings
from clew.views.bundles.keeping import with_kept


def settle(corpus: Corpus, settings: BundleSettings) -> BundleSettings:
    names = tuple(pick.members[0] for pick in SELECTION.read().picks if len(pick.members) == 1)
    return replace(with_kept(corpus, settings), selected=names)


show_view(VIEW, show_controls, on_action=act, settle=settle)
show_outcome()
