"""Writes and deletes documents, with their sources and mentions."""
