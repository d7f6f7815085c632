"""Applies decisions, oldest first, on top of the automatic entities. It needs no database."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from graph.decisions.record import UNDECIDED, Decision, Use
from graph.identity.joins import Key
from graph.identity.namesakes import Namesake, choose_details
from graph.identity.resolution import Entity, own_id, settle
from graph.model.documents import Value, make_id
from graph.model.types import display_name, entity_key, organization
from graph.model.types.legal_forms import forms_agree
from graph.write.properties import Spelling

_CONTACTS = ("Email", "Phone", "Account", "URL")  # never what a merged entity is called by


class Grouped(NamedTuple):
    """A spelling's key, how many documents use it, and its automatic entity."""

    key: Key
    documents: int
    id: str
    type: str
    name: str


@dataclass(frozen=True)
class Automatic:
    """Every spelling of the automatic entities that some decision names."""

    spellings: Mapping[Spelling, Grouped]
    placed: Collection[Use] = ()  # their uses in the documents that decisions name
    facts: Collection[tuple[Use, str, Value]] = ()
    # Of those that have several bearers: see `graph.resolve.namesakes.divide`.
    namesakes: Mapping[Use, Namesake] = field(default_factory=dict)

    def is_shared(self, spelling: Spelling) -> bool:
        """Whether it takes a document to tell whom it means."""
        return Use(spelling) in self.namesakes and not self.namesakes[Use(spelling)].anchor


@dataclass(frozen=True)
class Outcome:
    entities: list[Entity]
    assigned: dict[Use, str]  # an entity's id, or "" for hidden. A document only where it matters.


@dataclass(eq=False)
class _Group:
    uses: set[Use] = field(default_factory=set)
    name: tuple[int, str] = (-1, "")  # after the number of the decision that gave it
    type: tuple[int, str] = (-1, "")
    hidden: bool = False
    # The ids of decisions that divided it. Two groups that share one were told apart by a person.
    divided: frozenset[str] = frozenset()


def named_keys(decisions: Iterable[Decision]) -> set[Key]:
    """The keys whose automatic entities these decisions can change."""
    return {
        (type, entity_key(type, name))
        for one in decisions
        if one.is_about_identity
        for own, name in (*one.spellings, *one.others)
        for type in (own, one.type or own)
    }


def apply_decisions(automatic: Automatic, decisions: Sequence[Decision]) -> Outcome:
    """What becomes of the automatic entities. A decision whose names are gone does nothing."""
    groups = _Groups(automatic, decisions)
    for number, decision in enumerate(decisions):
        if decision.is_about_identity and not decision.withdrawn:
            groups.apply(number, decision)
    return groups.outcome()


class _Groups:
    def __init__(self, automatic: Automatic, decisions: Sequence[Decision]) -> None:
        self._automatic, self._known = automatic, automatic.spellings
        self._of: dict[Use, _Group] = {}
        self._by_key: dict[Key, list[Spelling]] = defaultdict(list)  # commonest first
        self._retyped: dict[Key, Use] = {}
        self._offshoot: dict[Use, str] = {}
        self._sizes = Counter(one.id for one in self._known.values())
        groups: dict[str, _Group] = defaultdict(_Group)
        for spelling, one in sorted(self._known.items(), key=lambda s: (-s[1].documents, s[0])):
            self._by_key[one.key].append(spelling)
            self._move([Use(spelling)], groups[one.id])
        self._homes = dict(automatic.namesakes)
        for use, namesake in self._homes.items():
            self._move([use], groups[namesake.id])
        self._assigned: set[Use] = set()
        self._once_split = {
            (_key(spelling), document)
            for one in decisions
            if one.kind == "split"
            for spelling in one.spellings
            for document in one.documents
        }

    def apply(self, number: int, decision: Decision) -> None:
        found = [use for use in map(self._find, decision.subjects) if use]
        if decision.kind == "different":
            self._separate(decision, found)
            return
        if decision.kind == "assign":
            self._assign(decision)
            return
        if decision.kind in ("hide", "retype") and found and not decision.subjects[0].document:
            self._apply_to_bearers(number, decision, found[0].spelling)
        if decision.kind == "split":
            group = self._split(decision)
        else:
            group = self._unite([self._of[use] for use in found]) if found else None
        if group is None:
            return
        if decision.kind in ("hide", "add", "merge", "confirm"):
            group.hidden = decision.kind == "hide"
        if decision.name and decision.kind != "add":
            group.name = number, decision.name
        if decision.type:
            group.type = number, decision.type
        if decision.kind == "retype" and decision.type:
            self._join_namesake(found[0], decision.type)

    def _find(self, use: Use) -> Use | None:
        """The use itself, or if that spelling is gone, another of the same key."""
        spellings = (use.spelling, *self._by_key.get(_key(use.spelling), ()))
        if use.document == UNDECIDED:
            return next((Use(one) for one in spellings if self._automatic.is_shared(one)), None)
        for spelling in spellings:
            if (found := Use(spelling, use.document)) in self._of:
                return found
        # The document told it from a namesake who is gone, unless a split did and was undone.
        if use.document and (_key(use.spelling), use.document) not in self._once_split:
            used = (one for one in spellings if Use(one, use.document) in self._automatic.placed)
            return next(map(Use, used), None)
        return None

    def _apply_to_bearers(self, number: int, decision: Decision, spelling: Spelling) -> None:
        """What was said of a name before it was known to have several bearers holds for each."""
        if self._automatic.is_shared(spelling):
            anchors = {self._of[use]: use for use in self._homes if use.spelling == spelling}
            for use in sorted(use for use in anchors.values() if use.document):
                self.apply(number, replace(decision, within=(use.document,)))

    def _assign(self, decision: Decision) -> None:
        if bearer := self._find(decision.subjects[1]):
            uses = self._listed(decision, set(decision.spellings))
            self._assigned.update(uses)
            self._move(uses, self._of[bearer])

    def _listed(self, decision: Decision, spellings: set[Spelling]) -> list[Use]:
        """The uses of these spellings in its documents."""
        uses = (Use(one, id) for one in spellings for id in set(decision.documents))
        return [use for use in uses if use in self._automatic.placed]

    def _move(self, uses: Iterable[Use], group: _Group) -> None:
        for use in list(uses):
            if use in self._of:
                self._of[use].uses.discard(use)
            self._of[use] = group
            group.uses.add(use)

    def _unite(self, groups: list[_Group]) -> _Group:
        kept = max(groups, key=lambda group: len(group.uses))
        for group in set(groups) - {kept}:
            kept.name, kept.type = max(kept.name, group.name), max(kept.type, group.type)
            kept.divided |= group.divided
            self._move(group.uses, kept)
        return kept

    def _join_namesake(self, use: Use, type: str) -> None:
        """The person Kronos, once a place, is the place Kronos, unless someone told them apart."""
        key = _key((type, use.spelling[1]))
        group = self._of[use]
        for other in (*map(Use, self._by_key.get(key, ())[:1]), self._retyped.get(key)):
            if not other or self._of[other].hidden or group.hidden:
                continue
            if self._of[other].divided & group.divided:
                continue
            if (self._of[other].type[1] or self._known[other.spelling].type) == type:
                group = self._unite([group, self._of[other]])
        self._retyped[key] = use

    def _side(self, own: Sequence[Spelling], rest: Sequence[Spelling]) -> set[Spelling]:
        """These spellings, and any others of their keys unless the other side has that key."""
        keys = set(map(_key, own)) - set(map(_key, rest))
        alike = {spelling for key in keys for spelling in self._by_key.get(key, ())}
        return alike | {spelling for spelling in own if spelling in self._known}

    def _uses(self, spellings: set[Spelling]) -> set[Use]:
        """With any that a split by documents took away, and a merge brought back."""
        own = (self._of[Use(one)].uses for one in spellings)
        return {u for one, uses in zip(spellings, own, strict=True) for u in uses if u[0] == one}

    def _split(self, decision: Decision) -> _Group | None:
        if decision.documents:
            staying = set(decision.others) - set(decision.spellings)
            uses = self._listed(decision, self._side(decision.spellings, ()) - staying)
        else:
            uses = list(self._uses(self._side(decision.spellings, decision.others)))
        return self._set_apart(uses, decision) if uses else None

    def _set_apart(self, uses: Collection[Use], decision: Decision) -> _Group:
        first = min(uses)
        source = self._of.get(first, self._of[Use(first.spelling)])
        source.divided |= {decision.id}
        group = _Group(type=source.type, divided=source.divided)
        self._move(uses, group)
        if source.name[1] in _names(group) - _names(source):  # a merge chose this spelling
            source.name, group.name = group.name, source.name
        self._offshoot.update(dict.fromkeys(uses, decision.offshoot_id))
        return group

    def _separate(self, decision: Decision, found: list[Use]) -> None:
        if len(found) < 2 or found[0] == found[1]:
            return
        sides = (decision.spellings, decision.others), (decision.others, decision.spellings)
        left, right = (
            {use} | (set() if use.document else self._uses(self._side(*side)))
            for use, side in zip(found, sides, strict=True)
        )
        if (joined := self._of[found[0]]) is self._of[found[1]]:
            self._set_apart((left & joined.uses) - {found[1]}, decision)
        ours, theirs = (self._of[use] for use in found)
        ours.divided |= {decision.id}
        theirs.divided |= {decision.id}
        self._move((left - right) & theirs.uses, ours)
        self._move((right - left) & ours.uses, theirs)

    def outcome(self) -> Outcome:
        same = (u for u, group in self._of.items() if u.document and group is self._of[Use(u[0])])
        for use in sorted(same):
            self._of.pop(use).uses.remove(use)
            if use in self._homes:  # someone has merged the undecided uses with this bearer
                self._homes[Use(use.spelling)] = self._homes[use]
        apart = Counter(use.spelling for use in self._of if use.document)
        weights = {
            use: 1 if use.document else self._known[use.spelling].documents - apart[use.spelling]
            for use in self._of
        }
        for use in (use for use, weight in weights.items() if not weight):
            self._of.pop(use).uses.remove(use)  # every document that has it was split off
        ids = self._ids(weights)
        values: dict[_Group, dict[str, set[Value]]] = defaultdict(lambda: defaultdict(set))
        for use, attribute, value in self._automatic.facts:
            if owner := self._of.get(use) or self._of.get(Use(use.spelling)):
                values[owner][attribute].add(value)
        entities = {one: self._entity(one, id, weights, values[one]) for one, id in ids.items()}
        return Outcome(
            list((entities | self._tell_apart(entities)).values()),
            {use: ids.get(group, "") for use, group in self._of.items()},
        )

    def _home(self, use: Use) -> Namesake | None:
        return self._homes.get(use) or self._homes.get(Use(use.spelling))

    def _tell_apart(self, entities: Mapping[_Group, Entity]) -> dict[_Group, Entity]:
        """The namesakes. One has a detail unless its name or legal form says which it is."""
        told: dict[_Group, Entity] = {}
        alike: dict[str, dict[_Group, list[str]]] = defaultdict(dict)
        for group, entity in entities.items() if self._homes else ():
            uses = sorted(use for use in group.uses if self._home(use))
            own = [use for use in uses if use not in self._assigned and use not in self._offshoot]
            homes = list(dict.fromkeys(filter(None, map(self._home, own or uses))))
            if not homes:
                continue
            anchors = [one.anchor.document for one in homes if one.anchor and own]
            family = min(one.family for one in homes)
            if anchors or not own:
                told[group] = replace(entity, family=family, anchor=min(anchors, default=""))
                if not group.name[1] or group.name[1] in _names(group):
                    alike[family][group] = [d for one in homes if own for d in one.details]
            else:
                told[group] = replace(entity, family=family, anchor=UNDECIDED, detail=UNDECIDED)
        sizes = Counter(one.family for one in told.values())
        for details in (some for family, some in alike.items() if sizes[family] > 1):
            forms = {group: organization.split(told[group].name)[1] for group in details}
            bearers = Counter(forms.values())
            for group, detail in choose_details(details).items():
                form = forms[group]
                if not form or sum(n for f, n in bearers.items() if f and forms_agree(form, f)) > 1:
                    told[group] = replace(told[group], detail=detail)
        return told

    def _ids(self, weights: Mapping[Use, int]) -> dict[_Group, str]:
        """Each takes the id of its largest piece, so that few mentions move."""
        claims = []
        for group in (group for group in set(self._of.values()) if not group.hidden):
            first = min(group.uses)
            own = {own_id(self._known[u.spelling].key) for u in group.uses if not u.document}
            bids: Counter[tuple[int, str]] = Counter({(3, make_id(*first[0], first[1])): 0})
            for use in group.uses:
                one = self._known[use.spelling]
                home = self._home(use)
                if use in self._offshoot:
                    bids[0 if use.document or home else 2, self._offshoot[use]] += weights[use]
                elif home and use not in self._assigned:
                    bids[0 if home.anchor else 1, home.id] += weights[use]
                if not use.document and not home:
                    bids[(0, one.id) if one.id in own else (1, own_id(one.key))] += weights[use]
            claims += [((rank, -n, id, first), group) for (rank, id), n in bids.items()]
        ids: dict[_Group, str] = {}
        taken = set()
        for (_, _, id, _), group in sorted(claims, key=lambda claim: claim[0]):
            if group not in ids and id not in taken:
                ids[group] = id
                taken.add(id)
        return ids

    def _entity(
        self, group: _Group, id: str, weights: Mapping[Use, int], values: Mapping[str, set[Value]]
    ) -> Entity:
        """Unless a decision says otherwise, its largest piece gives the type and the name."""
        pieces: dict[tuple[str, str], Counter[Spelling]] = defaultdict(Counter)
        for use in group.uses:
            one = self._known[use.spelling]
            pieces[one.id, one.type][use.spelling] += weights[use]
        lead = min(pieces, key=lambda p: (p[1] in _CONTACTS, -pieces[p].total(), p))
        counts = pieces[lead]
        if Use(next(iter(counts))) in self._homes:  # "Acme" would not say which Acme
            formal = {one: n for one, n in counts.items() if organization.split(one[1])[1]}
            counts = Counter(formal) or counts
        if len(counts) == self._sizes[lead[0]]:
            type, name = lead[1], self._known[next(iter(counts))].name
        else:
            type = min(counts, key=lambda s: (s[0] != lead[1], -counts[s], s))[0]
            name = display_name(type, {s[1]: n for s, n in counts.items() if s[0] == type})
        return Entity(
            id,
            group.type[1] or type,
            group.name[1] or name,
            tuple(sorted({use.spelling for use in group.uses})),
            settle(values),
            tuple(sorted((*use.spelling, use.document) for use in group.uses if use.document)),
        )


def _names(group: _Group) -> set[str]:
    return {use.spelling[1] for use in group.uses}


def _key(spelling: Spelling) -> Key:
    return spelling[0], entity_key(*spelling)
