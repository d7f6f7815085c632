"""What happened when and where: see docs/chronology.md."""

from clew.core.events.presence import find_presences
from clew.core.events.reports import Events, find_events, minutes
from clew.core.events.scan import Progress

__all__ = ["Events", "Progress", "find_events", "find_presences", "minutes"]
