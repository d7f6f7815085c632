"""The Bundles page."""

from clew.ui.bundles.actions import act, show_outcome
from clew.ui.bundles.controls import show_controls
from clew.ui.frame import show_view
from clew.views.bundles import VIEW
from clew.views.bundles.keeping import with_kept

show_view(VIEW, show_controls, on_action=act, settle=with_kept)
show_outcome()
