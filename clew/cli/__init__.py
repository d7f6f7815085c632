"""The `clew` command: what all commands share, and those that belong to no feature."""
