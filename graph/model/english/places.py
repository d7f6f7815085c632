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
# Beside a region's own name, these say what kind of region it is.
REGION_WORDS = word_set(
    """state province oblast region governorate prefecture county co district department canton
    territory republic autonomous krai kray raion parish borough municipality voivodeship emirate
    commonwealth of"""
)
# Before a place, these choose a part of it.
PART_WORDS = word_set(
    """north south east west northern southern eastern western central northeast northwest southeast
    southwest northeastern northwestern southeastern southwestern downtown greater metropolitan
    metro upstate mainland suburban rural"""
)
# A name that ends in one of these is more often a building or a landscape than the town so called.
SITE_WORDS = LOCATION_HEADS - {"city", "village", "township", "county", "beach"} | word_set(
    "house hall hill tower center centre centrum college university church court market plaza "
    "delta plateau"
)
# Seas, and lands that cross borders. Each is also some village's name, or could be.
_WIDE = """Americas, Antarctica, Arctic, Atlantic, Pacific, Caribbean, Mediterranean, Baltic, Gulf,
Oceania, Eurasia, Earth, Scandinavia, Balkans, Caucasus, Siberia, Levant, Orient, Sahara, Sahel,
Maghreb, Arabia, Persia, Anatolia, Mesopotamia, Iberia, Alps, Andes, Himalayas, Amazon, Patagonia,
Bohemia, Moravia, Prussia, Transylvania, Midwest, New England, Midlands, Yorkshire, Ulster, Bengal,
Kashmir, Kurdistan, Indochina, Polynesia, Far East"""
WIDE_PLACES = frozenset(" ".join(name.split()) for name in _WIDE.split(","))
