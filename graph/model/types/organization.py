"""Names of organisations: articles, abbreviations and legal forms."""

from functools import lru_cache

from graph.model.english.organizations import LEGAL_FORMS, ORGANIZATION_SPELLINGS
from graph.model.types.folding import fold, join_initials, words
from graph.model.types.legal_forms import split_form

# An ordinary word too ("Grand Spa"), unless written with full stops.
_DOTTED_ONLY = {"spa": "s.p.a"}


def key(name: str) -> str:
    """The name without a leading "the" or trailing legal forms."""
    text = fold(name)
    parts = [ORGANIZATION_SPELLINGS.get(part, part) for part in words(text.replace("&", " & "))]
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


@lru_cache(maxsize=100_000)
def split(name: str) -> tuple[str, str]:
    """The key without any legal form, in whatever language or place, and that form's code.

    Both are "" for a name with no form. A mere "Company" has no code.
    """
    core, form = split_form(words(fold(name).replace("&", " & ")))
    return (key(" ".join(core)), "" if form == "co" else form) if form else ("", "")
