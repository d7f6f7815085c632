"""The Projection view: items and attributes in linked maps that are steered by hand, after SIRIUS.

The picture has its own controls for updating, for importance, for the number of clusters, for
search and for trails. A page passes their actions to `apply`, and binds widgets to `source`,
`mode` and `colour`.
"""

from clew.app.views.contract import View
from clew.features.projection.view.edits import apply
from clew.features.projection.view.scene import build, choose_source
from clew.features.projection.view.settings import ProjectionSettings

__all__ = ["VIEW", "ProjectionSettings", "apply", "build", "choose_source"]

VIEW = View(
    name="projection",
    title="Projection",
    reading="Near means alike. Drag together what belongs together, press Update, and see which "
    "attributes explain it.",
    help="Each map is a *weighted multidimensional scaling*: the attributes' importance shapes the "
    "map of items, and the items' importance that of attributes. An update learns from the points "
    "that you moved and from those that you clicked (*anchors*), and from no others. The fit is "
    "100% when the distances on a map are exactly those in the table.",
    settings=ProjectionSettings,
    build=build,
    module="features/projection/web/draw.js",
)
