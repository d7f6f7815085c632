"""The words in and around people's names."""

from functools import cache

from graph.model.wordlists import word_set

MALE_TITLES = word_set("mr mister sir herr monsieur senor")
FEMALE_TITLES = word_set("mrs ms miss madam madame mme mlle frau senora dame")
PLAIN_TITLES = word_set(
    """dr doctor prof professor rev reverend hon honorable honourable sen senator rep
    representative congressman congresswoman gov governor president ambassador amb gen col
    colonel lt lieutenant capt captain sgt sergeant maj cmdr adm admiral brig cpl pvt det ltg ltc
    detective insp inspector mayor minister secretary chancellor mx"""
)
# These are given names too, so they go only if two words remain.
_NAME_LIKE_TITLES = word_set("judge justice general major lord lady rabbi father")
# What a key leaves out.
TITLES = MALE_TITLES | FEMALE_TITLES | PLAIN_TITLES | _NAME_LIKE_TITLES
OFFICES = word_set("ceo cfo cio coo cto chairman chairwoman director spokesman spokeswoman")
ABBREVIATED_TITLES = word_set("mr mrs ms dr prof sen rep gov gen col lt capt sgt maj rev adm")
_POSTS = OFFICES | word_set(
    """commissioner spokesperson commander officer agent chief premier envoy attorney councillor
    councilman assemblyman bishop archbishop cardinal pope imam sheikh king queen prince princess
    emperor corporal constable sheriff spc coach manager leader speaker treasurer secretary-general
    representative"""
)
TITLES_AND_POSTS = TITLES | _POSTS  # in prose, these show that a name follows
GREETINGS = word_set("dear hi hello hey thanks")
ROLES = (
    TITLES_AND_POSTS
    | GREETINGS
    | word_set(
        """vice deputy prime senior executive assistant associate analyst counsel
    managing acting former
    special elect president-elect candidate editor regards sincerely"""
    )
)
GENERATIONS = word_set("jr sr ii iii iv")
GENERATION_SPELLINGS = {"jnr": "jr", "junior": "jr", "snr": "sr", "senior": "sr"}

PARTICLES = word_set(
    "al el bin ibn bint abu ben van von der den de del della di da das dos du la le ten ter y"
)
# Between two capitalised words of a sentence, the others are mostly ordinary words.
PROSE_PARTICLES = PARTICLES - word_set("das ten y")
# A mail header may be all in lower case, as in "ben smith".
HEADER_PARTICLES = PARTICLES - word_set("abu ben")

# Ordinary words that are given names too.
WORD_NAMES = word_set(
    """bill mark will rich frank grace rose hope faith joy jack bob pat sue ray don dawn guy art
    chip chuck rob nick carol ruby amber holly ivy lily pearl penny sandy victor grant earl dean
    cliff buddy may june april summer crystal hunter max"""
)
# Heads that are surnames too: "Nathan Lane" is no street.
SURNAME_HEADS = word_set("lane park street hills lake bay beach forest castle bridge court bank")
# Rare in a small case, but not in the world.
COMMON_SURNAMES = word_set(
    """smith johnson williams brown jones miller davis wilson anderson taylor moore jackson martin
    thompson white harris clark clarke lewis robinson walker young allen king wright scott hill
    green adams nelson baker hall campbell mitchell carter roberts phillips evans turner parker
    edwards collins stewart morris murphy cook rogers morgan cooper peterson bailey reed kelly
    howard ward richardson watson brooks wood bennett gray hughes price sanders myers long ross
    foster powell jenkins perry russell sullivan bell coleman butler henderson barnes fisher davies
    garcia rodriguez martinez hernandez lopez gonzalez perez sanchez ramirez torres flores rivera
    gomez diaz cruz reyes morales ortiz fernandez silva santos oliveira pereira souza costa rossi
    russo muller mueller schmidt schneider fischer weber meyer wagner becker dubois bernard jansen
    hansen andersson nielsen nowak kowalski ivanov ivanova smirnov petrov wang zhang chen yang
    huang zhao zhou wong chan chang park choi nguyen tran sato suzuki takahashi tanaka watanabe
    singh kumar patel sharma shah gupta khan ahmed ahmad hassan hussein mohamed mohammed muhammad
    ibrahim abdullah yilmaz cohen levy"""
)


@cache
def nicknames() -> dict[str, set[str]]:
    """The nicknames of each given name."""
    from nicknames import NickNamer

    return NickNamer().nickname_lookup
