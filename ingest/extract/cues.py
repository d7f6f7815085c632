"""English words that show where a name begins or ends, and what it names."""

from graph.model.types.folding import word_set
from graph.model.types.organization import LEGAL_FORMS
from graph.model.types.person import TITLES as _HONORIFICS
from ingest.extract.spans import LOCATION, ORGANIZATION, OTHER

ABBREVIATED_TITLES = word_set("mr mrs ms dr prof sen rep gov gen col lt capt sgt maj rev adm")
TITLES = _HONORIFICS | word_set(
    """chairman chairwoman ceo cfo director commissioner spokesman spokeswoman spokesperson
    commander officer agent chief premier envoy attorney councillor councilman assemblyman bishop
    archbishop cardinal pope imam sheikh king queen prince princess emperor corporal constable
    sheriff spc coach manager leader speaker treasurer secretary-general representative"""
)
ROLES = TITLES | word_set(
    """vice deputy prime senior executive assistant associate analyst counsel managing acting former
    special editor dear hi hello thanks regards sincerely"""
)
CALENDAR = word_set(
    """january february march april may june july august september october november december monday
    tuesday wednesday thursday friday saturday sunday"""
)
PARTICLES = word_set(
    "al el bin ibn bint abu ben van von der den de del della di da dos du la le ter"
)
VERBS = word_set(
    """said says met told paid sold bought sent gave took went flew left held won lost made saw
    wrote spoke buys sells sees sets gets buy sell pay owns"""
)
PLACE_PREFIXES = word_set("new north south east west united san saudi great")
SURE_LEGAL_FORMS = LEGAL_FORMS - word_set("company limited ab asa aps spa sa sas ag kg oy co lp nv")

_ORGANIZATION_HEADS = word_set(
    """bank group holdings partners associates industries enterprises services systems solutions
    technologies laboratories labs airlines airways motors foods trading shipping logistics freight
    consulting capital investments securities insurance trust fund foundation institute university
    college school academy ministry department agency bureau commission committee council authority
    administration association society federation union league alliance coalition party movement
    front army navy corps forces force brigade battalion regiment division infantry cavalry police
    parliament congress senate assembly court tribunal board exchange organization organisation club
    records studios press times journal news network orchestra band guard command government embassy
    office service railway railroad communications resources petroleum fc"""
)
_LOCATION_HEADS = word_set(
    """street avenue road boulevard lane square highway bridge river lake sea ocean bay gulf strait
    canal creek island islands peninsula mountain mountains hills valley desert forest park beach
    coast county province district region township city village governorate prefecture territory st
    ave rd blvd airport harbour harbor mall stadium castle palace dam tunnel station cemetery"""
)
_OTHER_HEADS = word_set(
    """act treaty agreement convention resolution award awards prize cup championship championships
    games olympics war battle festival day report program programme plan bill code medal floor
    room"""
)
HEADS = dict.fromkeys(
    _ORGANIZATION_HEADS | SURE_LEGAL_FORMS | {"company", "co"}, ORGANIZATION
) | dict.fromkeys(_LOCATION_HEADS, LOCATION)
ALL_HEADS = dict.fromkeys(_OTHER_HEADS, OTHER) | HEADS
OPENERS = dict.fromkeys(word_set("lake mount mt fort port cape camp"), LOCATION) | dict.fromkeys(
    word_set("operation exhibit appendix section article chapter figure table"), OTHER
)
# Alone, these name a different body in every document.
GENERIC_BODIES = word_set(
    """agency association authority bank board bureau center centre commission committee company
    corporation council court department government group institute ministry office university"""
)
# Ordinary words that are given names too.
WORD_NAMES = word_set(
    """bill mark will rich frank grace rose hope faith joy jack bob pat sue ray don dawn guy art
    chip chuck rob nick carol ruby amber holly ivy lily pearl penny sandy victor grant earl dean
    cliff buddy may june april summer crystal hunter max"""
)
# Heads that are surnames too: "Nathan Lane" is no street.
SURNAME_HEADS = word_set("lane park street hills lake bay beach forest castle bridge court bank")
# Written in capitals, but neither a body nor a place.
NOT_NAMES = word_set(
    """ceo cfo coo cto cio vp svp evp md mp phd mba am pm a.m p.m est edt cst cdt pst pdt gmt utc
    fyi asap ps ok re fw fwd cc bcc id tv pc pdf html url faq gdp gnp ipo hr it pr qa n/a tbd usd
    eur gbp mw mwh kwh cd dvd ep lp internet web jr sr ii iii mps united eastern western northern
    southern central ied image email e-mail fax tel"""
)
