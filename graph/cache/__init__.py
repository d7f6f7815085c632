"""The mention table and what is derived from it, as Parquet. Deleting it loses nothing."""
