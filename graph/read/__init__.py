"""Queries that only read documents, entities and their sources."""
