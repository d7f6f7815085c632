"""The Grid page: its controls, the designer of layouts, and the members of a cell."""
