"""Finds what Clew needs beyond Python packages, or fetches it once into a per-user cache."""
