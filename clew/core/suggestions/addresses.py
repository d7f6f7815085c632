"""Mail addresses and the people who may own them."""

import re
from collections.abc import Iterator, Sequence

from anyascii import anyascii

from clew.core.suggestions.suggestion import Likeness
from clew.core.suggestions.vocabulary import PEOPLE, Name
from graph.model.english.organizations import DESKS
from graph.model.english.people import GENERATIONS, nicknames
from mining.blocking import group, pairs_in_blocks

_CUT_AT = (7, 8)  # the lengths to which old systems cut a login


def spelt_addresses(names: Sequence[Name], addresses: Sequence[Name]) -> Iterator[Likeness]:
    boxes = [_mailbox(address.key) for address in addresses]
    by_letters = group(zip(map("".join, boxes), addresses, strict=True))
    for name in names if addresses else ():
        if name.type in PEOPLE:
            for letters, how, score in _mailboxes(name):
                for address in by_letters.get(letters, ()):
                    reason = f"{address.key} {how} {name.text}."
                    yield Likeness(name.spelling, address.spelling, "address", reason, score, True)
    personal = (
        (box, at)
        for at, box in enumerate(boxes)
        if sum(len(word) > 1 for word in box) > 1 and DESKS.isdisjoint(box)
    )
    for left, right in pairs_in_blocks(personal):
        one, other = addresses[left], addresses[right]
        reason = f"{one.key} and {other.key} spell the same name. Check that both are genuine."
        yield Likeness(one.spelling, other.spelling, "address", reason, 0.6)


def is_personal(address: str, name: str) -> bool:
    """Whether the mailbox is no desk's, and holds the last word of a name of several."""
    box, words = _mailbox(address), _mailbox(f"{name.replace('@', ' ')}@")
    words = tuple(word for word in words if word not in GENERATIONS)
    if len(words) < 2 or "@" in name or not DESKS.isdisjoint((*box, *words)):
        return False
    return len(words[-1]) > 1 and words[-1][: min(_CUT_AT) - 1] in "".join(box)


def _mailbox(address: str) -> tuple[str, ...]:
    local = address.rpartition("@")[0].partition("+")[0]
    return tuple(re.findall(r"[a-z]+", anyascii(local).lower().replace("'", "")))


def _mailboxes(name: Name) -> Iterator[tuple[str, str, float]]:
    """The letters that might stand before the @ in a person's address."""
    words = name.words[:-1] if name.words[-1] in GENERATIONS else name.words
    if len(words) < 2 or len(words[-1]) < 2:
        return
    first, *middle, last = words
    initials = "".join(word[0] for word in middle)
    if len(first) > 1:
        for letters in {"".join(name.words), first + last, last + first, first + initials + last}:
            yield letters, "spells the name", 0.86
        for nickname in nicknames().get(first, ()):
            yield nickname + last, "spells a nickname and the surname of", 0.7
    if len(last) > 2:
        for letters in {first[0] + last, first[0] + initials + last, last + first[0]}:
            yield letters, "fits the initial and surname of", 0.66
    if len(last) > 4:
        yield last, "spells the surname of", 0.5
        if initials:
            yield initials + last, "fits the middle initial and surname of", 0.55
    for size in _CUT_AT:
        if len(last) >= size:
            yield (first[0] + last)[:size], "begins like the initial and surname of", 0.55
