"""Loads: files through `ingest` into `graph`."""
