"""Runs work on a Dask cluster whose workers share nothing with this machine."""
