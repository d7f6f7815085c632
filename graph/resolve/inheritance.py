"""Keeps people's work with the right person when a name turns out to have several bearers.

An entity that comes apart has an *heir*: the bearer who has the traits that it had before.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from graph.cache.assignments import uses_of
from graph.db.store import Store
from graph.decisions.record import UNDECIDED, Decision, Use
from graph.decisions.replay import Automatic
from graph.decisions.storage import write_decisions
from graph.identity.namesakes import Namesake, is_telling
from graph.model.properties import ATTRIBUTE
from graph.resolve.entities import StoredEntity
from graph.resolve.following import redirect
from graph.resolve.reconcile import Assigned
from graph.write.properties import Spelling

_ATTRIBUTES = """
UNWIND $ids AS id MATCH (e:Entity {id: id})
RETURN collect([id, [key IN keys(e) WHERE key STARTS WITH $prefix | [key, e[key]]]]) AS rows
"""
_WITNESSES = """
UNWIND $rows AS row MATCH (e:Entity {id: row[0]})
CALL (e, row) {
    MATCH (e)<-[:MENTIONS]-(d:Document) RETURN d.id AS document
    ORDER BY d.id <> row[1], d.id LIMIT 1
}
RETURN collect([e.id, document]) AS rows
"""


def find_heirs(store: Store, stored: Iterable[StoredEntity], named: Automatic) -> dict[str, Use]:
    """By the id of each stored entity that has a divided name, a use that stands for its heir."""
    homes = named.namesakes
    if not homes:
        return {}
    heirs, whole = {}, []
    for entity in stored:
        if not (own := [one for one in entity.spellings if Use(one) in homes]):
            continue
        if not entity.family:
            whole.append((entity, homes[Use(own[0])].family))
        elif entity.anchor == UNDECIDED:
            heirs[entity.id] = Use(own[0], UNDECIDED)
        else:
            uses = (*(Use(one, entity.anchor) for one in own), *uses_of(entity))
            if anchor := next(
                (homes[u].anchor for u in uses if u in homes and homes[u].anchor), None
            ):
                heirs[entity.id] = anchor
    return heirs | _by_traits(store, whole, named) if whole else heirs


def _by_traits(
    store: Store, whole: Sequence[tuple[StoredEntity, str]], named: Automatic
) -> dict[str, Use]:
    """With no trait in common it is the undecided uses, if there are any, or else the largest."""
    homes = named.namesakes
    sizes: dict[str, Counter[Namesake]] = defaultdict(Counter)
    marks: dict[Namesake, set[tuple[str, str]]] = defaultdict(set)
    for use, one in homes.items():
        if use.document:
            sizes[one.family][one] += 1
            sizes[one.family][homes[Use(use.spelling)]] -= 1
        else:
            sizes[one.family][one] += named.spellings[use.spelling].documents
            marks[one].update([use.spelling] if one.anchor else ())
    for use, attribute, value in named.facts:
        home = homes.get(use) or homes.get(Use(use.spelling))
        if home and is_telling(use.spelling[0], attribute):
            marks[home].add((ATTRIBUTE + attribute, str(value)))
    ids = [entity.id for entity, _ in whole if entity.fingerprint]
    attributes = dict(store.read(_ATTRIBUTES, ids=ids, prefix=ATTRIBUTE)[0]["rows"])
    heirs = {}
    for entity, family in whole:
        had = set(entity.spellings) | {
            (key, str(one))
            for key, value in attributes.get(entity.id, ())
            for one in (value if isinstance(value, list) else [value])
        }
        ranks = {
            one: (bool(had & marks[one]), not one.anchor, size, one.id)
            for one, size in (+sizes[family]).items()
        }
        shared = (one for one in entity.spellings if named.is_shared(one))
        heirs[entity.id] = max(ranks, key=ranks.__getitem__).anchor or Use(
            next(shared, entity.spellings[0]), UNDECIDED
        )
    return heirs


def anchor_decisions(
    store: Store,
    decisions: Sequence[Decision],
    stored: Iterable[StoredEntity],
    named: Automatic,
    heirs: Mapping[str, Use],
) -> list[Decision]:
    """The decisions. One that names a spelling which several now bear comes to say whose it was."""
    if not heirs or not decisions:
        return list(decisions)
    meant: dict[Spelling, Use] = {}
    for entity in (one for one in stored if one.id in heirs):
        for use in uses_of(entity):
            if not use.document and named.is_shared(use.spelling):
                meant[use.spelling] = heirs[entity.id]

    def anchored(one: Decision) -> Decision:
        subjects = [use if use.document else meant.get(use.spelling, use) for use in one.subjects]
        if one.kind in ("add", "split") or subjects == one.subjects:
            return one
        spellings, within = zip(*subjects, strict=True)
        if one.is_sided:
            sides = zip(spellings, (one.spellings, one.others), strict=False)
            left, right, *_ = *(tuple(dict.fromkeys((first, *rest))) for first, rest in sides), ()
            return replace(one, spellings=left, others=right, within=within)
        return replace(one, spellings=spellings, within=within)

    now = list(map(anchored, decisions))
    if changed := [new for new, old in zip(now, decisions, strict=True) if new != old]:
        write_decisions(store, changed)
    return now


def hand_down(
    store: Store,
    stored: Mapping[str, StoredEntity],
    retiring: Collection[str],
    heirs: Mapping[str, Use],
    wanted: Assigned,
) -> None:
    """Redirects the ids that a division gives up. Call it before any mention moves."""

    def owner(uses: Iterable[Use]) -> str:
        listed = list(uses)
        found = map(wanted.get, (*listed, *(Use(use.spelling) for use in listed)))
        return next(filter(None, found), "")

    # Beside namesakes, an entity of the whole name is only where a load has put the new uses.
    divided = {one for entity in stored.values() if entity.family for one in entity.spellings}
    pairs = {
        id: owner([heirs[id]])
        for id in retiring
        if id in heirs and (stored[id].family or divided.isdisjoint(stored[id].spellings))
    }
    # One whose documents are all gone has no heir, though another bears the name.
    if rest := [
        [id, stored[id].anchor] for id in retiring if stored[id].family and id not in pairs
    ]:
        for id, document in store.read(_WITNESSES, rows=rest)[0]["rows"]:
            pairs[id] = owner(Use(one, document) for one in stored[id].spellings)
    redirect(store, {id: heir for id, heir in pairs.items() if heir})
