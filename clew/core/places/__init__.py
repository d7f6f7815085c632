"""Where on earth a case's places lie: see docs/places.md."""

from clew.core.places.choices import search_places, set_place
from clew.core.places.located import Places, find_places

__all__ = ["Places", "find_places", "search_places", "set_place"]
