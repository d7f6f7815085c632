"""Names of places, and the states that addresses abbreviate."""

from graph.model.types.folding import fold, join_initials, words
from graph.model.wordlists import synonyms

PLACE_TYPES = ("Location", "Address")

_STATE_LIST = """Alabama AL Ala; Alaska AK; Arizona AZ Ariz; Arkansas AR Ark; California CA Calif;
Colorado CO Colo; Connecticut CT Conn; Delaware DE Del; District_of_Columbia DC; Florida FL Fla;
Georgia GA; Hawaii HI; Idaho ID; Illinois IL Ill; Indiana IN Ind; Iowa IA; Kansas KS Kan;
Kentucky KY; Louisiana LA; Maine ME; Maryland MD; Massachusetts MA Mass; Michigan MI Mich;
Minnesota MN Minn; Mississippi MS; Missouri MO; Montana MT Mont; Nebraska NE Neb; Nevada NV Nev;
New_Hampshire NH; New_Jersey NJ; New_Mexico NM; New_York NY; North_Carolina NC; North_Dakota ND;
Ohio OH; Oklahoma OK Okla; Oregon OR Ore; Pennsylvania PA; Rhode_Island RI; South_Carolina SC;
South_Dakota SD; Tennessee TN Tenn; Texas TX Tex; Utah UT; Vermont VT; Virginia VA;
Washington WA Wash; West_Virginia WV; Wisconsin WI Wis; Wyoming WY Wyo"""
_ROWS = [[form.replace("_", " ") for form in row.split()] for row in _STATE_LIST.split(";")]
STATE_NAMES = {row[1]: row[0] for row in _ROWS}
STATE_CODES = {form.lower(): row[1] for row in _ROWS for form in row}

_SPELLINGS = synonyms("saint=st mount=mt fort=ft and=&")
_OTHER_NAMES = {
    "us": "united states",
    "usa": "united states",
    "united states of america": "united states",
    "uk": "united kingdom",
    "uae": "united arab emirates",
    "ussr": "soviet union",
    "nyc": "new york city",
}


def split_state(parts: list[str]) -> tuple[list[str], str]:
    """The words before a closing state of the US, and its code in lower case or ""."""
    for size in (3, 2, 1):
        if len(parts) >= size and (code := STATE_CODES.get(" ".join(parts[-size:]))):
            return parts[:-size], code.lower()
    return parts, ""


def key(name: str) -> str:
    """The name, with usual abbreviations spelt one way. "Paris, TX" stays apart from "Paris"."""
    parts = join_initials([_SPELLINGS.get(part, part) for part in words(fold(name))])
    if len(parts) > 1 and parts[0] == "the":
        del parts[0]
    town, state = split_state(parts)
    text = " ".join([*town, state] if town and state else parts)
    return _OTHER_NAMES.get(text, text)
