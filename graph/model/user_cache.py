"""Where the parts that Clew fetches are kept, for all of a user's workspaces."""

import os
from pathlib import Path


def cache_dir() -> Path:
    if chosen := os.environ.get("CLEW_CACHE"):
        return Path(chosen).expanduser().absolute()
    from platformdirs import user_cache_path

    return user_cache_path("clew")
