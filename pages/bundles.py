"""The Bundles page."""

from clew.ui.bundles.actions import act, show_outcome
from clew.ui.bundles.controls import show_controls
from clew.ui.frame import show_view
from clew.views.bundles import VIEW

show_view(VIEW, show_controls, on_action=act)
show_outcome()
