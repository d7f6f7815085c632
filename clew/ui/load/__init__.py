"""The pieces of the Load page."""
