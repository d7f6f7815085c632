"""People's work, which no load may touch."""
