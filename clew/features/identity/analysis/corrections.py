"""What `clew correct` and `clew decisions` do: corrections by name, and the list of them."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

from clew.core import corrections
from clew.core.corpus import load_corpus
from clew.core.corrections import Decision, step_of
from clew.core.entity_lookup import resolve_entity
from clew.core.lookup import find_name
from clew.core.tables import noted
from clew.defaults import listed
from clew.features.identity.analysis import decision_files
from clew.features.identity.analysis.alike import hint_at_alike
from graph.db.store import Store
from graph.model.errors import RefusedError
from graph.model.files import atomic_write
from graph.model.people import current_person

_Path = str | os.PathLike[str]
# For each kind: how many names it takes (0 for any), the options it needs, and those it allows.
_KINDS: dict[str, tuple[int, tuple[str, ...], tuple[str, ...]]] = {
    "merge": (0, (), ("name", "reason")),
    "different": (2, (), ()),
    "split": (1, (), ("name", "spelling", "document")),
    "rename": (1, ("name",), ()),
    "retype": (0, ("type",), ()),
    "hide": (0, (), ()),
    "assign": (1, ("document",), ()),
    "confirm": (0, (), ()),
    "add": (0, ("type",), ()),
}
_COLUMNS = ["id", "made", "sentence", "kind", "names", "others", "name", "type", "documents"]
_COLUMNS += ["reason", "author"]
_MAX_SAID = 10


def correct(
    store: Store,
    kind: str,
    names: Sequence[str],
    *,
    name: str | None,
    type: str | None,
    spelling: str | Iterable[str],
    document: str | Iterable[str],
    reason: str | None,
) -> pd.DataFrame:
    kind = find_name(kind, _KINDS, "kind of correction")
    spelling, document = listed(spelling), listed(document)
    given = {"name": name, "type": type, "spelling": spelling, "document": document}
    _check(kind, names, [key for key, value in (given | {"reason": reason}).items() if value])
    with corrections.batch(store):
        if kind == "add":
            return _table([corrections.add(store, one, type or "") for one in dict.fromkeys(names)])
        corpus = load_corpus(store)
        rows = dict.fromkeys(resolve_entity(corpus, one) for one in names)
        ids = corpus.entities["id"].iloc[list(rows)].tolist()
        if kind == "merge":
            name = name or corpus.entities["name"].iloc[next(iter(rows))]
            made = [corrections.merge(store, ids, name=name, reason=reason or "")]
        elif kind == "different":
            made = [corrections.differ(store, ids[0], ids[-1])]
        elif kind == "split":
            made = [
                corrections.split(store, ids[0], spellings=spelling, documents=document, name=name)
            ]
        elif kind == "assign":
            made = [corrections.assign(store, ids[0], document)]
        elif kind == "rename":
            made = [corrections.rename(store, ids[0], name or "")]
        elif kind == "retype":
            made = [corrections.retype(store, id, type or "") for id in ids]
        elif kind == "confirm":
            made = corrections.confirm(store, ids)
        else:
            made = [corrections.hide(store, id) for id in ids]
    hint = hint_at_alike(load_corpus(store), made) if kind in ("retype", "hide") else ()
    return noted(_table(made), hint)


def manage(
    store: Store, *, undo: str | Iterable[str], export: _Path | None, import_: _Path | None
) -> pd.DataFrame:
    """The decisions that are in force afterwards. The notes say what was done."""
    undo = listed(undo)
    if sum(map(bool, (undo, export, import_))) > 1:
        raise RefusedError("Give only one of --undo, --export and --import.")
    notes = []
    if import_:
        notes.append(decision_files.import_file(store, _read(Path(import_)), str(import_)))
    if undo:
        with corrections.batch(store):
            standing = corrections.list_decisions(store)
            ids = [one.id for one in standing]
            wanted = [_own_last(standing) if id == "last" else id for id in undo]
            ids = [id for one in wanted for id in [i for i in ids if step_of(i) == one] or [one]]
            undone = [corrections.undo(store, id) for id in dict.fromkeys(ids)]
        notes += [f"Undone: {one.describe()}" for one in undone[:_MAX_SAID]]
        if len(undone) > _MAX_SAID:
            notes.append(f"Undone: {len(undone) - _MAX_SAID:,} more.")
    standing = corrections.list_decisions(store)
    if export:
        _write(Path(export), decision_files.encode(standing))
        notes.append(f"Decisions: {len(standing):,} written to {export}.")
    return noted(_table(standing), notes)


def _own_last(standing: Sequence[Decision]) -> str:
    """The current person's last step. One that names no author may be anyone's."""
    if not standing:
        raise RefusedError("No correction is in force, so there is none to undo.")
    name = current_person().name
    if own := [one for one in standing if one.author in (name, "")]:
        return step_of(own[-1].id)
    raise RefusedError(
        f"No correction by {name} is in force. To undo someone else's, give its id, which "
        "`clew decisions` lists."
    )


def _check(kind: str, names: Sequence[str], options: list[str]) -> None:
    wanted, needed, allowed = _KINDS[kind]
    if not names or wanted not in (0, len(names)):
        size = ("at least one name", "one name", "two names")[wanted]
        advice = " Give the new name with --name." * (kind == "rename")
        raise RefusedError(f"`{kind}` takes {size}. Quote a name that has spaces.{advice}")
    if missing := [key for key in needed if key not in options]:
        raise RefusedError(f"`{kind}` needs --{missing[0]}.")
    if spare := [key for key in options if key not in (*needed, *allowed)]:
        raise RefusedError(f"`{kind}` does not take --{spare[0]}. Leave it out.")


def _table(decisions: Iterable[Decision]) -> pd.DataFrame:
    rows = [decision_files.as_record(one) | {"sentence": one.describe()} for one in decisions]
    return noted(pd.DataFrame(rows, columns=_COLUMNS), ())


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(decision_files.MAX_BYTES + 1)
    except OSError as error:
        raise RefusedError(f"{path} cannot be read: {error.strerror}. Check the path.") from error


def _write(path: Path, data: bytes) -> None:
    """Whole or not at all, and never over a file of another kind."""
    try:
        if path.exists() and not (path.is_file() and _is_replaceable(_read(path))):
            raise RefusedError(f"{path} exists and is no file of decisions. Choose another name.")
        with atomic_write(path, export=True) as draft:
            draft.write_bytes(data)
    except OSError as error:
        raise RefusedError(
            f"{path} cannot be written: {error.strerror}. Check the path."
        ) from error


def _is_replaceable(data: bytes) -> bool:
    return not data or decision_files.FORMAT.encode() in data.replace(b"\0", b"")  # or UTF-16
