"""One entity, its neighbours, and the paths between two."""
