"""Loads and removals: in worker processes, in the background, or on a cluster."""
