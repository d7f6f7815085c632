"""Network: entities with their neighbours, and the paths between them."""

from clew.features import Feature

FEATURE = Feature(
    title="Network",
    icon="hub",
    menu="Find connections",
    position=3,
    settings="view:NetworkSettings",
    entry="page:restart_network",
)
