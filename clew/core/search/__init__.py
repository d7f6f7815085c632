"""Searching documents: ranking, facets, snippets, and lists of names."""
