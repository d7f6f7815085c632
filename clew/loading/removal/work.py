"""Works out how each kind of people's work must change, so that it keeps no removed text.

What people wrote stays. What Clew copied from the documents for them gives way to a mark.
"""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import PurePath
from typing import Any

from clew.features import features, load_hook
from clew.loading.removal.redactor import Redactor, tagged
from graph.db.store import Store
from graph.decisions.seals import sealed
from graph.decisions.storage import read_decisions
from graph.model import quoting
from graph.model.errors import RefusedError
from graph.model.findings import Citation
from graph.model.redaction import REMOVED, REMOVED_QUOTE, read_seal
from graph.model.wording import count
from graph.resolve.entities import split_spelling
from graph.saved.library import name_key
from graph.saved.sets import SET, list_sets, rename_set
from graph.write.removal import Edit, read_work

Node = dict[str, Any]

_SIDES = ("left", "right")
_FINDINGS = 5  # that are read at a time, with their pictures
_EXCERPTS, _EXCERPT = 3, 160  # quotations, and characters of each
_PLACE = ("path", "collection", "hash", "member", "row")
_DETAIL = re.compile(r"[^\s,]*\d[^,]*|\S+$")  # "12 34 56 C" in "national id QQ 12 34 56 C"


@dataclass(frozen=True)
class Quoting:
    """A finding or an asserted link that has some of a collection's text."""

    id: str
    kind: str  # "finding" or "link"
    title: str
    quotes: tuple[str, ...]  # none if it has only names, settings or a picture
    picture: bool = False  # whether it has one that may show that text
    deleted: bool = False  # and not yet erased
    kept: bool = False  # whether it stays as it is

    @property
    def excerpts(self) -> list[str]:
        """The start of the first few quotations."""
        lines = (" ".join(one.split()) for one in self.quotes[:_EXCERPTS])
        return [f"“{one[:_EXCERPT]}{'…' * (len(one) > _EXCERPT)}”" for one in lines]

    def describe(self) -> str:
        """Such as `Finding "The ship": 2 quotations and a picture`."""
        held = [count(len(self.quotes), "quotation")] * bool(self.quotes)
        held += ["a picture"] * self.picture
        kind = f"deleted {self.kind}" if self.deleted else self.kind
        return f'{kind.capitalize()} "{self.title}": {" and ".join(held) or "names or settings"}'


def find_quoting(store: Store, redactor: Redactor) -> list[tuple[Quoting, Edit]]:
    """Each with the edit that takes the text out of it."""
    found = []
    for label, page, make in (("ClewFinding", _FINDINGS, _finding), ("ClewLink", 1_000, _link)):
        for node in _nodes(store, redactor, label, page):
            quoting, changes = make(redactor, node)
            if changes := _differing(node, changes):
                found.append((quoting, Edit(label, node["id"], changes)))
    return found


def rename_sets(store: Store, redactor: Redactor) -> None:
    """A set's name is its id, so it takes more than an edit: what refers to the set follows."""
    taken = set(map(name_key, names := list_sets(store)))
    for name in names:
        if (new := redactor.set_name(name)) != name:
            while name_key(new) in taken:  # by a set of that name, in an earlier removal
                new = tagged(new, new)
            taken.add(name_key(new))
            with suppress(RefusedError):  # someone has just deleted or renamed it
                rename_set(store, name, new)


def find_edits(store: Store, redactor: Redactor) -> Iterator[Edit]:
    """Those that nobody is asked about."""
    yield from _decisions(store, redactor)
    yield from _kept(store, redactor)
    kinds: dict[str, Callable[[Redactor, Node], Node | None]] = {
        "ClewNote": _note,
        "ClewTitle": _title,
        "ClewLink": _source,
        "NamedSet": _set,
        "SavedQuery": lambda redactor, node: {"text": redactor.cypher(node["text"])},
        "ClewMap": _steps,
        "ClewInquiry": _steps,
        "ClewSubstrate": _words,
        "ClewAddress": _address,
    }
    for name, feature in features().items():
        for label, hook in feature.redactors.items():
            kinds[label] = partial(_declared, load_hook(name, hook))
    for label, make in kinds.items():
        for node in _nodes(store, redactor, label):
            changes = make(redactor, node)
            if changes is None or (changes := _differing(node, changes)):
                yield Edit(label, node["id"], changes)
    for node in _nodes(store, redactor, "ClewFinding", _FINDINGS):
        if changes := _differing(node, _requote(node, lambda one: _cited_elsewhere(redactor, one))):
            yield Edit("ClewFinding", node["id"], changes)


def _nodes(store: Store, redactor: Redactor, label: str, page: int = 1_000) -> Iterator[Node]:
    for nodes in read_work(store, label, page=page):
        redactor.loss.look_up(node["document"] for node in nodes if node.get("document"))
        yield from nodes


def _differing(node: Node, changes: Node) -> Node:
    return {key: value for key, value in changes.items() if node.get(key) != value}


def _finding(redactor: Redactor, node: Node) -> tuple[Quoting, Node]:
    loss, quotes = redactor.loss, _citations(node)
    loss.look_up(one.document for one in quotes)
    lost = [one for one in quotes if _is_lost(redactor, one)]
    # A lost quote needs an id of its own, and has only its place in the list to give it one.
    marks = {one: Citation("", "", REMOVED_QUOTE, quotes.index(one)) for one in lost}
    changes = _requote(node, lambda one: marks.get(one, one))

    gone = {name for one in lost for name in (one.title, one.file) if not loss.phrase_stays(name)}
    entities = []
    for id, name, type in json.loads(node["entities"]):
        # Its name may have left the file before the file leaves the case.
        unknown = bool(lost) and loss.phrase_stays(name) is None and name not in loss.names
        if name != REMOVED and (unknown or loss.lost_name(name) or redactor.member(id) != id):
            gone.add(name)
            id, name, type = redactor.member(id), REMOVED, redactor.attribute(type)
        entities.append([id, name, type])
    fields = json.loads(node["address"])
    address = redactor.address(fields)
    for name in (name for name in fields if fields[name] != address[name]):
        gone |= redactor.lost_words("\n".join(fields[name]))
        if name in ("scope.sets", "network.group"):
            gone |= {one.removeprefix(SET) for one in fields[name] if one not in address[name]}
    changes |= {"entities": json.dumps(entities), "address": json.dumps(address)}
    changes |= {key: redactor.prose(node[key], gone) for key in ("scope", "method")}
    changes["title"] = redactor.names(node["title"], gone)

    elsewhere = loss.collection not in fields.get("scope.collections", [loss.collection])
    picture = bool(node.get("png") or node.get("svg")) and bool(
        lost or gone or (redactor.shows_loss(node["svg"]) if node.get("svg") else not elsewhere)
    )
    if picture:
        said = f"{changes['method']}\nIts picture was removed with a collection.".strip()
        changes |= {"png": None, "svg": None, "method": said}
    texts = tuple(one.text for one in lost)
    return Quoting(node["id"], "finding", node["title"], texts, picture, node["deleted"]), changes


def _is_lost(redactor: Redactor, quote: Citation) -> bool:
    loss = redactor.loss
    if quote.text == REMOVED_QUOTE:
        return False
    if not quote.document:  # a query's row, or a link's words
        lost = any(loss.phrase_stays(part) is False for part in quoting.parts(quote.text))
        return lost or bool(redactor.lost_words(quote.text))
    stays = loss.quote_stays(quote.document, quote.text)
    if stays is False or quote.hash not in loss.digests | _unkept(redactor, quote):
        return stays is False
    return not (stays and loss.words_stay(quote.text))


def _unkept(redactor: Redactor, quote: Citation) -> set[str]:
    """Its hash, if it is of an earlier version of a file that goes, and no copy of that is kept."""
    loss = redactor.loss
    own = quote.collection == loss.collection and any(s.path == quote.path for s in loss.sources)
    return {quote.hash} if own else set()


def _cited_elsewhere(redactor: Redactor, quote: Citation) -> Citation:
    """A quote that stays names a file that stays."""
    loss = redactor.loss
    if quote.collection != loss.collection or _is_lost(redactor, quote):
        return quote
    if not (cited := loss.cite_elsewhere(quote.document)) or not cited.holder:
        return quote
    place = {key: getattr(cited.holder, key) for key in _PLACE}
    return replace(quote, title=cited.title, file=PurePath(cited.holder.path).name, **place)


def _citations(node: Node) -> list[Citation]:
    return list(map(Citation.from_json, json.loads(node["quotes"])))


def _requote(node: Node, change: Callable[[Citation], Citation]) -> Node:
    old = _citations(node)
    new = list(map(change, old))
    if new == old:
        return {}
    stored = zip(json.loads(node["quotes"]), new, strict=True)
    return {
        "quotes": json.dumps([{key: getattr(one, key) for key in keys} for keys, one in stored]),
        "dropped": [b.id for a, b in zip(old, new, strict=True) if a.id in node["dropped"]],
    }


def _link(redactor: Redactor, node: Node) -> tuple[Quoting, Node]:
    loss, changes = redactor.loss, {}
    lost = bool(node["quote"]) and loss.quote_stays(node["document"], node["quote"]) is False
    if lost:
        changes = {"quote": "", "before": "", "after": "", "start": 0, "source": REMOVED_QUOTE}
    for side in _SIDES:
        name, spelling = node[f"{side}_name"], node[f"{side}_spelling"]
        # An end that is gone already has left the file that the link quotes.
        gone = lost and not node[f"{side}_now"] and not loss.phrase_stays(name)
        if gone or loss.lost_name(name):
            changes[f"{side}_name"] = REMOVED
        if gone or loss.lost_name(split_spelling(spelling)[1]):
            changes[f"{side}_spelling"] = _sealed(spelling)
    title = f"{node['left_name']} {node['kind']} {node['right_name']}"
    quotes = (node["quote"],) * lost
    return Quoting(node["id"], "link", title, quotes, deleted=node["deleted"]), changes


def _source(redactor: Redactor, node: Node) -> Node:
    """A link's document may stay, but have been titled after a file that goes."""
    title, *rest = node["source"].split(" · ")
    if any(source.name == title for source in redactor.loss.sources):
        cited = redactor.loss.cite_elsewhere(node["document"])
        title = cited.title if cited else title
    return {"source": " · ".join([title, *rest])}


def _sealed(joined: str) -> str:
    """One of an entity's `_spellings`. Whatever kept it finds the entity by its id instead."""
    spelling = split_spelling(joined)
    return joined if read_seal(spelling[1]) else "\x1f".join(sealed(spelling))


def _note(redactor: Redactor, node: Node) -> Node | None:
    """A highlight of a document that no collection has or had cannot be reached, and goes too."""
    if redactor.loss.quote_stays(node["document"], node["quote"]):
        return {}
    return {"quote": REMOVED_QUOTE, "before": "", "after": "", "start": 0} if node["text"] else None


def _title(redactor: Redactor, node: Node) -> Node:
    """It starts as the document's own."""
    if redactor.loss.quote_stays(node["id"], "") is not False or not node.get("title"):
        return {}
    return {"title": redactor.names(node["title"])}


def _set(redactor: Redactor, node: Node) -> Node:
    return {"ids": list(map(redactor.member, node["ids"]))}


def _address(redactor: Redactor, node: Node) -> Node | None:
    """Its key is a hash of its text, so it cannot be changed."""
    fields = json.loads(node["text"]) if node["text"].startswith("{") else {}
    return {} if redactor.address(fields) == fields else None


def _steps(redactor: Redactor, node: Node) -> Node:
    """A map or an inquiry."""
    try:
        held = json.loads(node["text"])
        changed = held | {"scope": redactor.scope(held["scope"])}
        if not held.get("source", "").startswith('["file"'):  # a table of the user's own
            changed["steps"] = list(map(redactor.step, held["steps"]))
            if held.get("colour"):
                changed["colour"] = redactor.attribute(held["colour"])
            if held.get("source", "").startswith("["):
                kind, of, by, *ignored = json.loads(held["source"])
                parts = [kind, of, by, *map(redactor.attribute, ignored)]
                changed["source"] = json.dumps(parts, ensure_ascii=False, separators=(",", ":"))
    except (ValueError, TypeError, LookupError, AttributeError):  # damaged, or from a newer Clew
        return _words(redactor, node)
    return {} if changed == held else {"text": json.dumps(changed)}


def _words(redactor: Redactor, node: Node) -> Node:
    """For work that no feature of this Clew can read."""
    return {"text": redactor.search(node["text"])}


def _declared(redact: Callable[[Redactor, str], str], redactor: Redactor, node: Node) -> Node:
    return {"text": redact(redactor, node["text"])}


def _kept(store: Store, redactor: Redactor) -> Iterator[Edit]:
    """A bundle or a chain is called after its members, unless someone has renamed it."""
    gone = set()
    for node in _nodes(store, redactor, "Bundle"):
        changes: Node = {}
        for side in (side for side in _SIDES if f"_{side}_spellings" in node):
            keys = (f"{side}_ids", f"{side}_names", f"{side}_types", f"_{side}_spellings")
            members = []
            for id, name, type, written in zip(*(node[key] for key in keys), strict=True):
                spelling, within, document = written.partition("\x1e")
                if spelling and redactor.loss.lost_name(split_spelling(spelling)[1]):
                    written = _sealed(spelling) + within + document
                if redactor.member(id) != id or redactor.loss.lost_name(name):
                    gone.add(name)
                    id, name, type = redactor.member(id), REMOVED, redactor.attribute(type)
                members.append((id, name, type, written))
            changes |= zip(keys, map(list, zip(*members, strict=True)), strict=True)
            changes[f"{side}_domain"] = redactor.attribute(node[f"{side}_domain"])
        if changes := _differing(node, changes | {"name": redactor.names(node["name"], gone)}):
            yield Edit("Bundle", node["id"], changes)
    for node in _nodes(store, redactor, "Chain"):
        if changes := _differing(node, {"name": redactor.names(node["name"], gone)}):
            yield Edit("Chain", node["id"], changes)


def _decisions(store: Store, redactor: Redactor) -> Iterator[Edit]:
    decisions, loss = read_decisions(store), redactor.loss
    lost = loss.lost_spellings({s for one in decisions for s in (*one.spellings, *one.others)})
    for one in decisions:
        gone = {name for type, name in (*one.spellings, *one.others) if (type, name) in lost}
        name_lost = bool(one.name) and loss.phrase_stays(one.name or "") is False
        # These two are nothing without their names.
        if gone and (one.kind == "add" or (one.kind == "rename" and name_lost)):
            yield Edit("ClewDecision", one.id, None)
            continue
        # An assignment's reason is a namesake's detail, which ends in a date or a number.
        detail = _DETAIL.findall(one.reason) if one.kind == "assign" else []
        detail_lost = any(loss.phrase_stays(value) is False for value in detail)
        detail_lost |= one.kind == "place" and bool(gone)  # its label, which spells the name anew
        changed = replace(
            one,
            spellings=tuple(sealed(s) if s in lost else s for s in one.spellings),
            others=tuple(sealed(s) if s in lost else s for s in one.others),
            name=None if one.kind != "rename" and (name_lost or one.name in gone) else one.name,
            reason="" if detail_lost else redactor.prose(one.reason, gone),
        )
        if changed != one:
            yield Edit("ClewDecision", one.id, {"record": json.dumps(asdict(changed))})
