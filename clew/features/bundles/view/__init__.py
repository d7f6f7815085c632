"""The Bundles view: lists of entities with their closed biclusters in between, after BiSet."""

from clew.app.views.contract import View
from clew.app.views.tables import group_table, listing_table
from clew.features.bundles.view.scene import build, choose_domains
from clew.features.bundles.view.settings import BundleSettings

__all__ = ["VIEW", "BundleSettings", "choose_domains"]

VIEW = View(
    name="bundles",
    title="Bundles",
    reading="A numbered bar is a group: everything on its left appears with everything on its "
    "right. Point to trace it, click to read why, right-click for more.",
    help="A group is a *closed bicluster*: each member on one side shares a document (or "
    "paragraph, or sentence) with each member on the other, and no one can be added. Groups are "
    "numbered by surprise, so 1 is the least likely to be chance. A group is a place to read, "
    "not proof.",
    settings=BundleSettings,
    build=build,
    module="features/bundles/web/draw.js",
    tables=lambda corpus, scene: {
        "Lists": lambda: listing_table(scene),
        "Members of the groups": lambda: group_table(corpus, scene),
    },
)
