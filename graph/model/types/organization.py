"""Names of organisations: articles, abbreviations and legal forms."""

from graph.model.types.folding import fold, join_initials, synonyms, word_set, words

LEGAL_FORMS = word_set(
    """inc incorporated corp corporation co company ltd limited llc llp lp plc gmbh mbh gesmbh ag
    kg kgaa sa sarl sas srl spa bv nv oy oyj ab asa aps pty pte pvt bhd sdn ltda jsc ojsc pjsc
    ooo oao zao fze fzco"""
)
# An ordinary word too ("Grand Spa"), unless written with full stops.
_DOTTED_ONLY = {"spa": "s.p.a"}
_SPELLINGS = synonyms(
    """and=&=+ international=intl department=dept association=assn=assoc brothers=bros
    university=univ organization=organisation center=centre defense=defence
    manufacturing=mfg national=natl saint=st"""
)


def key(name: str) -> str:
    """The name without a leading "the" or trailing legal forms."""
    text = fold(name)
    parts = [_SPELLINGS.get(part, part) for part in words(text.replace("&", " & "))]
    if len(parts) > 1 and parts[0] == "the":
        del parts[0]
    parts = join_initials(parts)
    whole = len(parts)
    while len(parts) > 1:
        last = parts[-1]
        is_form = last in LEGAL_FORMS and _DOTTED_ONLY.get(last, "") in text
        if not (is_form or (last == "and" and len(parts) < whole)) or parts[-2] == "of":
            break
        parts.pop()
    return " ".join(parts)
