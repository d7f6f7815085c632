"""Files to documents to raw mentions. Knows no database. Private: use `clew.Workspace`."""
