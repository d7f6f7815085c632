"""The words in place names and addresses."""

from graph.model.wordlists import synonyms, word_set

STREET_KINDS = synonyms(
    """st=street ave=avenue=av rd=road blvd=boulevard dr=drive ln=lane ct=court pl=place
    sq=square ter=terrace pkwy=parkway hwy=highway cir=circle cres=crescent way plaza=plz
    trail=trl alley close row quay wharf gardens mews pike turnpike=tpke freeway=fwy
    expressway=expy parade walk broadway"""
)
DIRECTIONS = synonyms(
    "n=north s=south e=east w=west ne=northeast nw=northwest se=southeast sw=southwest"
)
ADDRESS_UNITS = word_set("apt apartment suite ste unit flat room rm #")
PLACE_PREFIXES = word_set("new north south east west united san saudi great")
LOCATION_HEADS = word_set(
    """street avenue road boulevard lane square highway bridge river lake sea ocean bay gulf strait
    canal creek island islands peninsula mountain mountains hills valley desert forest park beach
    coast county province district region township city village governorate prefecture territory st
    ave rd blvd airport harbour harbor mall stadium castle palace dam tunnel station cemetery"""
)
# Before "of" and a place, these are part of its name.
REALMS = word_set("kingdom republic duchy principality emirate sultanate commonwealth isle")
PLACE_OPENERS = word_set("lake mount mt fort port cape camp")
