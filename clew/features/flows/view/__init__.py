"""The Flows view: two stacked lists of clustered entities, after Dynamic BiCFlows.

The picture has its own controls for drilling down, filtering and finding. A page passes their
actions to `apply`, and binds widgets to the relation, `weight`, `category`, `method`, `k` and
`labels`. `restart` goes with a change that makes other clusters.
"""

from clew.app.views.contract import View
from clew.features.flows.view.edits import apply, can_cluster_again, cluster_again, restart
from clew.features.flows.view.scene import build, table_of
from clew.features.flows.view.settings import FlowSettings
from clew.features.flows.view.tables import list_tables

__all__ = [
    "VIEW",
    "FlowSettings",
    "apply",
    "can_cluster_again",
    "cluster_again",
    "restart",
    "table_of",
]

VIEW = View(
    name="flows",
    title="Flows",
    reading="Thicker means more. Click a cluster's name to open it, and a flow to read what is "
    "behind it.",
    help="Entities are put in clusters by whom they are linked to, or by how they rise and fall "
    "over time. A cluster is clustered afresh when it is opened; right-click it to open one side "
    "only. The bars at the edges lead back. The bar charts filter, and keep the clusters.",
    settings=FlowSettings,
    build=build,
    module="features/flows/web/draw.js",
    method="Both sides of a weighted relation are clustered, to maximise bipartite modularity or "
    "by the correlation of their time series, and an opened cluster is clustered afresh. "
    "Entities too small to draw are gathered, so each side adds up to the total.",
    tables=list_tables,
)
