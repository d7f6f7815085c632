"""The Matrix page: its controls, and the naming of a cluster."""
