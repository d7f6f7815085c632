"""A package, so that the processes which its fixtures start end with its last test."""
