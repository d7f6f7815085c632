"""Names that share an identifier, and the addresses that mail headers give to names."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from clew.core.corpus import Corpus
from clew.core.suggestions.directory import Directory
from clew.core.suggestions.suggestion import Candidate
from clew.core.suggestions.vocabulary import Vocabulary
from graph.model.types import entity_key
from graph.model.types.folding import fold
from mining.blocking import group

_MAX_HOLDERS = 4  # more share a switchboard, a mailing list or a placeholder
_CONTACTS = {"Email": "mail address", "Phone": "phone number", "Account": "account"}
_PLACE = ["document", "sentence"]


def claimed(vocabulary: Vocabulary, directory: Directory) -> Iterator[Candidate]:
    """From mail headers, and from the columns that a map calls identifiers."""
    addresses = {name.key: directory.rows.get(name.spelling) for name in vocabulary.addresses}
    values = group(
        (("" if "@" in claim.value else fold(claim.attribute), fold(claim.value)), claim)
        for claim in vocabulary.claims
        if claim.name.spelling in directory.rows
    )
    for claims in values.values():
        holders = {directory.rows[claim.name.spelling]: claim.name.text for claim in claims}
        if len(holders) > _MAX_HOLDERS:
            continue
        _, attribute, value = claims[0]
        doubt = 0.08 * (len(holders) - 1)
        if "@" in value and (address := addresses.get(entity_key("Email", value))) is not None:
            attribute = "mail address"
            for row, name in holders.items():
                reason = f"A mail header or a table gives {value} as the address of {name}."
                yield Candidate(row, address, "address", reason, 0.95 - doubt)
        for left, right in combinations(holders, 2):
            reason = f"Both are given the same {attribute}, {value}."
            yield Candidate(left, right, "identifier", reason, 0.97 - doubt)


def named_beside(corpus: Corpus, directory: Directory) -> Iterator[Candidate]:
    """From sentences and rows that hold one name and one phone number, account or address."""
    types, mentions = corpus.entities["type"], corpus.mentions
    if not types.isin(_CONTACTS).any():
        return
    entity, document = mentions["entity"].to_numpy(), mentions["document"].to_numpy()
    in_row = (corpus.documents["kind"] == "row").to_numpy()[document]
    usable = in_row | (mentions["role"].isna() & (mentions["sentence"] >= 0)).to_numpy()

    def among(*wanted: str) -> np.ndarray:
        return usable & types.isin(wanted).to_numpy()[entity]

    contacts = mentions.loc[among(*_CONTACTS), [*_PLACE, "entity"]].drop_duplicates()
    contacts = contacts.assign(type=types.to_numpy()[contacts["entity"]])
    contacts = contacts.drop_duplicates([*_PLACE, "type"], keep=False)
    named = among("Person", "Party") | (among("Organization") & in_row)
    named &= np.isin(document, contacts["document"])
    names = mentions.loc[named, [*_PLACE, "entity"]].drop_duplicates()
    held = contacts.merge(names.drop_duplicates(_PLACE, keep=False), on=_PLACE)
    held = held.drop_duplicates(["entity_x", "entity_y"])
    held = held[held.duplicated("entity_x", keep=False)]
    ids = corpus.documents["id"].iloc[held["document"]].tolist()
    found = group(zip(held["entity_x"], zip(held["entity_y"], ids, strict=True), strict=True))
    for contact, holders in found.items():
        if len(holders) <= _MAX_HOLDERS:
            what = f"{_CONTACTS[directory.types[contact]]} {directory.names[contact]}"
            reason = f"Each is the only name in a sentence or row with the {what}."
            score = 0.62 - 0.06 * len(holders)
            for (left, first), (right, second) in combinations(holders, 2):
                documents = tuple(dict.fromkeys((first, second)))
                yield Candidate(left, right, "identifier", reason, score, documents=documents)
