"""Keeps each finding on a node of its own, attached to nothing, so that no load can touch it.

An edit writes one property, so people who edit at once do not overwrite each other.
"""

import json
import secrets
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from graph.db.store import Store, Transaction, run
from graph.model.credits import keep_both, now
from graph.model.errors import RefusedError
from graph.model.findings import STATUSES, VERSION, Citation, Finding, Named, Status
from graph.model.people import current_person
from graph.model.properties import storable
from graph.model.versions import check_format
from graph.saved.library import Kind

_REPORT = Kind("ClewReport", "report")
MAX_LENGTH = {"title": 300, "note": 20_000, "group": 100}  # characters
MAX_PICTURE = 20 * 2**20  # bytes, in each format
MAX_QUOTES = 1_000

_PLAIN = ("title", "note", "page", "view", "scope", "method", "status", "group", "author")
_CITED = tuple(one.name for one in fields(Citation) if one.name not in ("state", "now", "kept"))
_READ: tuple[str, ...] = (
    *_PLAIN,
    "id",
    "version",
    "order",
    "made",
    "entities",
    "quotes",
    "address",
    "dropped",
)
_READ += ("changed_by", "changed")
_Groups = dict[str, list[dict[str, Any]]]


def save_finding(store: Store, finding: Finding) -> str:
    """Add a finding at the end of its group, and return its id."""
    if len(finding.quotes) > MAX_QUOTES:
        raise RefusedError(
            f"A finding holds up to {MAX_QUOTES:,} quotes, and this has {len(finding.quotes):,}. "
            "Narrow the scope or the selection."
        )
    if max(len(finding.png or b""), len(finding.svg or "")) > MAX_PICTURE:
        raise RefusedError(f"The picture is over {MAX_PICTURE >> 20} MB. Show less, and pin again.")
    quotes = {quote.key: quote for quote in finding.quotes}.values()
    kept = {name: storable(getattr(finding, name)) for name in _PLAIN}
    kept |= {name: _checked(name, kept[name]) for name in (*MAX_LENGTH, "status")}
    kept |= {
        "id": secrets.token_hex(10),
        "version": VERSION,
        "made": now(),
        "author": kept["author"] or current_person().name,
        "png": finding.png or None,
        "svg": storable(finding.svg) if finding.svg else None,
        "entities": json.dumps(finding.entities),
        "quotes": json.dumps([{name: getattr(one, name) for name in _CITED} for one in quotes]),
        "address": json.dumps(dict(finding.address)),
        "dropped": [],
        "deleted": False,
    }
    store.write(
        """
        OPTIONAL MATCH (other:ClewFinding) WITH coalesce(max(other.order), 0) + 1 AS last
        MERGE (f:ClewFinding {id: $kept.id}) ON CREATE SET f += $kept, f.order = last
        """,
        kept=kept,
    )
    return kept["id"]


def read_findings(store: Store, *, pictures: bool = True, deleted: bool = False) -> list[Finding]:
    """As they were pinned, in order, with each group together. `deleted` gives only those."""
    rows = store.read(
        f"""
        MATCH (f:ClewFinding)
        RETURN f {{{", ".join(f".{name}" for name in _READ)}, .deleted,
                  formats: [format IN ['png', 'svg'] WHERE format IN keys(f)],
                  png: CASE WHEN $pictures AND f.deleted = $deleted THEN f.png END,
                  svg: CASE WHEN $pictures AND f.deleted = $deleted THEN f.svg END}} AS kept
        """,
        pictures=pictures,
        deleted=deleted,
    )
    groups = _grouped([row["kept"] for row in rows])
    return [_finding(one) for own in groups.values() for one in own if one["deleted"] == deleted]


def read_picture(store: Store, id: str, format: str) -> bytes | None:
    """`format` is one of the finding's `formats`."""
    query = "MATCH (f:ClewFinding {id: $id}) RETURN f[$format] AS picture"
    picture = next((row["picture"] for row in store.read(query, id=id, format=format)), None)
    return picture.encode() if isinstance(picture, str) else picture and bytes(picture)


def list_groups(store: Store) -> list[str]:
    query = "MATCH (f:ClewFinding) RETURN f {.id, .group, .order, .deleted} AS kept"
    groups = _grouped([row["kept"] for row in store.read(query)])
    return [name for name, own in groups.items() if name and _live(own)]


def read_report_title(store: Store) -> str:
    found = _REPORT.read(store, "title")
    return found.text if found else ""


def set_report_title(store: Store, title: str) -> None:
    _REPORT.save(store, "title", storable(title), replace=True)


def set_title(store: Store, id: str, title: str, *, was: str | None = None) -> None:
    _edit(store, id, "title", title, was)


def set_status(store: Store, id: str, status: Status, *, was: str | None = None) -> None:
    _edit(store, id, "status", status, was)


def set_note(store: Store, id: str, note: str, *, was: str) -> bool:
    """`was` is the note that the writer saw. If it has changed since, keep both, and say so."""
    return _edit(store, id, "note", note, was)


def drop_quote(store: Store, id: str, quote: str) -> None:
    """Leave out the quote that has this `Citation.id`, until `restore_quotes`."""
    _set(store, id, "f.dropped = f.dropped + $value", quote)


def restore_quotes(store: Store, id: str) -> None:
    _set(store, id, "f.dropped = $value", [])


def delete_finding(store: Store, id: str) -> None:
    """It keeps its place, for `restore_finding`, until `erase_deleted`."""
    _set(store, id, "f.deleted = $value", True)


def restore_finding(store: Store, id: str) -> None:
    _set(store, id, "f.deleted = $value", False)


def erase_deleted(store: Store, ids: list[str]) -> None:
    """Remove these for good, unless someone has restored them."""
    query = "MATCH (f:ClewFinding {deleted: true}) WHERE f.id IN $ids DETACH DELETE f"
    store.write(query, ids=ids)


def place_finding(store: Store, id: str, group: str, *, before: str | None = None) -> None:
    """Put a finding into a group: before one of its findings, or else at its end."""
    group = _checked("group", group)

    def change(groups: _Groups) -> _Groups:
        one = _find(groups, id)
        if before != id:
            groups[one["group"]].remove(one)
            own = groups.setdefault(group, [])
            own.insert(next((n for n, at in enumerate(own) if at["id"] == before), len(own)), one)
        return groups

    _rearrange(store, change)


def rename_group(store: Store, group: str, new: str) -> None:
    """Given another group's name, the two become one."""
    new = _checked("group", new)

    def change(groups: _Groups) -> _Groups:
        renamed: _Groups = {}
        for name, own in groups.items():
            renamed.setdefault(new if name == group else name, []).extend(own)
        return renamed

    _rearrange(store, change)


def move_finding(store: Store, id: str, steps: int) -> None:
    """Later in its group by so many places, or earlier if they are negative."""

    def change(groups: _Groups) -> _Groups:
        one = _find(groups, id)
        own = groups[one["group"]]
        _move(own, _live(own), one, steps)
        return groups

    _rearrange(store, change)


def move_group(store: Store, group: str, steps: int) -> None:
    def change(groups: _Groups) -> _Groups:
        names = list(groups)
        _move(names, [name for name in names if _live(groups[name])], group, steps)
        return {name: groups[name] for name in names}

    _rearrange(store, change)


def _move(items: list[Any], shown: list[Any], item: Any, steps: int) -> None:
    """Only the items that are `shown` count as steps."""
    if item in shown:
        target = items.index(shown[min(max(shown.index(item) + steps, 0), len(shown) - 1)])
        items.remove(item)
        items.insert(target, item)


def _rearrange(store: Store, change: Callable[[_Groups], _Groups]) -> None:
    def work(tx: Transaction) -> None:
        run(tx, "MATCH (f:ClewFinding) WITH f ORDER BY f.id SET f.id = f.id")  # locks them
        rows = run(tx, "MATCH (f:ClewFinding) RETURN f {.id, .group, .order, .deleted} AS kept")
        groups = change(_grouped([row["kept"] for row in rows]))
        placed = [(one["id"], name) for name, own in groups.items() for one in own]
        run(
            tx,
            """
            UNWIND $rows AS row MATCH (f:ClewFinding {id: row[0]})
            SET f.group = row[1], f.order = row[2]
            """,
            rows=[[id, name, order] for order, (id, name) in enumerate(placed, 1)],
        )

    store.transact(work)


def _grouped(kept: list[dict[str, Any]]) -> _Groups:
    """A group stands where its first finding does."""
    groups: _Groups = {}
    for one in sorted(kept, key=lambda one: (one["order"], one["id"])):
        groups.setdefault(one["group"], []).append(one)
    return groups


def _live(own: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [one for one in own if not one["deleted"]]


def _find(groups: _Groups, id: str) -> dict[str, Any]:
    return _found([one for own in groups.values() for one in own if one["id"] == id])


def _found(rows: list[dict[str, Any]], unsaved: str = "") -> dict[str, Any]:
    if not rows:
        raise RefusedError(f"That finding has been erased.{unsaved}")
    return rows[0]


def _edit(store: Store, id: str, name: str, text: str, was: str | None) -> bool:
    """Whether another's text was kept too. Only a note can hold two; the rest are refused."""
    text = _checked(name, text)
    lock = "MATCH (f:ClewFinding {id: $id}) SET f.id = f.id RETURN f[$name] AS held, f.deleted"

    def work(tx: Transaction) -> tuple[bool, bool]:
        unsaved = f" Your {name} was not saved:\n{text}"
        held, deleted = _found(run(tx, lock, id=id, name=name), unsaved).values()
        both = text if was is None else keep_both(held, text, was=was)
        if both != text and name != "note":
            raise RefusedError(f'Someone has just changed the {name} to "{held}".{unsaved}')
        change = {name: both, **_signature()}
        run(tx, "MATCH (f:ClewFinding {id: $id}) SET f += $change", id=id, change=change)
        return both != text, deleted

    both_kept, deleted = store.transact(work)
    if deleted:
        raise RefusedError(
            f"Someone has deleted that finding. Your {name} is kept with it: restore it under "
            "Deleted."
        )
    return both_kept


def _signature() -> dict[str, str]:
    return {"changed_by": current_person().name, "changed": now()}


def _set(store: Store, id: str, assignment: str, value: object) -> None:
    query = f"MATCH (f:ClewFinding {{id: $id}}) SET {assignment}, f += $signed RETURN f.id"
    _found(store.write(query, id=id, value=value, signed=_signature()))


def _checked(name: str, text: str) -> str:
    if name == "status":
        if text not in STATUSES:
            raise RefusedError(f'A finding is open, confirmed or ruled out, not "{text}".')
        return text
    text = storable(text.strip() if name == "note" else " ".join(text.split()))
    if len(text) > MAX_LENGTH[name]:
        raise RefusedError(
            f"The {name} has {len(text):,} characters and the limit is {MAX_LENGTH[name]:,}. "
            "Shorten it."
        )
    if name == "title" and not text:
        raise RefusedError("Give the finding a title.")
    return text


def _finding(kept: dict[str, Any]) -> Finding:
    check_format("A finding here", kept.pop("version"), VERSION)
    quotes = list(map(Citation.from_json, json.loads(kept["quotes"])))
    left = tuple(quote for quote in quotes if quote.id not in kept["dropped"])
    decoded = {
        "png": kept["png"] and bytes(kept["png"]),
        "entities": tuple(Named(*one) for one in json.loads(kept["entities"])),
        "quotes": left,
        "formats": tuple(kept["formats"]),
        "dropped": len(quotes) - len(left),
        "address": json.loads(kept["address"]),
    }
    return Finding(**kept | decoded)
