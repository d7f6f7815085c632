"""The Grid view: nodes placed by their attributes, after NVSS's semantic substrates.

The picture has its own controls for ranges, for the links between each pair of regions, for
following links and for moving marks. A page passes their actions to `apply`, and binds widgets to
`mode`, `labels`, `compare`, `lines`, `substrate` and `saved`.
"""

from clew.app.views.contract import View
from clew.features.grid.view.edits import apply
from clew.features.grid.view.scene import build, choose_substrate, work_shown
from clew.features.grid.view.settings import GridSettings

__all__ = ["VIEW", "GridSettings", "apply", "choose_substrate"]

VIEW = View(
    name="grid",
    title="Grid",
    reading="Everything is placed by what it is. Point to trace links, click to read why, and "
    "drag along an axis to keep only the links that start or end there.",
    help="A layout is a *semantic substrate*: regions, each with an attribute on either axis. A "
    "circle (a *metanode*) stands for all the nodes in its cell, and a line (a *metalink*) for "
    "all the links of one kind between two cells. Drag a mark to move it, right-click it to "
    "follow its links, and scroll over a region to zoom.",
    settings=GridSettings,
    build=build,
    module="features/grid/web/draw.js",
    work=work_shown,
    method="Nodes are placed in regions by an attribute on either axis (a semantic substrate). A "
    "circle stands for all the nodes in its cell, and a line for all the links of one kind "
    "between two cells that pass the filters.",
)
