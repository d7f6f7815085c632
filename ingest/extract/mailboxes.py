"""Tells which of the addresses in a mail's headers are their users' own."""

import re
from collections.abc import Iterator

from graph.model.documents import Document, Fact
from graph.model.english.organizations import DESKS, LIST_BOXES
from graph.model.properties import OWN_ADDRESS
from graph.model.types import entity_key, person


def find_owners(document: Document) -> Iterator[Fact]:
    """An address is one's own if it spells the name, or if one sends from it and it is no list's.

    A name beside a recipient's address proves less: "To: Ann Lee <users@lists.example>".
    """
    addresses = [mention for mention in document.mentions if mention.type == "Email"]
    senders = {one.name.lower() for one in addresses if one.role == "sender"}
    senders -= {one.name.lower() for one in addresses if one.role == "recipient"}
    list_id = str(document.attributes.get("list", "")).lower()
    for fact in document.facts if document.kind == "mail" else ():
        address = str(fact.value)
        box = re.findall(r"[^\W\d_]+", address.partition("@")[0])
        if fact.attribute != "email" or not (DESKS | LIST_BOXES).isdisjoint(box):
            continue
        may_be_another_name = (
            sum(len(word) > 2 for word in box) > 1 and "." in address.split("@")[0]
        )
        is_list = address.replace("@", ".") in list_id
        if person.is_spelt_by(entity_key(fact.type, fact.name), address) or (
            address in senders and not may_be_another_name and not is_list
        ):
            yield fact._replace(attribute=OWN_ADDRESS)
