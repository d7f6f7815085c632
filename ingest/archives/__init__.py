"""Lists the members of each kind of archive."""
