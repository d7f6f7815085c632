"""The Flows page: its controls, and the comparison of two periods."""
