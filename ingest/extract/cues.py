"""The type that a name's last or first word shows."""

from graph.model.english.organizations import ORGANIZATION_HEADS, SURE_LEGAL_FORMS
from graph.model.english.places import LOCATION_HEADS, PLACE_OPENERS
from graph.model.english.words import OTHER_HEADS, OTHER_OPENERS
from ingest.extract.spans import LOCATION, ORGANIZATION, OTHER

HEADS = dict.fromkeys(
    ORGANIZATION_HEADS | SURE_LEGAL_FORMS | {"company", "co"}, ORGANIZATION
) | dict.fromkeys(LOCATION_HEADS, LOCATION)
ALL_HEADS = dict.fromkeys(OTHER_HEADS, OTHER) | HEADS
OPENERS = dict.fromkeys(PLACE_OPENERS, LOCATION) | dict.fromkeys(OTHER_OPENERS, OTHER)
