"""The Projection page: its table, its history of steps, and saved maps."""
