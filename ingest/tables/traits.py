"""Tells whose birth date or passport a column holds, where no map file says."""

from collections.abc import Mapping, Sequence

from graph.model.traits import REGISTRATION, find_trait, heading_words
from graph.model.types import VALUES
from graph.model.wordlists import word_set

_SUBJECT = word_set("name full first last given family surname fullname person entity company фио")
# Beside one of these, a registration is no firm's.
_REGISTERED = word_set(
    "vehicle vehicles car make model plate vin aircraft vessel product trademark drug event course"
)


def find_owners(
    headings: Sequence[str], entities: Sequence[tuple[str, Sequence[int]]], taken: set[int]
) -> Mapping[int, int]:
    """For each free column of a trait, its entity. An entity is a type and its columns."""
    words = [set(heading_words(heading)) for heading in headings]
    called = [set[str]().union(*(words[column] for column in columns)) for _, columns in entities]
    has_things = not _REGISTERED.isdisjoint(set[str]().union(*words))
    owners = {}
    for column, heading in enumerate(headings):
        trait = None if column in taken else find_trait(heading)
        if not trait or (trait.name == REGISTRATION and has_things and not trait.whose):
            continue
        able = [n for n, (type, _) in enumerate(entities) if type not in {*VALUES, trait.never}]
        plain = [n for n in able if called[n] <= _SUBJECT]
        if trait.whose:  # "payer passport" is the payer's, and "patient DOB" not the doctor's
            choices = [[n for n in able if trait.whose <= called[n]], plain * (len(able) == 1)]
        else:
            named = [n for n in able if entities[n][0] in ("Person", "Organization", "Party")]
            before = [n for n in named if min(entities[n][1]) < column]
            choices = [able, named, plain, before]
        if found := next((some for some in choices if len(some) == 1), None):
            owners[column] = found[0]
    return owners
