"""A case's graph as lines of JSON, and back: for backups, and to fill a fresh store."""
