"""The Matrix view: a clustered matrix under its dendrogram, after ConceptMap.

The picture has its own controls for the cut, for names and for search. A page passes their actions
to `apply`, and binds widgets to the other settings. `selected_cluster` gives the one to rename.
"""

from clew.app.views.contract import View
from clew.features.matrix.view.edits import apply
from clew.features.matrix.view.picks import selected_cluster
from clew.features.matrix.view.scene import build, choose_strip, matrix_of, work_shown
from clew.features.matrix.view.settings import NO_STRIP, MatrixSettings
from clew.features.matrix.view.tables import list_tables

__all__ = [
    "NO_STRIP",
    "VIEW",
    "MatrixSettings",
    "apply",
    "choose_strip",
    "matrix_of",
    "selected_cluster",
]

VIEW = View(
    name="matrix",
    title="Matrix",
    reading="Each square on the diagonal is a group that goes together. Click one to list it, or "
    "a cell to read what two names share. Scroll to zoom.",
    help="Rows and columns are the same items in the same order. The tree above joins those that "
    "keep the same company, and the lower a branch, the more alike they are. A *cluster* is a "
    "branch under the dashed line. Its *cohesion* is the share of its pairs that ever meet, or for "
    "votes their mean agreement. In the picture, + and - zoom, the arrows move, 0 shows all, and "
    "N and P go to the next and the previous cluster.",
    settings=MatrixSettings,
    build=build,
    module="features/matrix/web/draw.js",
    work=work_shown,
    method="Items are compared by the Bray-Curtis distance between their rows of co-occurrence or "
    "agreement, merged by size-weighted centroids, and ordered so that the nearest ends of two "
    "clusters lie side by side. A cluster is a largest branch within the maximum distance.",
    tables=list_tables,
)
