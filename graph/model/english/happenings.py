"""The words by which a sentence dates an event and places it. Verbs are in their plain form."""

from graph.model.english import dealings
from graph.model.wordlists import synonyms, word_set

# What people go to, and so may hold or attend somewhere.
OCCASIONS = dealings.MEETINGS | word_set(
    """conference summit speech address lecture rally reception party ceremony event hearing trial
    interview session briefing visit trip tour funeral wedding protest demonstration march forum
    convention gala banquet drink coffee testimony seminar workshop appearance holiday vacation"""
)
# What nobody plans to undergo, so that "the attack on 3 May" took place.
MISHAPS = word_set(
    """death birth arrest murder killing assassination attack explosion bombing blast crash accident
    fire flood earthquake kidnapping abduction disappearance robbery raid riot collapse shooting"""
)
DATED_THINGS = OCCASIONS | MISHAPS | dealings.MESSAGES
DATED_THINGS |= word_set("election vote report statement conversation communication discussion")
# "After" one of these, or with one of the next before it, is still on the same day.
HOURS = word_set("midnight noon midday dawn dusk sunrise sunset dark breakfast lunch dinner work")
SOON = word_set("shortly just right immediately moments minutes hours")
TRIPS = word_set("trip visit journey flight voyage")  # "to" a place
# Objects that leave the place after them to the verb: "flew back to", "met a second time in".
MANNERS = word_set("back home abroad overseas north south east west time times")
VENUES = word_set(
    """hotel restaurant cafe café bar club office headquarters lobby room suite apartment flat home
    house residence villa airport station port harbour harbor marina yard warehouse factory plant
    hospital prison jail court courthouse embassy consulate church mosque school university campus
    park square street centre center building tower hall resort bank branch shop store market mall
    base camp site city town village capital suburb outskirts district front inn palace stadium
    estate ranch farm"""
)
# Their subject is at the place that they name.
BEING_AT = word_set(
    """be stay remain arrive land appear speak testify gather assemble dine lunch eat sleep die
    stop wait check spend protest demonstrate marry say announce tell perform convene surrender"""
)
GOING = word_set("go come travel fly drive sail return move flee head journey walk relocate defect")
REACHING = word_set("visit reach enter leave tour depart")  # a place that is their object
MEETING = word_set("meet visit greet host join see encounter accompany dine lunch sit-down")
# Whoever undergoes these is at the place.
BEFALLING = word_set(
    """arrest detain stop kill murder shoot attack injure wound kidnap abduct spot photograph bear
    bury interview question find seize capture hold"""
)
ATTENDING = word_set("attend hold have give deliver make host address chair lead pay join")
STAGING = ATTENDING | word_set("organize organise stage take open")
# After these, "in Peru" does not say where it happened.
ABSTRACT = word_set(
    """invest result interfere intervene specialize specialise believe engage involve interest base
    list publish trade deal meddle expand rank include"""
)
# With no more than a month or a year, these tell how things stood.
STATES = word_set("be have own know believe remain include contain consist seem mean want need")
# With no subject, these date the text itself or one that it cites.
CITING = word_set("retrieve access visit archive publish update modify revise post print edit date")
SCHEDULING = word_set("schedule set plan slate expect postpone adjourn reschedule book")
WISHING = word_set("ask want hope invite need like urge tell order request intend")  # with "to"

ACTIONS = synonyms(
    """die=death=kill=murder=assassinate=killing=assassination bear=birth found=establish
    arrest=detain resign=quit=step-down dismiss=sack=oust appoint acquire=buy=purchase=take-over
    meet=sit-down email=e-mail call=phone=telephone=ring say=state=announce begin=start
    travel=fly=go=journey kidnap=abduct=kidnapping=abduction marry=wed"""
)
UNIQUE = word_set("die bear found incorporate")
MILESTONES = word_set(
    """arrest resign dismiss appoint elect convict sentence acquit indict plead kidnap marry retire
    disappear"""
)
UNDERGONE = word_set("die resign plead retire disappear marry")  # by their subject
VERBS = frozenset(ACTIONS).union(
    *(BEING_AT, GOING, REACHING, MEETING, BEFALLING, STAGING, ABSTRACT, STATES, CITING, SCHEDULING),
    *(WISHING, UNIQUE, MILESTONES),
)
REPEATING = word_set("again another second third twice separate separately")
# Like names and figures, these tell two reports apart.
TELLING = word_set(
    "morning afternoon evening two three four five six seven eight nine ten eleven twelve not"
)

# In a column's heading: a place that is someone's own, or one that was left,
NOT_VISITED = word_set(
    """home birth born birthplace citizenship citizen nationality residence residency resident
    domicile mailing billing shipping registered passport issue issuing issued origin from
    departure jurisdiction hometown"""
)
# and one where the row's people were.
VISITED = word_set(
    """location place venue site where room gate station hotel port airport checkpoint destination
    visited seen ort lieu lugar"""
)
